import math
import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from ccgd.adapters.modbus import values
from ccgd.adapters.modbus.blocks import Block
from ccgd.adapters.modbus.reading import plan_batches
from ccgd.adapters.modbus.settings import ModbusPlant
from ccgd.adapters.modbus.span import Span
from tests.support.modbus_links import register


def holding(kind, **more):
    return register("holding", 0, kind, **more)


def as_float32(value):
    return struct.unpack("f", struct.pack("f", value))[0]


@pytest.mark.parametrize(
    ("kind", "order", "value", "words"),
    [
        ("bool", "big", 1, "0001"),
        ("int16", "little", -2, "fffe"),
        ("uint16", "big", 65534, "fffe"),
        ("int32", "big", -70000, "fffe ee90"),
        ("uint32", "little", 0x12345678, "5678 1234"),
        ("int64", "little", -2, "fffe ffff ffff ffff"),
        ("uint64", "big", 0x1_0002_0003, "0000 0001 0002 0003"),
        ("float32", "little", 42.5, "0000 422a"),
        ("float64", "big", 42.5, "4045 4000 0000 0000"),
    ],
)
def test_every_type_both_ways(kind, order, value, words):
    place = holding(kind, word_order=order)
    assert values.encode(place, value) == bytes.fromhex(words)
    assert values.decode(place, bytes.fromhex(words)) == value


@pytest.mark.parametrize(
    ("value", "scale", "rounding", "raw"),
    [
        (45, 0.005, "down", 9000),
        (0.3, 0.1, "down", 3),
        (as_float32(12.7), 0.1, "down", 127),
        (12.79, 0.1, "down", 127),
        (12.79, -0.1, "down", -127),
        (12.79, 0.1, None, 128),
        (-12.79, 0.1, "nearest", -128),
    ],
)
def test_rounding(value, scale, rounding, raw):
    words = values.encode(holding("int16", scale=scale, rounding=rounding), value)
    assert values.unpack(words, "int16") == raw


@pytest.mark.parametrize(
    ("kind", "value"),
    [("uint16", 65536), ("uint16", -1), ("int16", 32768), ("float32", 1e39), ("bool", 2)],
)
def test_a_value_that_does_not_fit_is_refused(kind, value):
    with pytest.raises(ValueError, match=f"does not fit the {kind} at holding 0"):
        values.encode(holding(kind), value)


@given(st.sampled_from(["int16", "uint16", "int32", "uint32", "int64", "uint64"]), st.floats())
def test_nothing_wraps(kind, value):
    place = holding(kind, scale=0.01)
    try:
        words = values.encode(place, value)
    except ValueError:
        assert not 0 <= value <= 327
    else:
        assert math.isclose(values.unpack(words, kind) * 0.01, value, abs_tol=0.0051)


def test_the_mark_for_no_value_is_neither_read_nor_written():
    place = holding("uint16", no_value=0xFFFF)
    with pytest.raises(ValueError, match="no value"):
        values.decode(place, b"\xff\xff")
    with pytest.raises(ValueError, match="does not fit"):
        values.encode(place, 0xFFFF)


@pytest.mark.parametrize(
    ("kind", "words"),
    [
        ("int16", "8000"),
        ("int16", "7fff"),
        ("uint16", "ffff"),
        ("int32", "7fff ffff"),
        ("int32", "8000 0000"),
        ("uint32", "ffff ffff"),
        ("uint64", "ffff ffff ffff ffff"),
        ("int64", "8000 0000 0000 0000"),
        ("float32", "7fc0 0000"),
        ("float32", "7f7f ffff"),
    ],
)
def test_the_usual_markers_are_no_value_whatever_the_scale(kind, words):
    with pytest.raises(values.Unusable):
        values.decode(holding(kind, scale=1e-9), bytes.fromhex(words))


def test_a_misfit_is_judged_only_where_the_scale_is_known():
    assert values.misfit(holding("uint16"), 65) is None
    assert values.misfit(holding("uint16"), -1).code == "does_not_fit_register"
    assert values.misfit(register("input", 0), 1).code == "table_not_writable"
    assert values.misfit(holding("uint16", scale_factor=9), 1e6) is None
    assert values.misfit(holding("uint16", sunspec="704.WMaxLimPct"), 1e6) is None
    assert values.misfit(holding("uint16", scale_factor=9), 1e6, factor=10)


def test_blocks_cross_neither_holes_nor_tables_nor_the_size_limit():
    spans = [Span("input", at, 2) for at in (0, 2, 4, 7)] + [Span("holding", 6, 1)]

    def blocks(max_block, max_hole):
        batches = plan_batches({span: [Block([span])] for span in spans}, max_block, max_hole)
        return sorted(str(batch.blocks[0].span) for batch in batches)

    assert blocks(125, 0) == ["holding 6", "input 0-5", "input 7-8"]
    assert blocks(125, 1) == ["holding 6", "input 0-8"]
    assert blocks(5, 1) == ["holding 6", "input 0-3", "input 4-8"]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: register("coil", 0), "must be bool"),
        (lambda: register("input", 65535), "runs past"),
        (lambda: holding("int16", sunspec="701.Watts"), "no numeric point '701.Watts'"),
        (lambda: holding("int16", enable={"table": "coil", "address": 0, "value": 2}), "0 or 1"),
        (lambda: ModbusPlant(profile="x"), "either host or serial"),
        (lambda: ModbusPlant(profile="x", host="h", framing="rtu", unit_id=0), "broadcast"),
    ],
)
def test_impossible_settings_are_refused(make, cause):
    with pytest.raises(ValidationError, match=cause):
        make()
