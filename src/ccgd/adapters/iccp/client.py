"""The requests that a TASE.2 client makes. Each raises Malformed for an answer that is."""

from collections.abc import Sequence

from ccgd.adapters.iccp import ber, data, mms
from ccgd.adapters.iccp.association import Arrival, Association
from ccgd.adapters.iccp.ber import Malformed, integer, tlv
from ccgd.adapters.iccp.data import Value
from ccgd.adapters.iccp.mms import Name, Service


async def read(link: Association, names: Sequence[Name]) -> tuple[list[Value] | None, Arrival]:
    """No values if the request as a whole is refused."""
    body, arrived = await link.request(Service.READ, tlv(0xA1, _variables(names)))
    if body is None:
        return None, arrived
    values = data.decode_all(ber.fields(body)[0xA1])
    if len(values) != len(names):
        raise Malformed
    return values, arrived


async def write(link: Association, name: Name, value: Value) -> bool:
    body, _ = await link.request(Service.WRITE, _variables([name]), tlv(0xA0, data.encode(value)))
    return body is not None and ber.only(body)[0] == 0x81


async def define(link: Association, data_set: Name, names: Sequence[Name]) -> bool:
    """In place of any that an earlier association left under that name."""
    named = mms.object_name(data_set)
    await link.request(Service.DELETE_NAMED_VARIABLE_LIST, integer(0x80, 0), tlv(0xA1, named))
    answer = await link.request(Service.DEFINE_NAMED_VARIABLE_LIST, named, _variables(names))
    return answer.body is not None


def _variables(names: Sequence[Name]) -> bytes:
    return mms.variables(map(mms.listed, names))
