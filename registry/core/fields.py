import json
from typing import Any

from django.db import models
from django.db.models.functions import Concat, Left, StrIndex

from quantification.messages import Message
from quantification.messages.storing import tagged, untag

# Parts a message's English from its template and values. JSON never holds this character unescaped.
_SEPARATOR = "\x1e"


class ExactJSONField(models.Field[Any, Any]):
    """JSON kept as text, with its messages. PostgreSQL's jsonb reorders keys and rewrites numbers."""

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, *_: Any) -> Any:
        return None if value is None else json.loads(value, object_hook=untag)

    def get_prep_value(self, value: Any) -> str | None:
        return None if value is None else json.dumps(tagged(value), allow_nan=False)

    def value_to_string(self, obj: models.Model) -> Any:
        return self.get_prep_value(self.value_from_object(obj))

    def to_python(self, value: Any) -> Any:
        return self.from_db_value(value) if isinstance(value, str) else value


class MessageField(models.TextField[Any, str]):
    """A user's text, or a message that each reader sees in their own language. The column starts with the English."""

    def from_db_value(self, value: str | None, *_: Any) -> str | None:
        if value is None or _SEPARATOR not in value:
            return value
        return json.loads(value.rpartition(_SEPARATOR)[2], object_hook=untag)

    def get_prep_value(self, value: Any) -> str | None:
        text = super().get_prep_value(value)
        if isinstance(text, Message) or (text and _SEPARATOR in text):
            return f"{text}{_SEPARATOR}{json.dumps(tagged(text))}"
        return text


@MessageField.register_lookup
class English(models.Transform):
    """`summary__english` is the text without its template and values, for searching."""

    lookup_name = "english"
    output_field = models.TextField()

    def as_sql(self, compiler: Any, connection: Any, *_: Any, **__: Any) -> Any:
        mark = models.Value(_SEPARATOR, models.TextField())
        end = StrIndex(Concat(self.lhs, mark, output_field=self.output_field), mark) - 1
        return compiler.compile(Left(self.lhs, end).resolve_expression(compiler.query))
