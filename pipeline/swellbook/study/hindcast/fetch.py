"""The fetch by the direction that the wind comes from."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from swellbook.core.arguments import argument
from swellbook.core.arrays import Floats
from swellbook.core.errors import ConfigError

_FORMS = "give km, as 100; degrees=km for each direction, as 270=120; or a file with those two columns"


@dataclass(frozen=True, eq=False)
class Fetch:
    # Degrees, and the metres of open water toward each.
    directions: Floats
    lengths: Floats

    @property
    def is_uniform(self) -> bool:
        return bool((self.lengths == self.lengths[0]).all())

    def toward(self, direction: Floats) -> Floats:
        """That of the nearest listed direction, so that land and open sea are never averaged."""
        order = np.argsort(self.directions)
        around = np.concatenate([self.directions[order] + turn for turn in (-360, 0, 360)])
        return self.lengths[order][((around[1:] + around[:-1]) / 2).searchsorted(direction % 360) % order.size]


def parse_fetch(texts: Sequence[str]) -> Fetch:
    """From lengths in km, `degrees=km` pairs, or the path of a table."""
    if len(texts) == 1 and (alone := _numbers([texts[0]])):
        pairs = [[0.0, *alone]]
    elif len(texts) == 1 and Path(texts[0]).is_file():
        pairs = _read_table(Path(texts[0]))
    else:
        pairs = [_pair(part.split("="), f"`{text}`") for text in texts for part in text.split(",")]
    if not pairs:
        raise _fault(f"no fetch is given; {_FORMS}")
    directions, lengths = np.array(pairs).T
    if not (lengths >= 0).all() or not lengths.any():
        raise _fault("it must be above 0 km in some direction, and negative in none")
    if not ((directions >= 0) & (directions <= 360)).all():
        raise _fault("a direction is outside 0 to 360 degrees; the direction comes first, then the km")
    directions, lengths = np.unique([directions % 360, lengths], axis=1)
    if (twice := directions[1:][np.diff(directions) == 0]).size:
        raise _fault(f"{twice[0]:g} degrees has two fetches; keep one")
    return Fetch(directions, lengths * 1e3)


def _fault(cause: str) -> ConfigError:
    return ConfigError(f"{argument('fetch')}: {cause}")


def _numbers(words: Sequence[str]) -> list[float]:
    try:
        return [float(word) for word in words]
    except ValueError:
        return []


def _pair(words: Sequence[str], where: str) -> list[float]:
    if len(pair := _numbers(words)) != 2:
        raise _fault(f"{where} is not understood; {_FORMS}")
    return pair


def _read_table(path: Path) -> list[list[float]]:
    pairs: list[list[float]] = []
    for number, line in enumerate(path.read_text("utf-8-sig", "replace").splitlines(), 1):
        text = line.partition("#")[0].strip()
        if not pairs and re.match(r"[^\d.+-]", text):
            if re.search(r"(?i)(?<![a-z])(m|met(re|er)s|nmi?|mi|miles)\b", text):
                raise _fault(f"line {number} of {path} names another unit; give the fetches in km")
        elif text:
            words = re.split(r"[\s,;=]+", text.replace(",", ".") if ";" in text else text)
            pairs.append(_pair(words, f"line {number} of {path}"))
    return pairs
