"""The formats that may hold anything. Each is a container, whose fields go to the one interpreter."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

from swellbook.core.errors import NeedsSetting, UnreadableFile
from swellbook.core.keys import one_or_many
from swellbook.core.receipt import Receipt
from swellbook.core.samples import Block
from swellbook.core.settings import Reading
from swellbook.readers.containers.columns import is_parquet, parquet_tables
from swellbook.readers.containers.json import is_json, json_tables
from swellbook.readers.containers.long import long_fields, widened
from swellbook.readers.containers.matlab import OBJECTS_MEND, is_matlab, matlab_arrays
from swellbook.readers.containers.netcdf import is_netcdf, open_netcdf
from swellbook.readers.containers.text.delimited import is_text
from swellbook.readers.containers.text.layout import UNKNOWN_TEXT
from swellbook.readers.containers.text.sections import text_tables
from swellbook.readers.containers.workbook import is_workbook, workbook_tables
from swellbook.readers.fields import Table
from swellbook.readers.interpret.lexicon import LEXICON
from swellbook.readers.interpret.planning import Wanted, interpret
from swellbook.readers.interpret.samples import UnknownTitles
from swellbook.readers.interpret.several_tables import read_tables
from swellbook.readers.interpret.titles import matching_fields
from swellbook.readers.other_files import is_irregular, refuse_writing
from swellbook.readers.rawfile import RawFile
from swellbook.readers.reader import GENERAL_KEYS, Reader

Read = Callable[[Wanted, RawFile, Reading], Iterator[Block]]


def blocks_of_tables(tables: Iterable[Table], wanted: Wanted, settings: Reading, receipt: Receipt) -> Iterator[Block]:
    wide = (_wide(table, settings, receipt) for table in tables)
    return read_tables(wide, lambda table, own: interpret(table, wanted, own, receipt), settings, receipt)


def _wide(table: Table, settings: Reading, receipt: Receipt) -> Table:
    """A long table is turned wide, unless the user's keys name its values and so read it as it is."""
    found = long_fields(table, LEXICON)
    named = [each for choice in settings.columns.values() for each in one_or_many(choice)]
    if found is None or any(found[1] in matching_fields(table.fields, each) for each in named):
        return table
    receipt.account(f"columns {found[0].label} and {found[1].label}", "turned into a column for each parameter")
    return widened(table, *found, LEXICON)


def _read_text_or_workbook(wanted: Wanted, file: RawFile, settings: Reading) -> Iterator[Block]:
    has_started = False
    try:
        tables = workbook_tables(file, LEXICON) if is_workbook(file) else text_tables(file, LEXICON)
        for block in blocks_of_tables(tables, wanted, settings, file.receipt):
            has_started = True
            yield block
    except UnreadableFile as fault:
        if not has_started and is_text(file):
            refuse_writing(file)
            if isinstance(fault, UnknownTitles) and is_irregular(file):
                raise UnreadableFile(UNKNOWN_TEXT) from None
        raise


def _read_json(wanted: Wanted, file: RawFile, settings: Reading) -> Iterator[Block]:
    return blocks_of_tables(json_tables(file), wanted, settings, file.receipt)


def _read_parquet(wanted: Wanted, file: RawFile, settings: Reading) -> Iterator[Block]:
    return blocks_of_tables(parquet_tables(file), wanted, settings, file.receipt)


def _read_netcdf(wanted: Wanted, file: RawFile, settings: Reading) -> Iterator[Block]:
    with open_netcdf(file) as arrays:
        yield from interpret(arrays, wanted, settings, file.receipt)


def _read_matlab(wanted: Wanted, file: RawFile, settings: Reading) -> Iterator[Block]:
    """Numbers in `columns` count the columns of the largest matrix, as in a table with no header."""
    arrays, names, others = matlab_arrays(file, [each for each in settings.columns.values() if isinstance(each, int)])
    columns = {
        name: names.get(each, each) if isinstance(each, int) else each for name, each in settings.columns.items()
    }
    try:
        yield from interpret(arrays, wanted, settings.model_copy(update={"columns": columns}), file.receipt)
    except NeedsSetting as fault:
        if not others:
            raise
        raise NeedsSetting(
            f"{fault}. `{others[0]}` is no array of numbers, so it is not read: {OBJECTS_MEND}"
        ) from None


def _reader(name: str, recognises: Callable[[RawFile], bool], read: Read) -> Reader:
    waves, air, wind = (partial(read, wanted) for wanted in (Wanted.WAVES, Wanted.AIR_PRESSURE, Wanted.WIND))
    return Reader(name, recognises, waves, read_air_pressure=air, read_wind=wind, keys=GENERAL_KEYS)


NETCDF = _reader("netcdf", is_netcdf, _read_netcdf)
TABLE = _reader("table", lambda file: is_workbook(file) or is_text(file), _read_text_or_workbook)
READERS = (
    _reader("matlab", is_matlab, _read_matlab),
    NETCDF,
    _reader("parquet", is_parquet, _read_parquet),
    _reader("json", is_json, _read_json),
    TABLE,
)
