"""Text for people, which can be stored in one language and read in another. See docs/translating.md."""

from quantification.messages.message import (
    Message,
    Prose,
    capitalised,
    joined,
    listed,
    message_of,
    say,
    say_count,
    say_in,
)

__all__ = ["Message", "Prose", "capitalised", "joined", "listed", "message_of", "say", "say_count", "say_in"]
