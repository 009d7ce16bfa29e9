"""The checks of a `Past`'s recording, as their JSON."""

from ccgd.gateway.compliance import recorded
from ccgd.gateway.compliance.forwarding import check_recorded_forwarding
from ccgd.gateway.compliance.limits import check_limits
from ccgd.gateway.compliance.srad import check_srad
from ccgd.gateway.compliance.voltage import check_voltage
from ccgd.gateway.events import Kind
from ccgd.gateway.qualification.audit.finding import Search, activation_events, find_activations
from tests.support.checks import shown, site_with

SITE = site_with()
PV, FURNACE, UNIT = "PV-ALMANSA", "FURNACE-1", "UP-ACERO"
CONFIRMED = Kind.ORDER_CONFIRMED, {"elapsed_ms": 20}


def voltage(recording, site=SITE):
    record = recorded.voltage_record(recording, site.plants[0])
    return shown(check_voltage(site, site.plants[0], record))


def limits(recording):
    return shown(
        check_limits(SITE.plants[0], SITE.rules.limits, recorded.power_record(recording, PV))
    )


def srad(recording, site=SITE):
    (unit,) = site.programming_units
    return shown(check_srad(unit, site.rules.srad, recorded.srad_record(recording, site, unit)))


def forwarding(recording, plant=None):
    return shown(check_recorded_forwarding(SITE, recording, plant))


def activations(recording, site=SITE, plant=None):
    site = site.model_copy(update={"data": recording.data})
    return find_activations(
        site, list(activation_events(site, Search(plant=plant))), recording.now_us
    )
