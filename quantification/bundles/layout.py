"""The files of a bundle, and the shape of each. docs/proof.md describes them."""

from datetime import datetime
from typing import Annotated, Literal

from pydantic import BaseModel, Field

from quantification.bundles.signing import Hex256
from quantification.engine import Carried
from quantification.protocols.inputs import Count
from quantification.records import Record

FORMAT = 1
MANIFEST = "manifest.json"
SIGNATURE = "manifest.sig"
CASE = "case/case.json"
HISTORY = "history.json"
STATEMENT = "statement.json"
ISSUANCE = "issuance.json"


def table_member(file: str) -> str:
    """Tables lie beside the case, so that `tallywood quantify` can read an unpacked bundle too."""
    return f"case/{file}"


def reference_member(name: str, sha256: str) -> str:
    return f"references/{name}-{sha256}.csv"


class Format(BaseModel):
    """The part of a manifest that every format shares."""

    kind: Literal["tallywood-bundle"]
    format: int


class Manifest(Format):
    registry: str
    public_key: Hex256
    files: dict[str, Hex256]


class PastPeriod(Record):
    """What the case does not say about one of its periods."""

    engine_version: str
    # Reference table → SHA-256 of the version used.
    references: dict[str, Hex256]
    credits_issued: Count


class History(Record):
    # Empty, unless the project came from another registry.
    start: Carried
    periods: Annotated[list[PastPeriod], Field(min_length=1)]


class Statement(BaseModel):
    """The parts of the verifier's statement that an issuance must follow."""

    run_id: str
    opinion: str
    credits: Count
    body_name: str


class IssuedRange(Record):
    prefix: str
    vintage: int
    first: Count
    last: Count
    to: Literal["operator", "pool"]
    # Its place in the ledger's chain.
    entry: int
    entry_hash: Hex256


class Issued(Record):
    id: str
    number: int
    project_code: str
    project_name: str
    run_id: str
    approved_at: datetime
    ranges: list[IssuedRange]
