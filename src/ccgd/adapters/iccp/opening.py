"""How an association is opened, by either end: each layer's request, check and answer."""

from collections.abc import Generator
from typing import NamedTuple, cast

from ccgd.adapters.iccp import acse, mms, presentation, reasons, session, transport
from ccgd.adapters.iccp.acse import Diagnostic, Title
from ccgd.adapters.iccp.ber import Malformed
from ccgd.adapters.iccp.reasons import PeerError
from ccgd.adapters.iccp.settings import End, IccpCentre
from ccgd.adapters.iccp.transport import Unit, segments
from ccgd.reason import Reason

_SELECTORS = {"tsel": "0001", "ssel": "0001", "psel": "00000001"}
_KEYS_AT_FAULT: dict[int, str] = {
    Diagnostic.CALLING_AP_TITLE: "local.ap_title",
    Diagnostic.CALLING_AE_QUALIFIER: "local.ae_qualifier",
    Diagnostic.CALLED_AP_TITLE: "remote.ap_title",
    Diagnostic.CALLED_AE_QUALIFIER: "remote.ae_qualifier",
}


class Agreement(NamedTuple):
    tpdu_size: int
    contexts: presentation.Contexts
    pdu_size: int
    outstanding: int
    """How many requests we may leave unanswered."""
    acceptance: bytes = b""
    """The last frames to send."""


Opening = Generator[bytes, Unit, Agreement]
"""Yields the frames to send, and is sent each unit that comes. Raises PeerError or Malformed."""


def answer(settings: IccpCentre) -> Opening:
    unit = yield b""
    if unit.code != transport.CONNECT:
        raise Malformed
    call = transport.read_connect(unit.body)
    if why := _wrong_selectors(settings, "tsel", call.calling, call.called):
        raise PeerError(why, transport.refusal(call))
    spdu = session.read((yield transport.confirmation(call)).body)
    if spdu.kind != session.CONNECT:
        raise Malformed

    def refused(why: Reason, data: bytes | None) -> PeerError:
        return PeerError(why, segments(session.refuse(data), call.size))

    if why := _wrong_selectors(settings, "ssel", spdu.calling, spdu.called):
        raise refused(why, None)
    asked = presentation.read_connect(spdu.data)
    if why := _wrong_selectors(settings, "psel", asked.calling, asked.called):
        raise refused(why, presentation.refuse(asked, None))
    request = acse.read_request(asked.data)
    terms = mms.agree(request.data, mms.INITIATE, mms.Terms(settings.max_pdu))
    context = request.context if request.context in acse.CONTEXTS else acse.CONTEXTS[0]
    if objection := _objection(settings, request, terms):
        diagnostic, why = objection
        refusal = acse.Response(False, diagnostic, Title(), b"")
        data = acse.response(refusal, context, asked.contexts.mms)
        raise refused(why, presentation.refuse(asked, data))
    response = acse.Response(True, 0, request.called, mms.initiate(mms.INITIATED, terms))
    data = presentation.accept(asked, acse.response(response, context, asked.contexts.mms))
    frames = segments(session.accept(spdu.called, data), call.size)
    return Agreement(call.size, asked.contexts, terms.pdu_size, terms.outstanding_called, frames)


