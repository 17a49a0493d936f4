from datetime import date

from django.utils import formats, translation

from quantification.messages.voice import Voice


def local_number(written: str) -> str:
    """A number that Python has formatted, with the separators of the active language."""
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
