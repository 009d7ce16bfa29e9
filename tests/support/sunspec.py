"""Fills a Modbus unit with a SunSpec map that pysunspec2 itself lays out."""

import struct

from sunspec2.device import Model

METER = {"W": 4250, "W_SF": 4, "Var": -325, "Var_SF": 4, "LLV": 22050, "V_SF": 1}
CONTROLS = {"WMaxLimPct_SF": -1, "WMaxLimPctRvrtTms": 60, "VarSet_SF": 3}


def load_models(unit, models, base=40000):
    """`models` gives raw values by point, by model. Returns each point's address as `701.W`."""
    data, addresses = b"SunS", {}
    for number, raws in models.items():
        model = Model(number)
        for name, point in model.points.items():
            addresses[f"{number}.{name}"] = base + len(data) // 2 + point.offset
            if name in raws:
                point.value = raws[name]
        words = bytes(model.get_mb())
        data += struct.pack(">HH", number, len(words) // 2 - 2) + words[4:]
    data += b"\xff\xff\0\0"
    unit.set_words("holding", base, *struct.unpack(f">{len(data) // 2}H", data))
    return addresses
