"""Orders matched to a list of customers."""

import pytest

from hheda_core import InputError, read_instance
from hheda_core.inputs.address_book import AddressBook, Customer, pin_key, read_customers
from hheda_core.model.geocodes import Whereabouts
from tests.support import hheda

CUSTOMERS = """Customer no;Name;Street;No;Town;Lat;Lon
1;Depot;Hafenstraße;1;Leipzig;51,301;12,301
007;Florist Rose;Müller-Straße;12a;Leipzig;51,302;12,302
8;Bakery;Main Street;5;Leipzig;51,303;12,303
9;Bakery;Main Street;5;Halle;51,484;11,974
10;Kiosk;Main Street;50;Leipzig;;
""".replace(";No;", ";House no;")
BOOK = AddressBook(customers=read_customers(CUSTOMERS.encode())[0])


@pytest.mark.parametrize(
    ("wanted", "latitude", "doubt"),
    [
        (("7", "", ""), 51.302, ""),
        (("007", "florist", ""), 51.302, ""),
        (("A1", "", "MULLERSTR. 12 A, 04109 Leipzig"), 51.302, ""),
        (("A1", "", "5 Main St, Apt 3, Halle"), 51.484, ""),
        (("1", "Shop", "Main St. 5, Leipzig"), 51.303, ""),  # an order's number, not the depot's
        (("A1", "Florist Rose", ""), 51.302, ""),
        (("A1", "", "5 Main Street"), 51.303, "several"),
        (("A1", "Bakery", ""), 51.303, "several"),
        (("8", "Bakery", "77 Other Road"), 51.303, "several"),
        (("8", "Butcher", ""), 51.303, "other"),
        (("007", "", "Müllerstraße 14, Leipzig"), 51.302, "other"),
        (("A1", "", "Main Street 5, Dresden"), None, None),
        (("A1", "", "Main Street 50, Leipzig"), None, None),
        (("", "", ""), None, None),
    ],
)
def test_a_match_is_sure_only_when_nothing_speaks_against_it(wanted, latitude, doubt):
    match = BOOK.find(Whereabouts(*wanted))
    assert ((match.point[1], match.doubt) if match else (None, None)) == (latitude, doubt)


@pytest.mark.parametrize(
    ("listed", "typed", "other"),
    [
        ("Müllerstraße 12, Leipzig", "Leipzig, Muellerstr. 12", "Leipzig, Muellerstr. 13"),
        ("Calle Mayor 5, Madrid", "C/ Mayor, 5", "C/ Menor, 5"),
        ("улица Ленина, дом 5, Казань", "г. Казань, ул. Ленина, д. 5", "г. Омск, ул. Ленина, д. 5"),
        ("上海市黄浦区南京东路100号", "黄浦区南京东路100号3楼", "黄浦区南京东路108号"),
    ],
)
def test_an_address_as_others_type_it_finds_its_customer_and_its_pin(listed, typed, other):
    pinned = AddressBook(pins={pin_key(Whereabouts("", "", listed)): (1, 2)})
    for book in (AddressBook(customers=(Customer("7", "", listed, (1, 2)),)), pinned):
        assert book.find(Whereabouts("A", "", typed))[1:3] == ((1, 2), "")
        assert book.find(Whereabouts("A", "", other)) is None


def test_orders_matched_by_their_own_numbers_alone_are_refused(tmp_path):
    (tmp_path / "customers.csv").write_text(CUSTOMERS, "utf-8")
    (day := tmp_path / "day.csv").write_text("Order no,buyer code,qty\n1,1,\n7,9,4\n8,7,5")
    with pytest.raises(InputError, match="sounds like an order's number"):
        read_instance(day, customers=tmp_path / "customers.csv")
    told = read_instance(
        day, customers=tmp_path / "customers.csv", columns={"customer": "buyer code"}
    )
    assert "order's number" not in " ".join(told.warnings) and told.coordinates[1, 1] == 51.484


def test_a_customer_at_zero_zero_has_no_place():
    customers, (warning,) = read_customers(b"id,lat,lon\n1,51.3,12.3\n2,0,0")
    assert [customer.id for customer in customers] == ["1"] and "on line 3" in warning.text


def test_orders_of_one_customer_through_the_command(tmp_path):
    (tmp_path / "customers.csv").write_text(CUSTOMERS, "utf-8")
    (tmp_path / "day.csv").write_text("Order no,Customer no,qty\nD,1,\n1,8,4\n2,8,5\n3,7,6")
    result = hheda("check", tmp_path / "day.csv", "--customers", tmp_path / "customers.csv")
    assert [row.split(",")[2] for row in result.stdout.split()[1:]] == [
        "51.301",
        "51.303",
        "51.303",
        "51.302",
    ]
    assert "Warning: Customers: left out for lack of coordinates are 1 customer" in result.stderr
    (tmp_path / "day.csv").write_text("id,qty\n1,\n8,4\n99,5")
    with pytest.raises(InputError, match=r"^Line 4.*no latitude and longitude"):
        read_instance(tmp_path / "day.csv", customers=tmp_path / "customers.csv")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,address\n1,Quay 1", "one longitude column are needed"),
        ("lat,lon\n1,2", "'customer' is needed"),
        ("id,lat,lon\n1,51,12\n2,north,12", "line 3, column 'lat'"),
        ("id,lat,lon\n" + "1,51,12\n" * 50_001, "50,001 rows, and the limit is 50,000"),
    ],
    ids=range(4),
)
def test_bad_lists(text, message):
    with pytest.raises(InputError, match=message):
        read_customers(text.encode())