def call(settings: IccpCentre) -> Opening:
    def selectors(key: str) -> tuple[bytes, bytes]:
        ours, theirs = (getattr(end, key) for end in (settings.local, settings.remote))
        return bytes.fromhex(ours or _SELECTORS[key]), bytes.fromhex(theirs or _SELECTORS[key])

    unit = yield transport.request(*selectors("tsel"))
    if unit.code == transport.DISCONNECT:
        raise PeerError(reasons.CallRefused("local.tsel, remote.tsel"))
    if unit.code != transport.CONFIRM:
        raise Malformed
    size, contexts = transport.read_connect(unit.body).size, presentation.Contexts()
    ours = mms.Terms(settings.max_pdu)
    titles = _title(settings.local), _title(settings.remote)
    request = acse.Request(acse.CONTEXTS[0], *titles, mms.initiate(mms.INITIATE, ours))
    data = presentation.connect(*selectors("psel"), acse.request(request, contexts.mms))
    unit = yield segments(session.connect(*selectors("ssel"), data), size)
    spdu = session.read(unit.body) if unit.code == transport.DATA else None
    if spdu is None or spdu.kind not in (session.ACCEPT, session.REFUSE):
        raise PeerError(reasons.CallRefused("local, remote"))
    if not spdu.data:
        raise PeerError(reasons.CallRefused("local.ssel, remote.ssel"))
    if (carried := presentation.read_answer(spdu.data)) is None:
        raise PeerError(reasons.CallRefused("local.psel, remote.psel"))
    response = acse.read_response(carried)
    if not response.accepted:
        keys = _KEYS_AT_FAULT.get(response.diagnostic, "local, remote")
        raise PeerError(reasons.CallRefused(keys))
    # An answer need not say who gives it.
    if response.responding.ap_title and (
        why := _differs("remote.ap_title", response.responding.ap_title, settings.remote.ap_title)
    ):
        raise PeerError(why)
    terms = mms.agree(response.data, mms.INITIATED, ours)
    if terms.pdu_size < mms.SMALLEST_PDU:
        raise PeerError(reasons.PduSizeTooSmall(terms.pdu_size, mms.SMALLEST_PDU))
    return Agreement(size, contexts, terms.pdu_size, terms.outstanding_calling)


def specimen() -> list[bytes]:
    """The frames of a usual opening, from the caller and the called in turn."""

    def unit(frames: bytes) -> Unit:
        reader = transport.Reader(len(frames))
        reader.feed(frames)
        return cast(Unit, reader.next_unit())

    settings = IccpCentre(table="-", domain="_", orders="devices")
    caller, called = call(settings), answer(settings)
    next(called)
    frames = [next(caller)]
    try:
        for end in (called, caller, called):
            frames.append(end.send(unit(frames[-1])))
    except StopIteration as agreed:
        frames.append(agreed.value.acceptance)
    return frames


def _title(end: End) -> Title:
    return Title(end.ap_title, end.ae_qualifier)


def _objection(
    settings: IccpCentre, request: acse.Request, terms: mms.Terms
) -> tuple[Diagnostic, Reason] | None:
    if request.context not in acse.CONTEXTS:
        return Diagnostic.APPLICATION_CONTEXT, reasons.WrongApplicationContext(request.context)
    for diagnostic, key, given, expected in zip(
        _KEYS_AT_FAULT,
        ("remote.ap_title", "remote.ae_qualifier", "local.ap_title", "local.ae_qualifier"),
        (*request.calling, *request.called),
        (*_title(settings.remote), *_title(settings.local)),
        strict=True,
    ):
        if why := _differs(key, given, expected):
            return Diagnostic(diagnostic), why
    if terms.pdu_size < mms.SMALLEST_PDU:
        return Diagnostic.NO_REASON_GIVEN, reasons.PduSizeTooSmall(terms.pdu_size, mms.SMALLEST_PDU)
    return None


def _wrong_selectors(
    settings: IccpCentre, key: str, calling: bytes | None, called: bytes | None
) -> Reason | None:
    """Some stacks pad a selector with zeros before it, which therefore do not count."""
    for side, end, given in (
        ("remote", settings.remote, calling),
        ("local", settings.local, called),
    ):
        expected, digits = getattr(end, key), given.hex() if given else None
        if expected and (digits is None or digits.lstrip("0") != expected.lstrip("0")):
            return _differs(f"{side}.{key}", digits, expected)
    return None


def _differs(key: str, given: object, expected: object) -> Reason | None:
    if expected is None or given == expected:
        return None
    return reasons.WrongAddress(key, "–" if given is None else str(given), str(expected))
