"""A frame of any protocol in one line of English."""

from ccgd.adapters.iccp.describe import describe as describe_iccp
from ccgd.adapters.iec104.describe import describe as describe_iec104
from ccgd.adapters.modbus.describe import describe as describe_modbus


def describe_frame(protocol: str, side: str, sent: bool, data: bytes) -> str:
    """`side` is `plant` or `centre`: who is at the link's other end."""
    if protocol == "iec104":
        return describe_iec104(data)
    if protocol == "iccp":
        return describe_iccp(data)
    is_request = sent == (side == "plant")
    return describe_modbus(data, is_request, rtu=protocol == "modbus-rtu")
