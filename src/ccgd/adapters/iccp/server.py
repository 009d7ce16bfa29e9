"""Answers the other end's requests on one association."""

from bisect import bisect_right
from collections.abc import Callable
from functools import partial

from ccgd.adapters.iccp import ber, data, mms, objects, reasons
from ccgd.adapters.iccp.association import Arrival, Association
from ccgd.adapters.iccp.ber import VISIBLE_STRING, Malformed, integer, tlv
from ccgd.adapters.iccp.data import Failure, Value
from ccgd.adapters.iccp.devices import Devices, Done
from ccgd.adapters.iccp.handler import IccpHandler
from ccgd.adapters.iccp.mms import VCC, Name, Problem, Rejection, Service, ServiceError, Variable
from ccgd.adapters.iccp.table import Entry, Table
from ccgd.adapters.iccp.transfers import Transfers
from ccgd.adapters.vocabulary import PointKind

_IDENTITY = tlv(0x80, b"ccgd-gateway") + tlv(0x81, b"ccgd-gateway") + tlv(0x82, b"TASE.2 2000-8")
_OPERATIONAL = integer(0x80, 0) + integer(0x81, 0)
_WRITTEN = tlv(0x81)
_VARIABLES, _DATA_SETS, _DOMAINS = 0, 2, 9
_SPECIFIC, _OF_DOMAIN, _OF_VCC = 0, 2, 3
_MOST_NAMES = 1000
_MOST_WRITES = 1000


