from datetime import datetime
from typing import Literal
from uuid import UUID

from quantification.messages import say_in
from quantification.records import Record

OPINIONS = {
    "positive": say_in("opinion", "Positive"),
    "qualified": say_in("opinion", "Qualified"),
    "adverse": say_in("opinion", "Adverse"),
}


class SignedStatement(Record):
    """The copy of a verifier's statement that approval hands down. It is public, so it holds people by id."""

    run_id: UUID
    opinion: Literal["positive", "qualified", "adverse"]
    credits: int
    text: str
    body_id: UUID
    body_name: str
    signer_id: UUID
    signed_at: datetime

    @property
    def opinion_label(self) -> str:
        return OPINIONS[self.opinion]
