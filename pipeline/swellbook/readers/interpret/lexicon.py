"""The answers that the interpreter gives to a container which is looking for a header."""

from functools import lru_cache

from swellbook.readers.fields import Lexicon
from swellbook.readers.interpret import directions
from swellbook.readers.interpret.parameter_titles import parameter_meaning
from swellbook.readers.interpret.places import stated_places
from swellbook.readers.interpret.sentences import clauses
from swellbook.readers.interpret.time.start import is_start
from swellbook.readers.interpret.titles import is_time, meaning
from swellbook.readers.notation.zone_names import line_zone


def _is_known_title(title: str) -> bool:
    return bool(meaning(title)[0] or parameter_meaning(title))


@lru_cache(maxsize=1024)
def bears_on_rows(line: str) -> bool:
    """Whether a line gives a zone, a place, a unit of length or a sense."""
    said = directions.travel(line) or directions.is_reversed("heave", line) or directions.north(line) == "magnetic"
    has_unit = any(clause.mentions_another_unit("m") or clause.unit("m") for clause in clauses([line], {}))
    return bool(said or has_unit or line_zone(line) or stated_places([line]))


LEXICON = Lexicon(_is_known_title, is_time, bears_on_rows, is_start)
