import pytest

from hheda_core import InputError, read_instance
from hheda_core.services.maps import files, houses
from tests.grid_town import corner
from tests.support import HOUSES

EXPECTED = {
    "5 Mill Street, Weston": ("", corner(5, 3)),
    "Mill St. 5, Flat 2, 12345 EASTON, Atlantis": ("", corner(30, 3)),
    "11 Mill Street, Weston": ("", corner(9, 3)),
    "12 rue du 8 mai": ("", corner(4, 6)),  # the only street of its name
    "5 Mill Street": ("several", corner(5, 3)),
    "77 Mill Street": ("several", corner(35, 3)),  # Weston's may be missing from the map
    "77 Mill Street, Weston": ("street", corner(9, 3)),
    "8 Rue du 8 Mai, Weston": ("street", corner(4, 6)),
    "12 Rue du 8 Mai, Easton": ("other", corner(4, 6)),
    "12 Rue du 8 Mai, 54321": ("other", corner(4, 6)),
    "5 Hill Street, Weston": ("none", None),
    "Weston": ("none", None),
    "'; drop table places --": ("none", None),
}


def test_only_the_very_house_in_the_right_town_is_sure(town):
    found = houses.look_up_all(files.opened(town), EXPECTED, None)
    assert {text: (match.doubt, match.point) for text, match in found.items()} == EXPECTED


def test_customers_go_first_and_a_rough_match_is_never_planned(town, tmp_path):
    orders, customers = tmp_path / "orders.csv", tmp_path / "customers.csv"
    rows = 'name,address\nBaker,"5 Mill Street, Weston"\nGrocer,"5 Mill Street, Easton"\n'
    orders.write_text(rows)
    customers.write_text('name,address,lat,lon\nGrocer,"5 Mill Street, Easton",0.02,10.06')
    day = read_instance(orders, map=town, customers=customers, depot="12 Rue du 8 Mai")
    assert day.coordinates.tolist() == [[*corner(4, 6)], [*corner(5, 3)], [10.06, 0.02]]
    assert "1 stop placed by the map's house addresses." in day.notes
    orders.write_text(f'{rows}Florist,"6 Mill Street, Weston"')
    with pytest.raises(
        InputError, match=r"Line 4.*only the street was found \('Mill Street 5, Weston"
    ):
        read_instance(orders, map=town, depot="12 Rue du 8 Mai")


@pytest.mark.parametrize("area", ["", ", Monaco", ", 98000 Monaco"])
def test_monacos_houses_are_where_nominatim_puts_them(public_data, area):
    file = files.opened(public_data / "roads" / "monaco.osm.pbf")
    found = houses.look_up_all(file, [house + area for house in HOUSES], None)
    for house, place in HOUSES.items():
        crosses_the_border = "Gabian" in house
        assert found[house + area].doubt == ("several" if crosses_the_border and not area else "")
        assert found[house + area].point[::-1] == pytest.approx(place, abs=3e-4)
