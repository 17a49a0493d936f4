"""pydantic's errors in our own words, which can be translated."""

from typing import Any

from quantification.messages import listed, message_of, say, say_count

_FIXED = {
    "missing": say("This is required."),
    "extra_forbidden": say("This key is not known. Check its spelling."),
    "finite_number": say("This must be a finite number."),
    "string_pattern_mismatch": say("This is not written in the expected form."),
}
# By the first word of the error's type, such as `int_type` and `int_parsing`.
_WRONG_TYPE = {
    "int": say("This must be a valid integer."),
    "float": say("This must be a valid number."),
    "bool": say("This must be true or false."),
    "string": say("This must be text."),
    "date": say("This must be a date, written as year-month-day."),
    "list": say("This must be a list."),
    "tuple": say("This must be a list."),
    "dict": say("This must be a set of keys with their values."),
    "model": say("This must be a set of keys with their values."),
}


def explain(detail: Any) -> str:
    """`detail` is one of `ValidationError.errors()`."""
    kind, given = detail["type"], detail.get("ctx", {})
    match kind:
        case "value_error":
            return message_of(given["error"])
        case "greater_than":
            return say("This must be greater than {limit}.", limit=_tidy(given["gt"]))
        case "greater_than_equal":
            return say("This must be greater than or equal to {limit}.", limit=_tidy(given["ge"]))
        case "less_than":
            return say("This must be less than {limit}.", limit=_tidy(given["lt"]))
        case "less_than_equal":
            return say("This must be less than or equal to {limit}.", limit=_tidy(given["le"]))
        case "literal_error":
            return say("This must be {choices}.", choices=listed(given["expected"].rsplit(" or ", 1), "or"))
        case "string_too_short":
            least = given["min_length"]
            return say_count("Write at least {count:,} character.", "Write at least {count:,} characters.", least)
        case "string_too_long":
            most = given["max_length"]
            return say_count("Write at most {count:,} character.", "Write at most {count:,} characters.", most)
        case "too_short":
            return say_count("Give at least {count:,} item.", "Give at least {count:,} items.", given["min_length"])
        case "too_long":
            return say_count("Give at most {count:,} item.", "Give at most {count:,} items.", given["max_length"])
    known = _FIXED.get(kind) or _WRONG_TYPE.get(kind.partition("_")[0])
    return known or say("This cannot be used: {cause}.", cause=detail["msg"])


def _tidy(limit: Any) -> Any:
    return int(limit) if isinstance(limit, float) and limit.is_integer() else limit
