from pydantic import BaseModel, ConfigDict


class Record(BaseModel):
    """A result or a state: fixed once made, and storable as JSON."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)
