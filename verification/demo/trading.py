from registry.ledger.selectors import admission_of
from registry.ledger.services.holders import decide_admission
from verification.demo.cast import Cast


def prepare_holders(cast: Cast) -> None:
    for actor in (cast.operator, cast.holder):
        admission = admission_of(actor.organisation_id)
        if actor.organisation and (admission is None or admission.state == admission.State.REQUESTED):
            decide_admission(cast.staff, actor.organisation, approved=True)


def trade(cast: Cast) -> None:
    pass
