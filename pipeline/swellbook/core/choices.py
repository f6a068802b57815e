"""The choices of a study. The same names are arguments in Python, keys of a station's `study` table, and flags."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from swellbook.core.arguments import argument, arguments_spelled
from swellbook.core.clock import Interval, interval_between
from swellbook.core.errors import ConfigError
from swellbook.core.keys import Keys, Size, nearest_hint, validated

JOB_LIMITS = {"hm0": "m", "tp": "s", "te": "s", "tm02": "s"}
_OF_THE_MATRIX = {"matrix_period", "matrix_rows", "matrix_unit", "rated_power"}
_OF_THE_RECORD = {"start", "end", "threshold"}


def _plain_names(terms: dict[str, float]) -> dict[str, float]:
    for name in terms:
        # A spreadsheet takes a cell that starts with a sign for a formula.
        if not (name[:1].isalnum() and name.isprintable()):
            raise ValueError(f"{name!r} is no name for a term; start it with a letter or a digit")
    return terms


Moment = Annotated[str | None, BeforeValidator(lambda moment: None if moment is None else str(moment))]
Percentages = Annotated[dict[str, Annotated[float, Field(ge=0, lt=100)]], AfterValidator(_plain_names)]


class Choices(Keys):
    start: Moment = None
    end: Moment = None
    exclude_suspect: bool = False
    # Of the storm peaks, in m. Chosen from the record if None.
    threshold: Size | None = None

    power_matrix: Path | None = None
    # These three overrule the matrix's labels.
    matrix_period: Literal["te", "tp", "tm02"] | None = None
    matrix_rows: Literal["hm0", "period"] | None = None
    matrix_unit: Literal["W", "kW", "MW", "m"] | None = None
    # In kW. From the matrix if None.
    rated_power: Size | None = None

    project_years: int = Field(10, ge=1, le=100)
    # All three in per cent. An uncertainty is a standard deviation of the yield.
    availability: float = 100.0
    losses: Percentages = Field({})
    uncertainties: Percentages = Field({})

    job_hours: float | None = Field(None, gt=0, le=8766)
    job_limit: dict[str, Size] = Field({})

    @field_validator("availability")
    @classmethod
    def _in_per_cent(cls, availability: float) -> float:
        if not 1 < availability <= 100:
            raise ValueError(f"give it in per cent, above 1 and up to 100, not {availability:g}")
        return availability

    @field_validator("job_limit")
    @classmethod
    def _known_limits(cls, limits: dict[str, float]) -> dict[str, float]:
        for name in limits.keys() - JOB_LIMITS:
            raise ValueError(f"`{name}` cannot be limited; {nearest_hint(name, JOB_LIMITS)}")
        return limits

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        # These may be keys of a configuration, whatever flags the command has.
        with arguments_spelled({}):
            interval_between(self.start, self.end)
        return self

    @classmethod
    def of(cls, arguments: Mapping[str, Any]) -> Self:
        """From a call, whose spelling a fault then follows. None is the same as not given."""
        try:
            return validated(cls, {name: value for name, value in arguments.items() if value is not None})
        except ConfigError as fault:
            names = "|".join(cls.model_fields)
            raise ConfigError(re.sub(rf"`({names})(\.\w+)*`", lambda name: argument(name[1]), str(fault))) from None

    @property
    def within(self) -> Interval:
        return interval_between(self.start, self.end)

    def given(self) -> dict[str, Any]:
        return self.model_dump(exclude_unset=True)

    def overruled_by(self, other: "Choices") -> Self:
        """What was said of one matrix does not hold for another."""
        is_other_matrix = self.power_matrix and other.power_matrix not in (None, self.power_matrix)
        kept = self.model_dump(exclude_unset=True, exclude=_OF_THE_MATRIX if is_other_matrix else None)
        return self.of(kept | other.given())

    def for_another_record(self) -> Self:
        return self.of(self.model_dump(exclude_unset=True, exclude=_OF_THE_RECORD))
