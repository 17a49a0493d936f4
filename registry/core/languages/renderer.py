from typing import Any

from rest_framework.renderers import JSONRenderer

from quantification.messages.storing import translated


class LocalJSONRenderer(JSONRenderer):
    """Messages follow Accept-Language. Keys, codes, numbers and users' text never do."""

    def render(self, data: Any, *arguments: Any, **options: Any) -> bytes:
        data = translated(data)
        return super().render(data, *arguments, **options)
