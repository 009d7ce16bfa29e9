"""A TASE.2 centre on hat-drivers' MMS, in both roles. It shares no code with the product.

Values are plain: a list is a structure, and a string of bits is `Bits`.
"""

from contextlib import suppress
from typing import NamedTuple

from hat.drivers import mms, net

from tests.support.tools import HOST

LINK = {"host": HOST, "table": "BLT_1", "domain": "CCGD", "remote_domain": "TSO"}
INTERVAL, INTEGRITY, CHANGE = 0x80, 0x40, 0x20
OFF, ON, SUSPECT, NOT_VALID = 0x40, 0x80, 0x20, 0x30
Failure = mms.DataAccessError


class Bits(NamedTuple):
    octet: int
    size: int = 8


class Report(NamedTuple):
    by_data_set: bool
    values: dict


def to_data(value):
    if isinstance(value, Bits):
        return mms.BitStringData([bool(value.octet << n & 0x80) for n in range(value.size)])
    if isinstance(value, list):
        return mms.StructureData([to_data(each) for each in value])
    kinds = {
        bool: mms.BooleanData,
        int: mms.IntegerData,
        float: mms.FloatingPointData,
        str: mms.VisibleStringData,
    }
    return kinds[type(value)](value) if type(value) in kinds else value


def plain(data):
    if isinstance(data, mms.BitStringData):
        bits = list(data.value)
        return Bits(sum(bit << 7 - n for n, bit in enumerate(bits[:8])), len(bits))
    if isinstance(data, mms.StructureData):
        return [plain(each) for each in data.elements]
    return data if isinstance(data, Failure) else data.value


def name(text, domain="CCGD"):
    """`item`, `domain/item`, or `/item` in VCC scope."""
    scope, slash, item = text.rpartition("/")
    if slash and not scope:
        return mms.VmdSpecificObjectName(item)
    return mms.DomainSpecificObjectName(scope or domain, item)


def variables(names, domain="CCGD"):
    return [mms.NameVariableSpecification(name(each, domain)) for each in names]


class Centre:
    def __init__(self, served=(), table="BLT_1", domain="TSO", edition=2000, blocks=0xC0):
        self.served, self.domain = dict(served), domain
        self.standard = {
            name("Bilateral_Table_ID", domain): table,
            name("/TASE2_Version"): [edition, 8],
            name("/Supported_Features"): Bits(blocks, 12),
        }
        self.reports, self.points, self.requests = [], {}, []
        self.transfers, self.its_sets, self.own_sets = {}, {}, {}
        self.refuses_data_sets = False
        self.connection = None

    @property
    def callbacks(self):
        return {"request_cb": self._answer, "unconfirmed_cb": self._take}

    async def connect(self, port, **options):
        address = net.TcpAddress(HOST, port)
        self.connection = await mms.connect(address, **self.callbacks, **options)
        return self

    async def close(self):
        with suppress(ConnectionError):
            await self.connection.async_close()

    # As a client

    async def ask(self, request):
        return await self.connection.send_confirmed(request)

    async def read(self, *names):
        return [plain(each) for each in (await self.ask(mms.ReadRequest(variables(names)))).results]

    async def write(self, item, value):
        return (await self.ask(mms.WriteRequest(variables([item]), [to_data(value)]))).results[0]

    async def define(self, data_set, names):
        self.its_sets[data_set] = names
        return await self.ask(mms.DefineNamedVariableListRequest(name(data_set), variables(names)))

    async def start(self, data_set, conditions, interval=0, integrity=0, **keys):
        """Returns the transfer set's name."""
        ((_, _, item),) = await self.read("Next_DSTransfer_Set")
        times = [keys.get("start", 0), interval, 0, keys.get("buffer", 0), integrity]
        switches = [False, keys.get("critical", False), bool(conditions & CHANGE)]
        switches += [] if keys.get("edition") == 1996 else [keys.get("all_changes", False)]
        fields = [[1, "CCGD", data_set], *times, Bits(conditions, 5), *switches, True, 0]
        assert await self.write(item, fields) is None
        return item

    async def tell(self, values, domain):
        data = [to_data(value) for _, value in values]
        names = variables([item for item, _ in values], domain)
        await self.connection.send_unconfirmed(mms.InformationReportUnconfirmed(names, data))

    def _take(self, _, report):
        by_data_set = isinstance(report.specification, mms.DomainSpecificObjectName)
        if by_data_set:
            names = self.its_sets[report.specification.item_id]
        else:
            names = [each.name.item_id for each in report.specification]
        values = dict(zip(names, map(plain, report.data), strict=True))
        self.reports.append(Report(by_data_set, values))
        self.points |= values

    # As a server

    @property
    def is_followed(self):
        return any(self.transfers.values())

    async def change(self, **values):
        self.served |= values
        await self.tell(list(values.items()), self.domain)

    def _value(self, asked):
        if asked in self.standard:
            return to_data(self.standard[asked])
        if asked == name("Next_DSTransfer_Set", self.domain):
            self.transfers[item := f"TS{len(self.transfers)}"] = None
            return to_data([1, self.domain, item])
        if getattr(asked, "domain_id", None) == self.domain and asked.item_id in self.served:
            return to_data(self.served[asked.item_id])
        return Failure.OBJECT_NON_EXISTENT

    def _answer(self, _, request):
        self.requests.append(request)
        match request:
            case mms.ReadRequest():
                return mms.ReadResponse([self._value(each.name) for each in request.value])
            case mms.DefineNamedVariableListRequest() if not self.refuses_data_sets:
                self.own_sets[request.name] = [each.name.item_id for each in request.specification]
                return mms.DefineNamedVariableListResponse()
            case mms.WriteRequest():
                self.transfers[request.specification[0].name.item_id] = plain(request.data[0])
                return mms.WriteResponse([None])
            case mms.IdentifyRequest():
                return mms.IdentifyResponse("hat", "test", "1", None)
        return mms.DefinitionError.OBJECT_UNDEFINED
