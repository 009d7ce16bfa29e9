"""What each route takes, in its query or its body."""

from datetime import datetime
from typing import Annotated, Any, Literal, TypeVar

from aiohttp import web
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from ccgd.gateway.console.answers import Refused
from ccgd.gateway.console.users import LONGEST_NAME, LONGEST_PASSWORD
from ccgd.gateway.events import Declared, Kind, Participation, Resolution
from ccgd.tables.times import MADRID, to_us
from ccgd.words import Phrase, phrase_of

_YEARS = range(1970, 3000)


def _microseconds(text: Any) -> int:
    try:
        moment = datetime.fromisoformat(text)
        if moment.year not in _YEARS:
            raise ValueError
    except (ValueError, TypeError):
        raise ValueError(Phrase("api.iso_time")) from None
    if moment.tzinfo is None:
        moment = moment.replace(tzinfo=MADRID)
        if moment.utcoffset() != moment.replace(fold=1).utcoffset():
            raise ValueError(Phrase("api.changing_clock"))
    return to_us(moment)


Time = Annotated[int, BeforeValidator(_microseconds)]
"""Madrid's, unless it has an offset."""
Text = Annotated[str, Field(min_length=1, max_length=200)]
Language = Literal["es", "en"]


class Request(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, defer_build=True)


class Named(Request):
    plant: Text


class Period(Request):
    start_us: Time | None = Field(None, alias="from")
    end_us: Time | None = Field(None, alias="to")


class History(Named, Period):
    signal: Text | None = None
    own: bool = True


class Frames(Request):
    link: Text
    side: Literal["plant", "centre"] | None = None


class Filters(Period):
    plant: Text | None = None
    kinds: Annotated[list[Kind], BeforeValidator(lambda text: text.split(","))] = Field(
        [], alias="kind"
    )
    order: Text | None = None
    text: Text | None = None


class Events(Filters):
    before_seq: int | None = Field(None, alias="before", ge=0, lt=2**63)
    after_seq: int = Field(0, alias="after", ge=0, lt=2**62)
    limit: int = Field(100, ge=1, le=1000)


class Export(Filters):
    format: Literal["xlsx", "csv", "jsonl"] = "xlsx"
    lang: Language = "es"


class Compliance(Period):
    subject: Text
    format: Literal["json", "xlsx"] = "json"
    lang: Language = "es"


class Measurements(Named, Period):
    minutes: Annotated[Literal[0, 1, 5, 15, 60], BeforeValidator(int)] = 0
    format: Literal["xlsx", "csv"] = "xlsx"
    lang: Language = "es"


class Activations(Period):
    plant: Text | None = None
    before: int | None = Field(None, ge=0, lt=2**63)
    limit: int = Field(50, ge=1, le=200)
    format: Literal["json", "xlsx"] = "json"
    lang: Language = "es"


class Activation(Request):
    order: Text
    width: int = Field(720, ge=240, le=2000)
    format: Literal["json", "pdf", "zip"] = "json"
    lang: Language = "es"


class Audit(Request):
    month: str = Field(pattern=r"^2[0-9]{3}-(0[1-9]|1[0-2])$")
    again: bool = False
    format: Literal["json", "pdf", "xlsx"] = "json"
    lang: Language = "es"


class Call(Request):
    test: Text
    step: Text
    remark: str | None = None
    problem: bool = Field(False, strict=True)


class Login(Request):
    name: str = Field(max_length=LONGEST_NAME)
    password: str = Field(max_length=LONGEST_PASSWORD)


class Acknowledge(Request):
    alarms: list[Text] = Field(min_length=1)


class Shelve(Acknowledge):
    minutes: float = Field(strict=True)
    reason: str = ""


class TestMode(Named):
    minutes: float = Field(strict=True)


class Resolve(Named):
    resolution: Resolution


class FixedSetpoint(Named):
    kv: float | None = Field(None, strict=True)
    mvar: float | None = Field(None, strict=True)
    effective_us: Time | None = Field(None, alias="effective")
    notified_us: Time | None = Field(None, alias="notified")


class Standing(Named):
    state: Participation
    since_us: Time | None = Field(None, alias="since")
    until_us: Time | None = Field(None, alias="until")
    reference: str = ""


class Declaration(Named):
    what: Declared
    start_us: Time = Field(alias="from")
    end_us: Time = Field(alias="to")
    quantity: float | None = Field(None, strict=True)
    direction: Literal["generation", "absorption"] | None = None
    price: float | None = Field(None, strict=True)
    reference: str = ""


class Withdrawal(Request):
    number: int = Field(strict=True, ge=0, lt=2**63)
    reference: str = ""


R = TypeVar("R", bound=Request)


def query(request: web.Request, model: type[R]) -> R:
    if len(set(request.query)) < len(request.query):
        raise Refused(400, "invalid", Phrase("api.given_twice"))
    try:
        return model.model_validate(dict(request.query))
    except ValidationError as error:
        raise _invalid(error) from None


async def body(request: web.Request, model: type[R]) -> R:
    try:
        return model.model_validate_json(await request.read())
    except ValidationError as error:
        raise _invalid(error) from None


def _invalid(error: ValidationError) -> Refused:
    first = error.errors()[0]
    place = first["loc"][0] if first["loc"] else "body"
    cause = phrase_of(first["ctx"]["error"] if first["type"] == "value_error" else first["msg"])
    return Refused(400, "invalid", Phrase("common.at", place=place, cause=cause))
