"""What every table of keys shares: its kinds of value, and faults that name the key."""

import difflib
import re
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)

from swellbook.core.errors import ConfigError


def nearest_hint(word: str, known: Iterable[str]) -> str:
    known = sorted(known)
    close = difflib.get_close_matches(word, known, n=1)
    return f"did you mean `{close[0]}`?" if close else f"choose from {', '.join(known)}"


def one_or_many(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


Globs = Annotated[tuple[str, ...], BeforeValidator(one_or_many)]
Code = int | float | str
Codes = Annotated[tuple[Code, ...], BeforeValidator(one_or_many)]
Count = Annotated[int, Field(ge=2)]
Share = Annotated[float, Field(ge=0, le=1)]
Size = Annotated[float, Field(gt=0)]
Degrees = Annotated[float, Field(ge=0, le=180)]


class Keys(BaseModel):
    """A table of the configuration."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        for key in given if isinstance(given, Mapping) else ():
            if key not in cls.model_fields:
                raise ValueError(f"unknown key `{key}`; {nearest_hint(key, cls.model_fields)}")
        return given


K = TypeVar("K", bound=BaseModel)


def validated(model: type[K], keys: Mapping[str, Any], where: str = "") -> K:
    """Check a table of keys, and turn any fault into one message that names the key."""
    try:
        return model.model_validate(dict(keys))
    except ValidationError as faults:
        fault = faults.errors()[0]
        key = ".".join(str(part) for part in fault["loc"] if re.fullmatch(r"[a-z][a-z_0-9]*", str(part)))
        cause = fault["msg"].removeprefix("Value error, ")
        if fault["type"] not in ("value_error", "missing"):
            cause = f"{cause[0].lower()}{cause[1:]}, not {fault['input']!r}"
        raise ConfigError(": ".join(filter(None, [where, key and f"`{key}`", cause]))) from None
