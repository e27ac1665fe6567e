import pytest

from hheda_core import read_instance
from hheda_core.inputs.fleet.reading import with_fleet
from hheda_core.inputs.fleet.table import FleetTable
from hheda_core.inputs.fleet.writing import fleet_table_of
from tests.support import LEIPZIG


@pytest.mark.parametrize(
    ("heading", "cell", "currency"),
    [
        ("fixed_cost", "45", ""),
        ("fixed_cost", "£45", "£"),
        ("fixed_cost", "45,00 €", "€"),
        ("Cost per day ($)", "45", "$"),
        ("fixed_cost", "45chf", "CHF"),
        ("fixed_cost", "45 kr.", "kr"),
        ("fixed_cost", "45 zł", "zł"),
    ],
)
def test_the_sign_stays_with_the_day_and_its_table(heading, cell, currency):
    day = with_fleet(read_instance(LEIPZIG), FleetTable.of(["capacity", heading], [[900, cell]]))
    again = with_fleet(day, fleet_table_of(day))
    assert (day.currency, again.currency, again.fleet[0].rates[0]) == (currency, currency, 45)
