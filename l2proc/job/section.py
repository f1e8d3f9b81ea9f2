"""What every section of a job shares."""

from pydantic import BaseModel, ConfigDict


class Section(BaseModel):
    """Immutable, strict about keys, and described by its attribute docstrings."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True
    )
