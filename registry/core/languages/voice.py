import re
from datetime import date

from django.utils import formats, translation

from quantification.messages.voice import Voice

# With a decimal comma, 105.861 would be "105,861", which half of Latin America reads as a thousand times more.
_LOOKS_LIKE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}\.\d{3}")


def local_number(written: str) -> str:
    """A number that Python has formatted, with the separators of the active language."""
    if formats.get_format("DECIMAL_SEPARATOR") == "," and _LOOKS_LIKE_THOUSANDS.fullmatch(written):
        written += "0"
    separators = {",": formats.get_format("THOUSAND_SEPARATOR"), ".": formats.get_format("DECIMAL_SEPARATOR")}
    return written.translate(str.maketrans(separators))


class ActiveLanguage(Voice):
    """Speaks whichever language Django has activated for this request, mail or report."""

    def text(self, template: str, context: str) -> str:
        return translation.pgettext(context, template) if context else translation.gettext(template)

    def counted(self, one: str, many: str, count: float) -> str:
        return translation.ngettext(one, many, int(count) if count == int(count) else 2)

    def number(self, written: str) -> str:
        return local_number(written)

    def day(self, day: date) -> str:
        return formats.date_format(day)
