import zipfile
from decimal import Decimal

import pytest

from ccgd.errors import InputError
from ccgd.gateway.compliance.prices import read_prices
from tests.support.checks import TUESDAY, at, write_omie


def test_an_hour_is_the_mean_of_its_quarters(tmp_path):
    prices = read_prices([write_omie(tmp_path, TUESDAY, [80, 80.01, -5, 0] * 24)])
    assert (len(prices), prices[at("23:00")]) == (24, Decimal("38.7525"))


def test_hourly_files_on_the_days_the_clocks_change(tmp_path):
    write_omie(tmp_path, "2024-03-31", range(1, 24))
    write_omie(tmp_path, "2024-10-27", range(1, 26))
    (tmp_path / "notes.txt").write_text("not a price")
    prices = read_prices([tmp_path])
    times = ("2024-03-31 03:00", "2024-10-27 02:00+02:00", "2024-10-27 02:00+01:00")
    assert (len(prices), [prices[at(time)] for time in times]) == (48, [3, 3, 4])


def test_a_later_version_replaces_the_first_and_a_rival_is_refused(tmp_path):
    second, first = (write_omie(tmp_path, TUESDAY, [n] * 96, version=n) for n in (2, 1))
    assert read_prices([second, first])[at("10:00")] == 2
    with pytest.raises(InputError, match="gives other prices than"):
        read_prices([second.rename(tmp_path / "copy.1"), first])


def test_an_hour_that_lacks_a_quarter_has_no_price(tmp_path):
    path = write_omie(tmp_path, TUESDAY, [80] * 96)
    path.write_text(path.read_text().replace("2026;02;10;2;999;80;\n", ""))
    assert min(read_prices([path])) == at("01:00")


@pytest.mark.parametrize(
    ("spoil", "told"),
    [
        (lambda lines: lines[:25], "periods 1 to 24; download it again"),
        (lambda lines: lines[:50], "periods 1 to 49"),
        (lambda lines: [*lines[:3], "2026;02;10;3;1;x;"], "row 4: Spain's price, 'x'"),
        (lambda lines: [*lines, "2026;02;10;3;1;1;"], "already has another price"),
        (lambda lines: ["MARGINALPIBC;", *lines[1:]], "intraday"),
        (lambda lines: ["<html>Not found</html>"], "a web page"),
    ],
)
def test_a_spoilt_file_is_refused(tmp_path, spoil, told):
    path = write_omie(tmp_path, TUESDAY, [80] * 96)
    path.write_text("\n".join(spoil(path.read_text().splitlines())))
    with pytest.raises(InputError, match=told):
        read_prices([path])


def test_an_extract_prices_the_hours_whose_quarters_it_has(tmp_path):
    rows = "".join(f"2026;02;10;{period};1;80;\n" for period in range(41, 47))
    path = tmp_path / "extract.csv"
    path.write_text(f"MARGINALPDBC;\n{rows}*\n")
    assert read_prices([path]) == {at("10:00"): 80}


def daily_report(path, day, periods, prices, title="Precio del mercado diario"):
    def row(country, values):
        cells = "".join(f"{value:9.2f};".replace(".", ",") for value in values)
        return f"Precio marginal en el sistema {country} (EUR/MWh);{cells}"

    lines = [f"OMIE - Mercado de electricidad;Fecha Emisión :01/01/2024 - 13:10;;{day};{title};;;;"]
    lines += ["", f";{';'.join(map(str, periods))};", row("español", prices)]
    path.write_text("\r\n".join([*lines, row("portugués", [999] * len(prices))]), "cp1252")
    return path


def test_the_daily_report_by_hours_or_quarters(tmp_path):
    path = daily_report(tmp_path / "a.txt", "27/10/2024", range(1, 26), range(1, 26))
    assert read_prices([path])[at("2024-10-27 02:00+01:00")] == 4
    quarters = [f"H{hour}Q{n}" for hour in range(1, 25) for n in range(1, 5)]
    daily_report(path, "10/02/2026", quarters, [80, 80.01, -5, 0] * 24)
    assert read_prices([path])[at("23:00")] == Decimal("38.7525")
    with pytest.raises(InputError, match="95 prices for 96 periods"):
        read_prices([daily_report(path, "10/02/2026", quarters, [80] * 95)])
    with pytest.raises(InputError, match="intraday"):
        read_prices([daily_report(path, "10/02/2026", quarters, [80] * 96, "Mercado intradiario")])


def test_an_esios_download_gives_spains_whole_hours(tmp_path):
    times = [
        f"2026-02-10T{time}:00+01:00" for time in ("10:00", "10:15", "10:30", "10:45", "11:00")
    ]
    text = "id;name;geoid;geoname;value;datetime\n" + "".join(
        f"600;Precio mercado SPOT Diario;{country};{price};{time}\n"
        for time in times
        for country, price in (("1;Portugal", "9"), ("3;España", "41.125"))
    )
    (path := tmp_path / "export.csv").write_text(text, "utf-8")
    assert read_prices([path]) == {at("10:00"): Decimal("41.125")}
    path.write_text(text.replace("600;Precio mercado SPOT Diario", "1001;PVPC"), "utf-8")
    with pytest.raises(InputError, match="indicator 600"):
        read_prices([path])


def test_an_archive_of_days(tmp_path):
    with zipfile.ZipFile(tmp_path / "year.zip", "w") as archive:
        for version in (2, 1):
            day = write_omie(tmp_path, TUESDAY, [version] * 96, version=version)
            archive.write(day, day.name)
    assert read_prices([tmp_path / "year.zip"])[at("10:00")] == 2
