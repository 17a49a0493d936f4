"""The demo's draws. Its sample files are made in advance, so their seeds are pinned."""

from registry.fieldwork.plans import plans_of
from registry.fieldwork.services.draws import draw
from registry.reporting.models import Period
from verification.demo.cast import Cast


def draw_samples(cast: Cast, period: Period) -> None:
    for plan in plans_of(period) if period.is_editable else []:
        if plan.sample is None:
            seed = f"made-up-{period.label.lower().replace(' ', '-')}"
            draw(cast.operator, period, slot=plan.slot.name, pinned_seed=seed)
