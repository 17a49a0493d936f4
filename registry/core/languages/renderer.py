from typing import Any

from rest_framework.renderers import JSONRenderer

from quantification.messages import Message
from quantification.messages.storing import with_leaves


class LocalJSONRenderer(JSONRenderer):
    """Messages follow Accept-Language. Keys, codes, numbers and users' text never do."""

    def render(self, data: Any, *arguments: Any, **options: Any) -> bytes:
        data = with_leaves(data, lambda leaf: str(leaf) if isinstance(leaf, Message) else leaf)
        return super().render(data, *arguments, **options)
