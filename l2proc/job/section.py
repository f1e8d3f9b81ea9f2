"""What every section of a job shares."""

import re
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationInfo, field_validator

from l2proc.job.values import as_number, looks_like_file, suggestion

_OFF = ("none", "off", "null", "no", "false")


class Section(BaseModel):
    """Immutable, strict about keys, and described by its attribute docstrings."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True
    )

    @field_validator("*", mode="before")
    @classmethod
    def _read_spelling(cls, value: Any, info: ValidationInfo) -> Any:
        """Take choices in any letter case, and every way of saying "none"."""
        annotation = cls.model_fields[str(info.field_name)].annotation
        kinds, allowed = alternatives(annotation), choices(annotation)
        value = value.strip() if isinstance(value, str) else value
        is_off = str(value).lower() in _OFF
        if NoneType in kinds and (is_off or value == ""):
            return None
        if subsection(annotation) and value in (None, ""):
            return {}
        if is_off and ("none" in allowed or bool in kinds):
            return "none" if allowed else False
        if value is None or value == "":
            raise ValueError("has no value. Give it one, or remove the key.")
        if isinstance(value, bool) and bool not in kinds:
            raise ValueError(f"cannot be {str(value).lower()}.")
        takes_file = len(kinds) > 1 and NoneType not in kinds
        if allowed and not (takes_file and looks_like_file(value)):
            return _choose(value, allowed)
        if int in kinds and (number := as_number(value)) is not None and number.is_integer():
            return int(number)
        return value


def alternatives(annotation: Any) -> list[Any]:
    """The members of a union, without their validators."""
    if get_origin(annotation) is Annotated:
        return alternatives(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return [kind for member in get_args(annotation) for kind in alternatives(member)]
    return [annotation]


def choices(annotation: Any) -> list[Any]:
    """The fixed values that a key can take."""
    literals = (kind for kind in alternatives(annotation) if get_origin(kind) is Literal)
    return [choice for literal in literals for choice in get_args(literal)]


def subsection(annotation: Any) -> type[Section] | None:
    """The section that a key opens, if it can hold nothing else."""
    is_section = isinstance(annotation, type) and issubclass(annotation, Section)
    return annotation if is_section else None


def _choose(value: Any, allowed: list[Any]) -> Any:
    for choice in allowed:
        if _plain(choice) == _plain(value):
            return choice
    names = [str(choice) for choice in allowed]
    raise ValueError(
        f"cannot be '{value}'.{suggestion(str(value), names)} The choices are {', '.join(names)}."
    )


def _plain(word: Any) -> str:
    return re.sub(r"[-_ ]|\.0$", "", str(word).lower())
