"""What the two estimators ask of their facts."""

from quantification.messages import say
from quantification.protocols.inputs import Ask, FieldError, InputModel


def require_asked(facts: InputModel) -> None:
    """No fact is optional, but each is asked only where it applies."""
    for name, info in type(facts).model_fields.items():
        ask = next(each for each in info.metadata if isinstance(each, Ask))
        if getattr(facts, name) is None and not ask.objection(dict(facts), {}):
            raise FieldError(name, say("This is required."))
