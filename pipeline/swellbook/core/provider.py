"""The declaration of a provider: how its files are known, and what they leave unsaid."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from swellbook.core.errors import ConfigError
from swellbook.core.keys import Codes, Globs, Keys, one_or_many, validated

# A channel, then perhaps its unit and words of sense. A list is for a title that occurs several times.
Entries = dict[str, Globs]


class Sign(Keys):
    """What the provider's files always have, and nobody else's."""

    # Globs that must all be among the titles, in this very case. `|` parts alternatives.
    titles: Globs = ()
    # A regular expression for the lines above the header, or the attributes.
    text: str = ""

    @model_validator(mode="after")
    def _tells_something(self) -> Self:
        if not (self.titles or self.text):
            raise ValueError("give `titles`, `text` or both")
        try:
            re.compile(self.text)
        except re.error as fault:
            raise ValueError(f"`text` is not a regular expression ({fault})") from None
        return self


class Legend(Keys):
    """The codes of a column of flags. One that is not listed draws a notice."""

    good: Codes = ()
    unchecked: Codes = ()
    suspect: Codes = ()
    failed: Codes = ()
    # From a code to the only channels that it fails.
    spoils: dict[str, Globs] = Field({})


class Provider(Keys):
    name: str = Field(min_length=1)
    # Any one is enough.
    recognise: Annotated[tuple[Sign, ...], BeforeValidator(one_or_many)] = ()
    modelled: bool = False
    timezone: str | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    time: Globs = ()
    missing: Annotated[tuple[float, ...], BeforeValidator(one_or_many)] = ()
    columns: Entries = Field({})
    fallbacks: Entries = Field({})
    # From a title to the reason why it cannot be read without the user's word.
    doubts: dict[str, str] = Field({})
    flags: dict[str, Legend] = Field({})
    # Wave quantities that need no notice if they are not read.
    unread: Globs = ()
    # Heights that are H1/3, and are stored as hm0 with a notice.
    h13: Globs = ()
    # Dimensions whose levels complete each other.
    join: Globs = ()
    # Titles that mean the same in anyone's file. Only those of the shipped declarations count.
    words: dict[str, str] = Field({})

    @property
    def channels(self) -> list[str]:
        """All that it names."""
        entries = (entry for table in (self.columns, self.fallbacks) for each in table.values() for entry in each)
        spoiled = (name for legend in self.flags.values() for names in legend.spoils.values() for name in names)
        return [*(entry.split()[0] for entry in entries if entry.strip()), *spoiled, *self.words.values()]


def load_provider(path: Path) -> Provider:
    try:
        return validated(Provider, tomllib.loads(path.read_text(encoding="utf-8-sig")), str(path))
    except OSError as fault:
        raise ConfigError(f"{path}: {fault.strerror}; give the path of a provider's declaration") from None
    except (UnicodeDecodeError, tomllib.TOMLDecodeError) as fault:
        raise ConfigError(f"{path}: not valid TOML in UTF-8: {fault}") from None


def names_a_file(provider: object) -> bool:
    return isinstance(provider, Path) or (isinstance(provider, str) and provider.lower().endswith(".toml"))


def with_providers_from(base: Path, keys: Mapping[str, Any]) -> dict[str, Any]:
    """A station's keys, in which the paths of declarations start from `base`."""

    def anchored(key: str, value: Any) -> Any:
        if key == "provider" and names_a_file(value):
            return base / Path(value).expanduser()
        if key == "deployments" and isinstance(value, list):
            return [anchored(key, each) for each in value]
        is_table = key in ("deployments", "atmosphere") and isinstance(value, Mapping)
        return with_providers_from(base, value) if is_table else value

    return {key: anchored(key, value) for key, value in keys.items()}
