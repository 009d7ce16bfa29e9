from datetime import datetime

import pytest

from ccgd.errors import InputError
from ccgd.gateway.compliance.meters import MeterHour, read_meters
from ccgd.tables import to_us

CUPS = "ES0021000000000001RK0F"


def at(text):
    return to_us(datetime.fromisoformat(text))


@pytest.fixture
def read(tmp_path):
    def read(*files):
        for number, lines in enumerate(files):
            (tmp_path / f"curve.{number}").write_text("\n".join(lines) + "\n")
        return read_meters([tmp_path])

    return read


def p1d(time, season, imported, exported, quality=0):
    return f"{CUPS};11;{time};{season};{imported};{quality};{exported};0;{'0.000;0;' * 6}1;1"


def test_hours_count_from_midnight_on_the_day_of_25(read):
    rows = [f"{CUPS};25/10/2026;{n};{n},500;0;{'RE'[n == 25]}" for n in range(1, 26)]
    curve = read(["CUPS;Fecha;Hora;AE_kWh;AS_KWh;REAL/ESTIMADO", *rows]).of(CUPS)
    assert len(curve) == 25
    assert curve[at("2026-10-25T02:00+01:00")] == (0.0045, 0, False)
    assert curve[at("2026-10-25T23:00+01:00")] == (0.0255, 0, True)


def test_f5d_is_in_wh_and_stamped_at_the_end(read):
    rows = [f"{CUPS};2026/10/25 02:00;{season};{wh};;;;;;1;0;F1;" for season, wh in ("15", "07")]
    assert read(rows).of(CUPS[:20]) == {
        at("2026-10-25T01:00+02:00"): MeterHour(5e-6, 0),
        at("2026-10-25T02:00+02:00"): MeterHour(7e-6, 0),
    }


def test_p1d_is_in_kwh_and_an_invalid_hour_is_absent(read):
    rows = [p1d("2026/06/08 00:00:00", 1, "20.000", "1520.000")]
    curve = read([*rows, p1d("2026/06/08 01:00:00", 1, 0, 0, quality=130)]).of(CUPS)
    assert {us: hour.net_mwh for us, hour in curve.items()} == {at("2026-06-07T23:00+02:00"): 1.5}


def test_only_four_quarters_make_an_hour(read):
    ends = ("10:15", "10:30", "10:45", "11:00", "11:15")
    curve = read([p1d(f"2026/02/17 {end}:00", 0, 250, 0) for end in ends]).of(CUPS)
    assert curve == {at("2026-02-17T10:00+01:00"): MeterHour(1, 0)}


def test_a_measured_hour_replaces_an_estimate_and_two_measured_must_agree(read):
    def f5d(wh, method):
        return [f"{CUPS};2026/02/17 01:00;0;{wh};;;;;;{method};0;F1;"]

    meters = read(f5d(2000, 1), f5d(1000, 3))
    assert list(meters.of(CUPS).values()) == [MeterHour(0.002, 0)]
    assert meters.of(CUPS[:20] + "1P") is None
    with pytest.raises(InputError, match="two different readings for 2026-02-17 00:00"):
        read(f5d(2000, 1), f5d(1000, 1))


def test_an_f5d_that_went_through_excel(read):
    curve = read(["sep=;", "Febrero;;;;", f"{CUPS};17/02/2026 1:00;0;11.000;;;;;;1;0;F1;"]).of(CUPS)
    assert curve == {at("2026-02-17T00:00+01:00"): MeterHour(0.011, 0)}
