"""A message in one line, for `ccgd trace`."""

from contextlib import suppress

from ccgd.adapters.iccp import acse, ber, data, mms, presentation, session, transport
from ccgd.adapters.iccp.ber import Malformed
from ccgd.adapters.iccp.data import Bits, Failure, Other, Value
from ccgd.adapters.iccp.mms import Name, Service

_MOST_SHOWN = 8
_TRANSPORT = {
    transport.CONNECT: "COTP CR",
    transport.CONFIRM: "COTP CC",
    transport.DISCONNECT: "COTP DR",
    transport.ERROR: "COTP ER",
}
_SESSION = {
    session.CONNECT: "A-ASSOCIATE request",
    session.ACCEPT: "A-ASSOCIATE accepted",
    session.REFUSE: "A-ASSOCIATE refused",
    session.FINISH: "A-RELEASE request",
    session.DISCONNECT: "A-RELEASE response",
    session.ABORT: "A-ABORT",
}
_SERVICES: dict[int, str] = {each: each.name.title().replace("_", "") for each in Service}
_PROBLEMS = {each.value: each.name for each in mms.Problem}
_REJECTIONS = {each.value: each.name for each in mms.Rejection}
_OTHERS = {0x8B: "Conclude", 0x8C: "Conclude response"}


def describe(frames: bytes) -> str:
    """Of the frames of one message, whatever they hold."""
    reader = transport.Reader(len(frames))
    reader.feed(frames)
    with suppress(Malformed):
        if unit := reader.next_unit():
            return _of_session(unit.body) if unit.code == transport.DATA else _of_transport(unit)
    return f"? {len(frames)} octets"


def _of_transport(unit: transport.Unit) -> str:
    title = _TRANSPORT.get(unit.code, f"COTP {unit.code:#x}")
    if unit.code not in (transport.CONNECT, transport.CONFIRM):
        return title
    call = transport.read_connect(unit.body)
    return f"{title} tsel {_way(call.calling, call.called)}, TPDU {call.size}"


def _of_session(message: bytes) -> str:
    spdu = session.read(message)
    if spdu.kind == session.DATA:
        return "; ".join(_of_mms(mms.read(pdu)) for _, pdu in presentation.unwrap(spdu.data))
    title = _SESSION.get(spdu.kind, f"SPDU {spdu.kind}")
    if spdu.kind != session.CONNECT:
        return title
    asked = presentation.read_connect(spdu.data)
    request = acse.read_request(asked.data)
    ends = (f"{name or '-'} ({'-' if number is None else number})" for name, number in request[1:3])
    selectors = f"ssel {_way(spdu.calling, spdu.called)}, psel {_way(asked.calling, asked.called)}"
    return f"{title} {' > '.join(ends)}, {selectors}, context {request.context}"


def _way(calling: bytes | None, called: bytes | None) -> str:
    return " > ".join(each.hex() if each else "-" for each in (calling, called))


def _of_mms(pdu: mms.Pdu) -> str:
    match pdu:
        case mms.Report():
            return f"InformationReport {_assigned(pdu.subject, data.decode_all(pdu.values))}"
        case mms.Refused():
            causes = _REJECTIONS if pdu.is_reject else _PROBLEMS
            cause = _worded(causes.get(pdu.cause, "{}.{}".format(*pdu.cause)))
            return f"{'Reject' if pdu.is_reject else 'Error'} #{pdu.invoke} {cause}"
        case mms.Unconfirmed():
            return _OTHERS.get(pdu.tag, f"MMS {pdu.tag:#x}")
    title = _SERVICES.get(pdu.service, f"Service {pdu.service}")
    if isinstance(pdu, mms.Request):
        return f"{title} #{pdu.invoke} {_of_request(pdu)}".rstrip()
    return f"{title} response #{pdu.invoke} {_of_response(pdu)}".rstrip()


def _of_request(request: mms.Request) -> str:
    match request.service:
        case Service.READ:
            return _subject(mms.read_subject(ber.only(ber.fields(request.body)[0xA1])))
        case Service.WRITE:
            subject, (_, values) = ber.exactly(request.body, 2)
            return _assigned(mms.read_subject(subject), data.decode_all(values))
        case Service.DEFINE_NAMED_VARIABLE_LIST:
            name, (_, members) = ber.exactly(request.body, 2)
            return f"{mms.read_name(name)}: {_subject(mms.read_variables(members))}"
        case Service.DELETE_NAMED_VARIABLE_LIST:
            names = ber.split(ber.fields(request.body).get(0xA1, b""))
            return _some([str(mms.read_name(name)) for name in names])
    return ""


def _of_response(response: mms.Response) -> str:
    if response.service == Service.READ:
        return _some([_value(each) for each in data.decode_all(ber.fields(response.body)[0xA1])])
    if response.service == Service.WRITE:
        results = data.decode_all(response.body)
        return _some([_value(each) if isinstance(each, Failure) else "success" for each in results])
    return ""


def _subject(subject: Name | list[mms.Variable]) -> str:
    return str(subject) if isinstance(subject, Name) else _some([str(v.name) for v in subject])


def _assigned(subject: Name | list[mms.Variable], values: list[Value]) -> str:
    if isinstance(subject, Name):
        return f"{subject}: {_some([_value(each) for each in values])}"
    return _some([f"{v.name}={_value(each)}" for v, each in zip(subject, values, strict=False)])


def _value(value: Value) -> str:
    match value:
        case Failure():
            return _worded(value.name)
        case float():
            return f"{value:.7g}"
        case Bits():
            return f"0x{value.octets.hex()}"
        case Other():
            return f"[{value.tag:#x}]"
        case list():
            return f"{{{' '.join(map(_value, value))}}}"
    return repr(value)


def _worded(name: str) -> str:
    return name.lower().replace("_", "-")


def _some(parts: list[str]) -> str:
    more = f" (+{len(parts) - _MOST_SHOWN})" if len(parts) > _MOST_SHOWN else ""
    return ", ".join(parts[:_MOST_SHOWN]) + more
