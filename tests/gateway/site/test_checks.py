"""Each case makes one mistake in the example site, and must be told of exactly that one."""

import pytest

from ccgd.gateway.site.checks.links import check_devices
from ccgd.gateway.site.checks.warnings import find_warnings
from ccgd.gateway.site.model import Site
from ccgd.gateway.site.profiles import built_in, built_in_names, plant_profile
from tests.support.sites import example_with, load_text, mistakes_in

MAIN = "{name: CECOEL, iec104: {host: 127.0.0.1, port: 2404}}"
POWER = "max_power_mw: 12"
PPS = """pps:
  - {name: N, base_address: 8000, nominal_kv: 220, meter: PV-ALMANSA, plants: [WIND-TARIFA]}
"""

# The old text, the new text, something on the line to blame, and something that is said.
CASES = [
    ("name: Example CCGD", 'name: "Example', "Example", "not valid YAML"),
    ("[srad]", "[srad", "[srad", "'[' is not closed"),
    ('unit: "%"', "unit: %", "unit: %", "quote text"),
    ("max_power_mw: 50", "max_pwer_mw: 50", "max_pwer_mw", "did you mean 'max_power_mw'?"),
    ("max_power_mw: 50", "max_power: 50", "max_power:", "did you mean 'max_power_mw'?"),
    ("\nplants:", "\nplant:", "plant:", "did you mean 'plants'?"),
    ("port: 5020", "port:5020", "5020", "space after the colon"),
    (f"    {POWER}\n", "", "PV-HELLIN", "max_power_mw: is missing"),
    (POWER, "max_power_mw:", "max_power_mw:", "has no value"),
    (POWER, f"{POWER}\n    max_power_mw: 13", "13", "duplicate key 'max_power_mw'"),
    (POWER, "max_power_mw: true", "true", "must be a number"),
    (POWER, "max_power_mw: .inf", ".inf", "must be a number"),
    (POWER, "max_power_mw: 1:30", "1:30", "must be a number"),
    (POWER, "max_power_mw: 12,5", "12,5", "decimal comma; write 12.5"),
    ("scale: 0.1,", "scale: 0,1,", "0,1", "decimal comma; write 0.1"),
    ("base_address: 1200", "base_address: 1.200", "1.200", "thousands separator; write 1200"),
    ("port: 2405", "port: 70000", "70000", "at most 65535"),
    ("services: [srad]", "services: srad", "services: srad", "must be a list"),
    ("[srap, limit]", "[srap, limt]", "limt", "unknown service 'limt'; did you mean 'limit'?"),
    ("[srap, limit]", "[srap, srap]", "srap, srap", "listed twice"),
    ("profile: logger", "profile: loger", "loger", "did you mean 'logger'?"),
    ("FURNACE-2]", "FURNACE2]", "FURNACE2", "did you mean 'FURNACE-2'?"),
    ("srad: {table", "srda: {table", "srda", "unknown signal 'srda'; did you mean 'srad'?"),
    ("srad: {table: coil, ", "srad: {", "srad: {address", "table: is missing"),
    (POWER, f"{POWER}\n    addresses: {{p_limt: 7}}", "p_limt", "did you mean 'p_limit'?"),
    (POWER, f"{POWER}\n    addresses: {{u_setpoint: 7}}", "u_setpoint", "the voltage service"),
    ("name: UP-ACERO", "name: PV-HELLIN", "PV-HELLIN", "duplicate name"),
    ("name: CECORE", "name: CECOEL", "2405", "duplicate name"),
    ("base_address: 1100", "base_address: 1000", "base_address: 1000", "of 'PV-ALMANSA'"),
    ("base_address: 9000", "base_address: 1360", "1360", "overlaps p of 'FURNACE-2'"),
    ("following: 2", "following: 1", "following", "overlaps role_claim"),
    (POWER, f"{POWER}\n    addresses: {{p: 1201}}", "base_address: 1200", "overlaps p"),
    ("base_address: 9000", "base_address: 16777200", "16777200", "from 1 to 16777215"),
    ("input, address: 2,", "input, address: 1,", "address: 1,", "overlaps p at input address 1"),
    ("echo: 160", "echo: 3", "echo: 3", "overlaps u at monitored address 3"),
    ("address: 111", "address: 110", "srap_fast", "command address 110"),
    ("port: 2405", "port: 2404", "CECORE", "already used by centre 'CECOEL'"),
    ("port: 8080}", "port: 2405}", "console", "already used by centre 'CECORE'"),
    ("port: 5023", "port: 5022", "5022", "clashes with that plant's srad"),
    ("5023, unit_id: 1", "5022, unit_id: 2, framing: rtu", "rtu", "shares this connection"),
    ("port: 5021", "port: 2406", "2406", "another protocol"),
    ("profile: rtu", "profile: ppc", "2406", "is for Modbus, and this link is IEC 104"),
    ("srad: {table: coil", "q: {address: 1, type: float}\n    srad: {table: coil", "q:", "mixes"),
    ("srad: {table: coil", "srad: {table: discrete", "discrete", "read-only; use coil"),
    ("unit: kvar", "unit: kW", "q:", "kW does not fit q"),
    ("type: uint16}", "type: uint16, unit: kV}", "voltage_mode", "it has no unit"),
    ("address: 1, type: float", "address: 1, type: single", "p:", "p is a quantity"),
    ("address: 1, type: float", "address: 1, type: float, echo: 9", "p:", "only read"),
    ("address: 1, type: float", "address: 1, type: float, scale: 0", "p:", "cannot be 0"),
    ("scale: 0.01", "scale: 0", "p_limit", "cannot be 0"),
    ("[srad]", "[srad, limit]", "srad, limit", "cannot carry limit: it needs p_limit"),
    ("[srad]", "[srad, srap]", "srad, srap", "cannot carry srap"),
    ("    nominal_kv: 220\n", "", "PV-ALMANSA", "the voltage service needs it"),
    (POWER, f"{POWER}\n    srap: {{target_mw: 13}}", "target_mw", "above max_power_mw"),
    (POWER, f"{POWER}\n    cups: ES9999000000000001AA", "cups", "control letters"),
    (POWER, f"{POWER}\n    voltage: {{u_range_kv: [9, 1]}}", "u_range", "lower bound comes first"),
    (POWER, f"{POWER}\n    voltage: {{u_range_kv: [9]}}", "u_range", "too few items"),
    ("FURNACE-2]", "FURNACE-2, PV-HELLIN]", "PV-HELLIN]", "does not have the srad service"),
    ("assigned_mw: 12", "assigned_mw: 12, associated: [X]", "associated", "unknown plant 'X'"),
    (
        "programming_units:\n",
        "programming_units:\n"
        "  - {name: U, base_address: 8000, srad: {assigned_mw: 1}, plants: [FURNACE-2]}\n",
        "FURNACE-1, FURNACE-2",
        "'FURNACE-2' is already in 'U'",
    ),
    ("  role: {claim: 1, following: 2}", "", "station:", "several centres need it"),
    (MAIN, MAIN.replace("127.0.0.1", "0.0.0.0"), "CECOEL", "beyond loopback"),
    (MAIN, MAIN.replace("127.0.0.1", "0.0.0.0, allow: [a]"), "CECOEL", "must be an IP address"),
]


