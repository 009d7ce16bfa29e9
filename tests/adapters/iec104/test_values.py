import math
import struct

import pytest
from pydantic import ValidationError

from ccgd.adapters.iec104.settings import Iec104Centre, Iec104Signal
from ccgd.adapters.iec104.values import command_body, misfit

FLOAT32_12_3 = struct.unpack("f", struct.pack("f", 12.3))[0]
FLOAT32_0_7 = struct.unpack("f", struct.pack("f", 0.7))[0]


@pytest.mark.parametrize(
    ("kind", "scale", "rounding", "value", "count"),
    [
        ("scaled", 0.1, None, 1.26, 13),
        ("scaled", 0.1, "down", 1.29, 12),
        ("scaled", 0.1, "down", 0.3, 3),
        ("scaled", 0.001, "down", FLOAT32_0_7, 700),
        ("scaled", 0.001, "down", FLOAT32_12_3, 12_300),
        ("scaled", -0.1, "down", 1.29, -12),
        ("scaled", 1, None, -32_768, -32_768),
        ("normalised", 50, "down", 50, 32_767),
        ("normalised", 50, None, -50, -32_768),
    ],
)
def test_rounding(kind, scale, rounding, value, count):
    signal = Iec104Signal(address=1, type=kind, scale=scale, rounding=rounding)
    assert command_body(signal, value) == struct.pack("<hB", count, 0)


@pytest.mark.parametrize(
    ("kind", "value"),
    [
        ("scaled", 32_767.6),
        ("scaled", -32_769),
        ("scaled", math.inf),
        ("normalised", 1.001),
        ("float", 3.5e38),
        ("float", math.nan),
        ("single", 2),
        ("double", 0.5),
    ],
)
def test_a_value_that_does_not_fit_is_never_wrapped(kind, value):
    assert kind in str(misfit(Iec104Signal(address=1, type=kind), value))


@pytest.mark.parametrize("zone", ["Madrid", "Europe", "", "../etc"])
def test_an_unknown_time_zone_is_a_mistake_in_the_site(zone):
    with pytest.raises(ValidationError, match="is not a time zone"):
        Iec104Centre(time_zone=zone)
