from numpy.testing import assert_array_equal

from reading import read_back
from swellbook.readers.registry import read_barometer

TEXT = """SN1 pier,startMinute,0,minutes per hour,60
POSIXt,DateTime,frac.seconds,Pressure.mbar,TempC
1710504000,2024-3-15 12:0:0,50,1020.50,9.44
1710504000,2024-3-15 12:0:0,75,1021.25,9.44
1710504002,2024-3-15 12:0:2,0,1019.00,9.44
1710504002,2024-3-15 12:0:2,25,10"""


def test_hundredths_millibars_and_a_cut_line(tmp_path):
    block = read_back(tmp_path, TEXT)
    assert_array_equal(block.time - 1710504000, [0.5, 0.75, 2])
    assert_array_equal(block.channels["pressure"], [102050, 102125, 101900])
    assert (block.instrument.pressure_reference, block.damaged_rows) == ("absolute", 1)


def test_a_logger_in_air_serves_as_a_barometer(tmp_path):
    assert read_back(tmp_path, TEXT, read=read_barometer).channels["air_pressure"][0] == 102050