@pytest.mark.parametrize(("old", "new", "on_line", "said"), CASES, ids=[c[3] for c in CASES])
def test_one_mistake_is_told_once_at_its_line(tmp_path, old, new, on_line, said):
    ((line, cause),) = mistakes_in(tmp_path, example_with((old, new)))
    assert on_line in line
    assert said in cause


NO_U = ("    u: {table: input, address: 4, type: float32}\n", "")
DROOP = ("max_power_mw: 50", "max_power_mw: 50\n    voltage: {droop: true}")


@pytest.mark.parametrize(
    ("replacements", "more", "said"),
    [
        (
            [("CECORE, iec104", "CECORE, modbus"), ("9000", "40000")],
            "",
            "a Modbus centre can reach",
        ),
        ([NO_U, DROOP], "", "droop needs the signal u"),
        ([NO_U], PPS, "the meter of a PPS, needs the signal u"),
        ([("    q_setpoint: {address: 132, type: float, echo: 182}\n", "")], PPS, "q_setpoint"),
        ([("1100\n    services: [srap, limit, voltage]", "1100")], PPS, "the voltage service"),
        ([], PPS + PPS[5:].replace("N,", "M,").replace("8000", "8100"), "already in 'N'"),
        ([], PPS.replace("PV-ALMANSA", "PV-ALMANZA"), "did you mean 'PV-ALMANSA'?"),
    ],
)
def test_mistakes_between_sections(tmp_path, replacements, more, said):
    ((_, cause),) = mistakes_in(tmp_path, example_with(*replacements, more=more))
    assert said in cause


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("5023, unit_id: 1", "5022, unit_id: 2"),
        (MAIN, MAIN.replace("127.0.0.1", "0.0.0.0, allow: [192.0.2.0/24]")),
        ("127.0.0.1, port: 2405", "127.0.0.2, port: 2404"),
        ("echo: 160", "echo: 110"),
        ("name: CECORE", "name: PV-HELLIN"),
        ("console:", PPS + "console:"),
    ],
)
def test_what_looks_like_a_mistake_and_is_none(tmp_path, old, new):
    assert find_warnings(load_text(tmp_path, example_with((old, new)))) == []


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (", FURNACE-2]", "]", "in no programming unit"),
        ("assigned_mw: 12", "assigned_mw: 19", "more than the 18 MW"),
        ("profile: logger", "profile: generic-modbus", "no plant uses it"),
        ("profile: logger", "profile: huawei-smartlogger", "is unverified"),
        ("    p: {table: input, address: 0, type: float32}\n", "", "obeyed (and 1 more like it)"),
        ('scale: 0.01, unit: "%"', "scale: 0.1, unit: kW", "cannot hold the plant's maximum"),
        ("poll_s: 0.5", "poll_s: 5", "may miss a breach"),
        ("port: 2406", "port: 2405", "this gateway itself listens"),
        (MAIN, MAIN.replace("2404", "2404, allow: [0.0.0.0/0]"), "any address"),
        (MAIN, MAIN.replace("2404", "2404, tls: {certificate: a, key: b, ca: c}"), "no file"),
        (
            "programming_units:\n",
            "cluster: {name: a, node: A, etcd: ['https://127.0.0.1:2379'],"
            " tls: {certificate: a, key: b, ca: c}}\nprogramming_units:\n",
            "no file",
        ),
    ],
)
def test_warnings(tmp_path, old, new, said):
    warnings = find_warnings(load_text(tmp_path, example_with((old, new))))
    assert any(said in str(warning.cause) for warning in warnings)


