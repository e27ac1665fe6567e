from hheda_core import read_setup
from tests.browser.steps import download, sees

HEADINGS = (
    "OrderNo;CustCode;ShipToName;ShipToLat;ShipToLng;GrossWeightKg;DeliveryFrom;DeliveryTo;"
    "DropMins;NetPrice;DriverNote"
)
MONDAY = """
SO-4101;C017;Café Süd;51,341;12,402;120,5;08:00;10:00;10;412,37;Ring twice
SO-4102;C230;Mill Inn;51,335;12,37;220;08:00;12:00;15;977,13;
SO-4103;C058;Total;51,362;12,338;95;09:00;13:00;5;268,41;Side gate
"""
TUESDAY = """
SO-4188;C311;Harbour Deli;51,322;12,391;180;08:30;11:00;10;655,29;Ask for Kim
SO-4189;C094;Park Canteen;51,351;12,356;160;09:00;12:00;20;731,83;
"""


def exported(path, rows):
    path.write_text(HEADINGS + rows, "windows-1252", newline="\r\n")
    return path


def sheets_of(planner, rows, folder):
    """They have each order's customer and note, and not its price."""
    planner.wait_for_end()
    sheets = download(planner, "Driver sheets", folder).read_text("utf-8")
    for _, _, name, *_, price, note in (row.split(";") for row in rows.strip().splitlines()):
        assert name in sheets and note in sheets
        assert price not in sheets and price.replace(",", ".") not in sheets
    return sheets


def test_a_wholesalers_export_on_the_first_morning_and_the_next(dashboard, visit, tmp_path):
    planner = visit(dashboard, "?seconds=0.2", touch=True)
    planner.upload("Or your own file", exported(tmp_path / "monday.csv", MONDAY))
    sees(planner, "How monday.csv is read")
    planner.button("Use this reading").dblclick()
    planner.fill("Latitude, longitude", "51.389, 12.381")
    planner.press("This is the depot")
    sees(planner, "3 stops, distances and times")
    planner.field("A vehicle carries (kg)").fill("250")  # with no Enter before the tap
    planner.button("Plan by mileage").tap()
    sees(planner, "3 stops, capacity 250 kg")
    assert "Vehicle 2" in sheets_of(planner, MONDAY, tmp_path)

    planner.open("?seconds=0.2")
    planner.upload("Or your own file", exported(tmp_path / "tuesday.csv", TUESDAY))
    planner.press("Run")
    assert "Vehicle 2" in sheets_of(planner, TUESDAY, tmp_path)

    planner.go_to("Set-up")
    planner.fill("Name", "**Yard**")
    set_up = read_setup(download(planner, "Download", tmp_path))
    assert set_up.capacities == ((250, "kg"),)
    assert set_up.depot[:2] == ("**Yard**", (12.381, 51.389))
