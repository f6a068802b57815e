import numpy as np
import pytest

from swellbook.core.errors import NeedsSetting, NoWaves
from swellbook.core.receipt import Receipt
from swellbook.core.settings import Reading
from swellbook.readers.interpret.nearest import nearest_place

NORTH, EAST = (each.ravel() for each in np.meshgrid([1, 0.5, 0], [359, 359.5, 0], indexing="ij"))
WET = np.ones(9, bool)


def choose(wet=WET, north=NORTH, east=EAST, **keys):
    receipt = Receipt()
    return nearest_place(north, east, wet, Reading(**keys), receipt), receipt


def test_the_distance_is_told_whichever_way_longitudes_run():
    chosen, receipt = choose(latitude=0.1, longitude=-0.5)
    # A degree of latitude is 111.2 km.
    assert chosen == 7 and "11.1 km" in receipt.parts["place"] and not receipt.notices


def test_land_gives_way_to_the_nearest_sea_with_a_notice():
    chosen, receipt = choose(np.arange(9) != 7, latitude=0.1, longitude=-0.5)
    assert chosen == 4 and "44.5 km" in receipt.notices[0]


@pytest.mark.parametrize("keys", [{}, {"latitude": 0.5}, {"latitude": 3, "longitude": 0}])
def test_no_position_or_a_far_one_is_refused_by_its_keys(keys):
    with pytest.raises(NeedsSetting, match="`latitude` and `longitude`"):
        choose(**keys)


def test_all_land_is_refused():
    with pytest.raises(NoWaves, match="land"):
        choose(~WET, latitude=0, longitude=0)


def test_an_only_place_needs_no_position_and_a_far_one_draws_a_notice():
    assert choose([True], [5.0], [5.0])[0] == 0
    assert "556.0 km" in choose([True], [5.0], [5.0], latitude=0, longitude=5)[1].notices[0]
