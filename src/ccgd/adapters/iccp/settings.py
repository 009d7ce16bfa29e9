"""Site keys of an ICCP link."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ccgd.adapters.host import Host
from ccgd.adapters.iccp.layouts import Layout
from ccgd.adapters.settings import Listener, Port, Seconds, Settings
from ccgd.words import Phrase

LONGEST_NAME = 32
NAMING_KEYS = {"names", "types", "points"}
"""A change in these needs no new association."""
_NAME = re.compile(rf"[A-Za-z_$][A-Za-z0-9_$]{{0,{LONGEST_NAME - 1}}}")
_TEMPLATE_FIELD = re.compile(r"\{(owner|signal|address(:0[1-9]d?)?)}")
_AP_TITLE = re.compile(r"([01]\.[1-3]?[0-9]|2\.[0-9]{1,3})(\.[0-9]{1,9}){0,10}")


def is_name(text: str) -> bool:
    return bool(_NAME.fullmatch(text))


def _name(text: str) -> str:
    if not is_name(text):
        raise ValueError(Phrase("iccp.not_a_name", name=text))
    return text


def _table(text: str) -> str:
    if not (text.isascii() and text.isprintable() and 0 < len(text) <= LONGEST_NAME):
        raise ValueError(Phrase("iccp.not_a_table", name=text))
    return text


def _ap_title(text: str) -> str:
    arcs = re.split(r"[.,\s]+", text.strip("{} "))
    dotted = ".".join(arc.lstrip("0") or "0" for arc in arcs)
    if not (all(arcs) and _AP_TITLE.fullmatch(dotted)):
        raise ValueError(Phrase("iccp.not_a_title", text=text))
    return dotted


def _selector(text: str) -> str:
    digits = re.sub(r"^0x|[\s:]", "", text.lower())
    if not re.fullmatch(r"([0-9a-f]{2}){1,16}", digits):
        raise ValueError(Phrase("iccp.not_a_selector", text=text))
    return digits


def _template(text: str) -> str:
    rest, fields = _TEMPLATE_FIELD.subn("", text)
    if not fields or not re.fullmatch("[A-Za-z0-9_$]*", rest):
        raise ValueError(Phrase("iccp.not_a_template", text=text))
    return text


def _address(text: str) -> str:
    if not re.fullmatch("[1-9][0-9]{0,7}", text):
        raise ValueError(Phrase("iccp.not_an_address", text=text))
    return text


def _name_alone(given: Any) -> Any:
    return {"name": given} if isinstance(given, str) else given


MmsName = Annotated[str, AfterValidator(_name)]
Selector = Annotated[str, AfterValidator(_selector)]


class End(Settings):
    """One end's addresses. What is left out is not checked."""

    ap_title: Annotated[str, AfterValidator(_ap_title)] | None = Field(
        None, description="AP title, such as 1.3.9999.1"
    )
    ae_qualifier: int | None = Field(None, ge=0, le=2**31 - 1, description="AE qualifier")
    tsel: Selector | None = Field(None, description="Transport selector, in hex; 0001 in a call")
    ssel: Selector | None = Field(None, description="Session selector, in hex; 0001 in a call")
    psel: Selector | None = Field(
        None, description="Presentation selector, in hex; 00000001 in a call"
    )


class Line(Settings):
    host: Host = Field(min_length=1, description="The centre's address on this line")
    port: Port = Field(102, description="TCP port")


class Types(Settings):
    """The layout of each kind of point. An echo is a state or a value."""

    measurement: Layout = Field("RealQ", description="Of measurements")
    value: Layout = Field("RealQ", description="Of values, such as a setpoint's echo")
    state: Layout = Field("StateQ", description="Of single and double states")
    counter: Layout = Field("DiscreteQ", description="Of counters and step positions")
    switch: Layout = Field("StateQ", description="Of the centre's switches")
    setpoint: Layout = Field("RealQ", description="Of the centre's setpoints")


class NamedPoint(Settings):
    name: MmsName | None = Field(None, description="In place of the template's")
    type: Layout | None = Field(None, description="In place of that of its kind")


class IccpCentre(Listener):
    port: Port = Field(102, description="TCP port")
    call: tuple[Line, ...] = Field(
        (),
        max_length=4,
        description="Lines on which the gateway calls the centre, besides listening",
    )
    local: End = Field(End(), description="The gateway's AP title and selectors")
    remote: End = Field(End(), description="The centre's AP title and selectors")
    table: Annotated[str, AfterValidator(_table)] = Field(
        description="Bilateral table's identifier, the same at both ends"
    )
    domain: MmsName = Field(description="Domain of the gateway's points")
    remote_domain: MmsName | None = Field(
        None, description="Domain of the centre's points and table; needed with `orders: points`"
    )
    orders: Literal["points", "devices"] = Field(
        "points", description="Orders are the centre's points, or its writes to devices (block 5)"
    )
    names: Annotated[str, AfterValidator(_template)] | None = Field(
        "P{address}",
        description="Template over `{address}`, `{owner}` and `{signal}`; with null, the table "
        "has only what `points` names",
    )
    types: Types = Field(Types(), description="Layouts, by kind of point")
    points: dict[
        Annotated[str, AfterValidator(_address)],
        Annotated[NamedPoint, BeforeValidator(_name_alone)],
    ] = Field({}, description="By address, a point's name, or its `name` and `type`")
    require_table: bool = Field(
        False, description="Serve no peer that does not show its table in `remote_domain`"
    )
    require_select: bool = Field(False, description="Refuse to operate a device with no select")
    select_timeout_s: Seconds = Field(10, description="Seconds for which a select holds")
    heartbeat_s: Seconds = Field(10, description="Seconds between Identify requests")
    timeout_s: Seconds = Field(
        10, description="Seconds to wait for an association, an answer or an acknowledgement"
    )
    integrity_s: int = Field(
        60, ge=1, le=32767, description="Seconds between full reports of the centre's points"
    )
    data_set_size: int = Field(
        300, ge=1, le=1000, description="Most points in a data set defined at the centre"
    )
    max_pdu: int = Field(65000, ge=1000, le=65000, description="Octets of the largest MMS PDU")

    @model_validator(mode="after")
    def _has_a_source(self) -> Self:
        if self.orders == "points" and self.remote_domain is None:
            raise ValueError(Phrase("iccp.needs_remote_domain"))
        if self.require_table and self.remote_domain is None:
            raise ValueError(Phrase("iccp.table_needs_remote_domain"))
        return self
