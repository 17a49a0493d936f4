"""A checkpoint as a file. docs/proof.md describes it."""

from typing import Annotated, Literal

from pydantic import BaseModel, Field

from quantification.bundles.signing import Hex256, is_signed


class CheckpointFile(BaseModel):
    kind: Literal["tallywood-checkpoint"]
    format: Literal[1]
    registry: str
    created_at: str
    sequence: Annotated[int, Field(ge=0, lt=2**63)]
    hash: Hex256
    public_key: Hex256
    signature: Annotated[str, Field(pattern=r"^([0-9a-f]{2})*$")]

    def message(self) -> bytes:
        """Lines of text and not the JSON, so that the signature survives any way of saving the file."""
        parts = (self.kind, self.format, self.registry, self.created_at, self.sequence, self.hash)
        return "".join(f"{part}\n" for part in parts).encode()

    def is_signed(self) -> bool:
        return is_signed(self.message(), bytes.fromhex(self.signature), self.public_key)
