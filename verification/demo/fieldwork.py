from registry.reporting.models import Period
from verification.demo.cast import Cast


def draw_samples(cast: Cast, period: Period) -> None:
    pass