class Server:
    def __init__(
        self, link: Association, table: Table, devices: Devices, handler: IccpHandler
    ) -> None:
        self.transfers = Transfers(link, table, handler.overflow)
        self._link, self._table, self._devices, self._handler = link, table, devices, handler
        self._arrived = link.arrived
        self._author = object()
        self._has_strayed = False
        self._services: dict[int, Callable[[bytes], bytes]] = {
            Service.STATUS: lambda _: _OPERATIONAL,
            Service.IDENTIFY: lambda _: _IDENTITY,
            Service.GET_NAME_LIST: self._name_list,
            Service.READ: self._read,
            Service.GET_VARIABLE_ACCESS_ATTRIBUTES: self._type_of,
            Service.DEFINE_NAMED_VARIABLE_LIST: self._define,
            Service.GET_NAMED_VARIABLE_LIST_ATTRIBUTES: self._members,
            Service.DELETE_NAMED_VARIABLE_LIST: self._delete,
        }

    def answer(self, request: mms.Request, arrived: Arrival) -> None:
        self._arrived = arrived
        try:
            if request.service == Service.WRITE:
                self._write(request)
            elif service := self._services.get(request.service):
                self._respond(request, service(request.body))
            else:
                self._link.send(mms.reject(request.invoke, Rejection.UNRECOGNIZED_SERVICE))
        except ServiceError as error:
            self._link.send(mms.error(request.invoke, error.problem))
        except Malformed:
            self._link.send(mms.reject(request.invoke, Rejection.INVALID_ARGUMENT))

    def close(self) -> None:
        self.transfers.close()
        self._devices.release(self._link)

    def _respond(self, request: mms.Request, body: bytes) -> None:
        pdu = mms.response(request.invoke, request.service, body)
        fits = len(pdu) <= self._link.agreed.pdu_size
        self._link.send(pdu if fits else mms.error(request.invoke, Problem.PDU_SIZE))

    def _check_domain(self, domain: str) -> None:
        """Another than ours is put on record, once in an association."""
        if domain not in (self._table.domain, VCC, mms.ASSOCIATION) and not self._has_strayed:
            self._has_strayed = True
            why = reasons.WrongDomain(domain, self._table.domain)
            self._handler.turned_away(self._link.host, why)

    # Variables

    def _read(self, body: bytes) -> bytes:
        found = ber.fields(body)
        subject = mms.read_subject(ber.only(found[0xA1]))
        if isinstance(subject, Name):
            values = [member.packed() for member in self._table.members_of(subject)]
        else:
            values = [self._packed(variable) for variable in subject]
        repeated = tlv(0xA0, found[0xA1]) if found.number(0x80, 0) else b""
        return repeated + tlv(0xA1, *values)

    def _packed(self, variable: Variable) -> bytes:
        if variable.part is not None:
            return data.encode(Failure.ACCESS_UNSUPPORTED)
        member = self._table.member(variable.name)
        return member.packed() if member else data.encode(self._value(variable.name))

    def _value(self, name: Name) -> Value:
        """Of what no data set may hold, mostly since reading it does something."""
        domain = self._table.domain
        if name == (domain, objects.NEXT_TRANSFER_SET):
            return self.transfers.hand_out()
        if name.domain == domain and name.item in self.transfers.settings:
            return self.transfers.settings[name.item].to_value()
        if device := self._selected_by(name):
            return self._devices.select(self._link, device, self._arrived)
        if self._table.device(name) or name == (domain, objects.ACKNOWLEDGEMENT):
            return Failure.ACCESS_DENIED
        self._check_domain(name.domain)
        return Failure.NON_EXISTENT

    def _selected_by(self, name: Name) -> Entry | None:
        item = name.item.removesuffix(objects.SELECT_SUFFIX)
        return self._table.device(Name(name.domain, item)) if item != name.item else None

    def _type_of(self, body: bytes) -> bytes:
        name, example = mms.read_name(ber.only(ber.fields(body)[0xA0])), None
        if name.domain == self._table.domain:
            example = self._example(name.item)
        if member := self._table.member(name):
            described = member.described()
        elif device := self._table.device(name):
            described = data.describe(0 if device.kind is PointKind.SWITCH else 0.0)
        elif example or self._selected_by(name):
            described = data.describe(example or 0)
        else:
            raise ServiceError(Problem.OBJECT_NON_EXISTENT)
        return integer(0x80, False) + tlv(0xA2, described)

    def _example(self, item: str) -> Value | None:
        if item in (objects.NEXT_TRANSFER_SET, objects.ACKNOWLEDGEMENT):
            return objects.name_value(Name(VCC, ""))
        return objects.Transfer().to_value() if item in self.transfers.settings else None

    def _write(self, request: mms.Request) -> None:
        """It is answered once each of its orders has been accepted or refused."""
        subject, (_, encoded) = ber.exactly(request.body, 2)
        variables, values = mms.read_subject(subject), data.decode_all(encoded)
        if isinstance(variables, Name):
            raise ServiceError(Problem.OBJECT_ACCESS_DENIED)
        if len(variables) != len(values) or not 0 < len(values) <= _MOST_WRITES:
            raise Malformed
        results: dict[int, bytes] = {}

        def done(place: int, failure: Failure | None) -> None:
            results[place] = _WRITTEN if failure is None else data.encode(failure)
            if len(results) == len(values):
                self._respond(request, b"".join(results[n] for n in range(len(values))))

        for place, (variable, value) in enumerate(zip(variables, values, strict=True)):
            self._write_one(variable, value, partial(done, place))

    def _write_one(self, variable: Variable, value: Value, done: Done) -> None:
        name, table, link = variable.name, self._table, self._link
        item, _, component = name.item.partition("$")
        if name.domain == table.domain and item in self.transfers.settings:
            done(self.transfers.write(item, component or variable.part, value))
        elif variable.part is None and (device := table.device(name)):
            self._devices.operate(link, device, value, self._arrived, done)
        elif name == (table.domain, objects.ACKNOWLEDGEMENT):
            self.transfers.acknowledge([value])
            done(None)
        else:
            number = float(value) if isinstance(value, int | float) else None
            order = table.orders.get(name.item) if link.settings.orders == "points" else None
            if order:
                why = reasons.OrdersArePoints(str(name))
                self._handler.refused(order.address, number, why, link.peer)
            elif name.domain != mms.ASSOCIATION:  # Some clients try their maker's own names there.
                self._handler.refused(None, number, reasons.NotADevice(str(name)), link.peer)
            done(Failure.ACCESS_DENIED if table.member(name) else Failure.NON_EXISTENT)

    # Names

    def _name_list(self, body: bytes) -> bytes:
        found, table = ber.fields(body), self._table
        kind, (scope, named) = ber.to_int(ber.only(found[0xA0])[1]), ber.only(found[0xA1])
        domain = {0x80: VCC, 0x81: mms.identifier(named)}.get(scope, mms.ASSOCIATION)
        if domain not in (VCC, mms.ASSOCIATION, table.domain):
            self._check_domain(domain)
            raise ServiceError(Problem.OBJECT_NON_EXISTENT)
        names: list[str] = []
        if kind == _VARIABLES and domain != mms.ASSOCIATION:
            names = table.names(domain)
        elif kind == _DATA_SETS:
            names = sorted(name.item for name in table.data_sets if name.domain == domain)
        elif kind == _DOMAINS and domain == VCC:
            names = [table.domain]
        first = bisect_right(names, mms.identifier(found[0x82])) if 0x82 in found else 0
        page, room = [], self._link.agreed.pdu_size - mms.OVERHEAD
        for name in names[first : first + _MOST_NAMES]:
            if (room := room - len(name) - 2) < 0:
                break
            page.append(tlv(VISIBLE_STRING, name.encode("latin-1")))
        return tlv(0xA0, *page) + integer(0x81, first + len(page) < len(names))

    # Data sets

    def _define(self, body: bytes) -> bytes:
        name, (_, listed) = ber.exactly(body, 2)
        data_set, variables = mms.read_name(name), mms.read_variables(listed)
        for domain in {data_set.domain, *(each.name.domain for each in variables)}:
            self._check_domain(domain)
        self._table.define_data_set(data_set, variables, self._author)
        return b""

    def _members(self, body: bytes) -> bytes:
        members = self._table.members_of(mms.read_name(ber.only(body)))
        return integer(0x80, True) + tlv(0xA1, *(member.listed for member in members))

    def _delete(self, body: bytes) -> bytes:
        """One that a transfer set of this association is reporting is matched, and not deleted."""
        found, data_sets = ber.fields(body), self._table.data_sets
        scope = found.number(0x80, _SPECIFIC)
        if scope == _SPECIFIC:
            asked = dict.fromkeys(map(mms.read_name, ber.split(found[0xA1])))
            if not (matched := [name for name in asked if name in data_sets]):
                raise ServiceError(Problem.OBJECT_UNDEFINED)
        else:
            domain = mms.identifier(found[0x82]) if scope == _OF_DOMAIN else VCC
            is_known = scope in (_OF_DOMAIN, _OF_VCC)
            matched = [name for name in data_sets if is_known and name.domain == domain]
        in_use = self.transfers.data_sets_in_use()
        deleted = [data_sets.pop(name) for name in matched if name not in in_use]
        return integer(0x80, len(matched)) + integer(0x81, len(deleted))
