"""The reader's language. The engine knows only English; the registry installs a voice that knows the others."""

from datetime import date


class Voice:
    """English, as the source writes it."""

    def text(self, template: str, context: str) -> str:
        return template

    def counted(self, one: str, many: str, count: float) -> str:
        return one if count == 1 else many

    def number(self, written: str) -> str:
        """`written` has commas between thousands, and a decimal point."""
        return written

    def day(self, day: date) -> str:
        return day.isoformat()


ENGLISH = Voice()
_installed = ENGLISH


def install(voice: Voice) -> None:
    global _installed
    _installed = voice


def current() -> Voice:
    return _installed
