import struct
import zipfile
from datetime import datetime

import pytest

from ccgd.errors import InputError
from ccgd.gateway.qualification.comtrade_file import comtrade_files, read_comtrade
from ccgd.gateway.qualification.recorder import read_recorder
from ccgd.tables import Options, to_us

NOON_US = to_us(datetime.fromisoformat("2026-03-31 12:00+02:00"))


def shown(recorded):
    return [((c.time_us - NOON_US) // 1000, c.signal, c.value) for c in recorded.changes]


def events(folder, *rows, **options):
    lines = [f"31/03/2026;12:00:00;{ms};{row}" for ms, row in enumerate(rows)]
    (folder / "r.csv").write_text("\n".join(["Fecha;Hora;ms;Señal;Estado", *lines]), "utf-8")
    return shown(read_recorder(folder / "r.csv", Options(**options)))


@pytest.mark.parametrize(
    "states",
    ["1 0", "2 1", "10 01", "ON OFF", "Activado Desactivado", "CERRADO abierto",
     "Aparece Desaparece"],
)  # fmt: skip
def test_states_among_other_signals_events(tmp_path, states):
    on, off = states.split()
    rows = [f"Rápida;{on}", "Interruptor 52-1;DISPARO 3", f"SRAP_RAPIDA;{off}", "Puerta;2"]
    assert events(tmp_path, *rows) == [(0, "srap_fast", 1), (2, "srap_fast", 0)]


def test_a_double_point_in_transit_or_that_stays_off_is_no_activation(tmp_path):
    found = events(tmp_path, "Lenta;1", "DI3;0", "DI3;2", "DI3;3", columns=(("srap_fast", "DI3"),))
    assert found == [(0, "srap_slow", 0), (2, "srap_fast", 1)]
    with pytest.raises(InputError, match="row 2, column 'Estado': 7 is no state"):
        events(tmp_path, "Rápida;7")


STATES = [(1, 0), (1, 0), (1, 1), (1, 1), (1, 0)]


def configuration(kind, start="12:00:00.000000", time_code=None):
    lines = [f"Subestación,R1,{2013 if time_code else 1999}", "3,1A,2D"]
    lines += ["1,IA,A,,A,1,0,0,-32767,32767,1,1,P", "1,Predisposición,,,0", "2,Rápida,,,0"]
    lines += ["50", "1", "1000,5", *[f"31/03/2026,{start}"] * 2, kind, "1"]
    return "\r\n".join([*lines, *([f"{time_code},+2", "0,0"] if time_code else []), ""])


ASCII = "".join(f"{n},,5,{a},{b}\r\n" for n, (a, b) in enumerate(STATES, 1)).encode()
BINARY = b"".join(struct.pack("<IIhH", n, 0, 5, a + 2 * b) for n, (a, b) in enumerate(STATES, 1))
CHANGES = [(2, "srap_fast", 1), (4, "srap_fast", 0)]


def record(path):
    return read_comtrade(comtrade_files(path), Options()).recorded


@pytest.mark.parametrize(("kind", "data"), [("ASCII", ASCII), ("BINARY", BINARY)])
def test_comtrade_as_a_pair_one_file_or_an_archive(tmp_path, kind, data):
    (tmp_path / "r.CFG").write_bytes(configuration(kind).encode("cp1252"))
    (tmp_path / "r.dat").write_bytes(data)
    text = configuration(kind, "10:00:00.000000", time_code="0")
    head = f"--- file type: CFG ---\r\n{text}--- file type: DAT {kind} ---\r\n"
    (tmp_path / "one.cff").write_bytes(head.encode() + data)
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.writestr("r.cfg", configuration(kind, "04:30:00.000000", time_code="-5h30"))
        archive.writestr("r.dat", data)
    for name in ("r.CFG", "r.dat", "one.cff", "all.zip"):
        recorded = record(tmp_path / name)
        assert (shown(recorded), recorded.step_us, recorded.ignored) == (CHANGES, 1000, ["IA"])


@pytest.mark.parametrize(
    ("text", "data", "told"),
    [
        (configuration("BINARY"), BINARY[:-20], "fewer samples"),
        (configuration("BINARY"), None, "not beside it"),
        (configuration("ASCII").replace("1000,5", "1000,x"), ASCII, "cannot be read as COMTRADE"),
        (configuration("ASCII").replace("1000,5", "1000,9999999999"), ASCII, "over the limit"),
    ],
    ids=range(4),
)
def test_a_damaged_comtrade_record(tmp_path, text, data, told):
    (tmp_path / "r.cfg").write_text(text, "utf-8")
    if data:
        (tmp_path / "r.dat").write_bytes(data)
    with pytest.raises(InputError, match=told):
        record(tmp_path / "r.cfg")


@pytest.mark.parametrize(
    ("header", "rows", "change"),
    [
        ("Miliseg.;Señal;Estado", ["437;Rápida;1"], (437, "srap_fast", 1)),
        ("Evento;Descripción;Estado", ["1234;Rápida;Disparo"], (0, "srap_fast", 1)),
        ("Señal;Tipo;Estado", ["Rápida;M_DP_TB_1;1"], (0, "srap_fast", 0)),
        ("Señal;Estado;Calidad", ["Rápida;1;0", "Lenta;1;192"], (0, "srap_slow", 1)),
        ("Señal;Valor;Unidad", ["Límite;5000;kW"], (0, "p_limit", 5)),
        ("Señal;Valor", ["Límite (kW);5000"], (0, "p_limit", 5)),
    ],
)
def test_what_the_other_columns_say_of_an_event(tmp_path, header, rows, change):
    lines = [f"Fecha;{header}", *(f"31/03/2026 12:00:00;{row}" for row in rows)]
    (tmp_path / "r.csv").write_text("\n".join(lines), "utf-8")
    assert shown(read_recorder(tmp_path / "r.csv", Options())) == [change]


@pytest.mark.parametrize(("quality", "error_us"), [("0", 0), ("7", 1000), ("F", float("inf"))])
def test_comtrade_numbered_from_0_with_the_quality_of_its_clock(tmp_path, quality, error_us):
    text = configuration("ASCII", time_code="+2").replace("\n0,0", f"\n{quality},0")
    (tmp_path / "r.cfg").write_text(text, "utf-8")
    (tmp_path / "r.dat").write_text("".join(f"{n},,5,{a},{b}\n" for n, (a, b) in enumerate(STATES)))
    recorded = record(tmp_path / "r.cfg")
    assert (shown(recorded), recorded.clock_error_us) == (CHANGES, error_us)
