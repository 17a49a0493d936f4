"""Refuses an input that is given where its `when` says that it does not apply, so that nothing is silently ignored."""

from quantification.errors import InputError
from quantification.protocols.inputs import FieldError, InputModel
from quantification.protocols.shapes import shapes_of


def _first_stray(model: InputModel, project: InputModel | None) -> tuple[str, str] | None:
    for shape in shapes_of(type(model)):
        if getattr(model, shape.name) == shape.default:
            continue
        for path, allowed in shape.ask.when.items():
            owner = project if path.startswith("project.") else model
            if owner is not None and (value := getattr(owner, path.removeprefix("project."))) not in allowed:
                wanted = " or ".join(_written(choice) for choice in allowed)
                return shape.name, f"This applies only where {path} is {wanted}, and here it is {_written(value)}."
    return None


def _written(value: object) -> str:
    return "not given" if value is None else f'"{value}"' if isinstance(value, str) else str(value).lower()


def refuse_stray_fields(model: InputModel) -> None:
    """For a model's validator, which sees only conditions on sibling fields."""
    if stray := _first_stray(model, None):
        raise FieldError(*stray)


def refuse_fields_of_other_projects(period: InputModel, project: InputModel) -> None:
    if stray := _first_stray(period, project):
        raise InputError(stray[1], field=stray[0])