@pytest.mark.parametrize("name", built_in_names())
def test_built_in_profiles_pass_the_checks_of_a_sites_own(tmp_path, name):
    signals = built_in(name).model_dump_json(include={"signals"})
    site = load_text(
        tmp_path, f"name: A\ncentres: [{{name: C, iec104: {{}}}}]\nprofiles: {signals}"
    )
    assert site.profiles["signals"] == built_in(name).signals


@pytest.mark.parametrize(("given", "unit_id"), [("", 0), ("unit_id: 7, ", 7)])
def test_a_built_in_profile_brings_its_usual_unit_id(tmp_path, given, unit_id):
    text = example_with(("unit_id: 1, profile: logger", f"{given}profile: huawei-smartlogger"))
    site = load_text(tmp_path, text)
    assert site.plants[2].link.unit_id == unit_id
    assert plant_profile(site, site.plants[2]) == built_in("huawei-smartlogger").signals


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"second_port": 2406}, "differs from that of 'A'"),
        ({"port": 2405}, "is the first address of 'B'"),
    ],
)
def test_plants_of_one_rtu_agree_on_its_second_address(keys, said):
    link = {"host": "127.0.0.1", "profile": "generic-iec104"}
    links = {"A": link | {"second_port": 2405}, "B": link | {"common_address": 2} | keys}
    plants = [
        {"name": name, "max_power_mw": 1, "base_address": 1000 * number, "iec104": each}
        for number, (name, each) in enumerate(links.items(), 1)
    ]
    site = Site(name="S", centres=[{"name": "C", "iec104": {}}], plants=plants)
    (mistake,) = check_devices(site)
    assert said in str(mistake.cause)
