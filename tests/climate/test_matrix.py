import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from swellbook.climate.matrix import MatrixHints, read_matrix
from swellbook.core.errors import ConfigError

VALUES = [[10.5, 20, np.nan], [40, 80, 1200]]


def read(folder, text, encoding="utf-8", **hints):
    (folder / "m.csv").write_text(text, encoding=encoding)
    return read_matrix(folder / "m.csv", MatrixHints(**hints))


def assert_is_the_matrix(matrix):
    np.testing.assert_array_equal(matrix.values, VALUES)
    np.testing.assert_allclose(matrix.hm0.edges, [0.5, 1, 1.5])
    np.testing.assert_allclose(matrix.period.edges, [5, 7, 9, 11])


@pytest.mark.parametrize(
    "text",
    [
        "Hs\\Te,6,8,10\n0.75,10.5,20,\n1.25,40,80,1200\n",
        '\ufeffDevice, 1.2 MW\n\n,,Te (s)\n,,6,8,10\nHm0 (m),0.75,10.5,20,-\n,1.25,40,80,"1,200"\n',
        "Leistung in kW;;;\r\nHs/Te;6;8;10\r\n0,75;10,5;20;\r\n1,25;40;80;1.200\r\n",
        "Te\\Hs\t1.25\t0.75\n10\t1200\tNaN\n8\t80\t20\n6\t40\t10.5\n",
        "Hs (m) / Te (s);5-7;7-9;9-11;Total\n0,5-1,0;10,5;20;;30\n1,0 – 1,5;40;80;1 200;1320\nTotal;50;100;1200;\n",
        ',"(5, 7]","(7, 9]","(9, 11]"\n"(0.5, 1.0]",10.5,20,\n"(1.0, 1.5]",40,80,1200\n',
        "Hs [m] / Te [s]  6 8 10\n0.75 10.5 20 -\n1.25 40 80 1200\n",
        "6,8,10\n0.75,10.5,20,\n1.25,40,80,1200\n",
        "0,6,8,10\n0.75,10.5,20\n1.25,40,80,1200\n",
        "1.25,40,80,1200\n0.75,10.5,20,\n,6,8,10\n",
        "Te,6 s,8 s,10 s\nHs,,,\n0.75 m,10.5,20,\n1.25 m,40,80,1200\n",
        "Hm0_m,Te_6,Te_8,Te_10\n0.75,10.5,20,\n1.25,40,80,1200\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_layouts(tmp_path, text, encoding):
    matrix = read(tmp_path, text, encoding)
    assert_is_the_matrix(matrix)
    assert (matrix.period_name, matrix.unit) == ("te", "kW")


def test_a_workbook_with_notes_first_and_the_matrix_set_in(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Invented", 2024])
    sheet = book.create_sheet("Power (W)")
    for row in [[], [None, None, "Peak period"], [None, "Hs", 6, 8, 10], [None, 0.75, 10.5, 20]]:
        sheet.append(row)
    sheet.append([None, 1.25, 40, 80, 1200])
    book.save(tmp_path / "m.xlsx")
    matrix = read_matrix(tmp_path / "m.xlsx", MatrixHints())
    assert_is_the_matrix(matrix)
    assert (matrix.period_name, matrix.unit, matrix.assumed) == ("tp", "W", ())


def test_what_was_assumed_is_said_and_flags_settle_it(tmp_path):
    text = ",6,8\n1,50,60\n2,70,80\n"
    assert all(f"`matrix_{flag}`" in "".join(read(tmp_path, text).assumed) for flag in ("rows", "period", "unit"))
    told = read(tmp_path, text, period="tp", rows="period", unit="m")
    assert (told.assumed, told.period_name, told.unit, list(told.hm0.centres)) == ((), "tp", "m", [6, 8])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",4,6\n3,50,60\n5,70,80\n", "matrix_rows"),
        (",Hs\n,6,8\n1,50,60\n2,70,80\n", "matrix_rows"),
        ("Hs/Te,6,8\n1,5,6\n2,7,8\n", "matrix_unit"),
        ("Hs/Te or Tp,6,8\n1,50,60\n2,70,80\n", "matrix_period"),
        ("Capture width ratio\nHs/Te,6,8\n1,50,60\n2,70,80\n", "shares"),
        ("Hs/Te,6,8\n1,5O,60\n2,70,80\n", "`5O`"),
        ("Hs/Te,6,8\n1,50,60\n2,70,80\n>2.5,90,90\n", "not a bin"),
        ("Hs/Te,6,8\n1,50,60\n2,70,80\n3..,90,90\n4,90,90\n", "`3..`"),
        ("Hs/Te,6,8,1O,12\n1,50,60,1,1\n2,70,80,1,1\n", "`1O`"),
        ("Hs/Te;6;8\n1;1,200;60\n2;70;80\n", "decimal comma"),
        ("Hs/Te 6 8 10\n1 50 60\n2 70 80 90\n", "no matrix"),
        ("Hs,Te,kW\n1,6,50\n1,8,60\n2,6,70\n2,8,80\n", "no matrix"),
        ("", "no matrix"),
        ("PK\x03\x04", "xlsx"),
    ],
)
def test_what_cannot_be_told_is_refused(tmp_path, text, message):
    with pytest.raises(ConfigError, match=message):
        read(tmp_path, text)


@pytest.mark.parametrize("corner", ["Hs/Te kW", ""])
@pytest.mark.parametrize("axis_at_foot", [False, True])
@pytest.mark.parametrize("blank", [*((0, at) for at in range(1, 6)), *((at, 0) for at in range(1, 6))])
def test_a_blank_anywhere_in_an_axis_is_refused(tmp_path, corner, axis_at_foot, blank):
    cells = [[corner, *range(6, 11)], *([hm0, *(10 * hm0 * te for te in range(6, 11))] for hm0 in range(1, 6))]
    cells[blank[0]][blank[1]] = ""
    lines = [",".join(map(str, row)) for row in cells]
    with pytest.raises(ConfigError, match=r"m\.csv: (.*blank|no matrix)"):
        read(tmp_path, "\n".join(lines[::-1] if axis_at_foot else lines), rows="hm0", unit="kW")


def test_a_second_matrix_is_no_blank(tmp_path):
    assert_is_the_matrix(read(tmp_path, ",6,8,10\n0.75,10.5,20,\n1.25,40,80,1200\n\n,6,8,10\n0.75,1,2,3\n1.25,4,5,6\n"))


@given(
    st.lists(st.lists(st.sampled_from(["", "0", "1", "2", "6", "8,5", "90", "1-2", "Hs", '"', "1e999"]), max_size=4))
)
def test_any_cells_give_an_ordered_matrix_or_a_message(tmp_path_factory, rows):
    try:
        matrix = read(tmp_path_factory.getbasetemp(), "\n".join(map(";".join, rows)), unit="kW", rows="hm0")
    except ConfigError as fault:
        assert "m.csv" in str(fault)
    else:
        assert (np.diff(matrix.hm0.edges) > 0).all() and (np.diff(matrix.period.edges) > 0).all()
