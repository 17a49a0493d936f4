from datetime import datetime
from typing import Literal
from uuid import UUID

from quantification.records import Record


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
