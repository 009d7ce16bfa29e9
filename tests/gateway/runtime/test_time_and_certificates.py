"""What the running gateway says of its clock and its certificates."""

from ccgd.adapters.clock import ClockState, reasons
from ccgd.gateway.runtime import certificates
from tests.support.certificates import Authority, site_keys
from tests.support.tools import HOST, free_port


async def test_a_declared_gps_server_is_on_record(rig):
    detail = reasons.FollowsGpsServer("192.0.2.10")
    await rig.start(clock=ClockState("gps", 0.5, True, detail, "192.0.2.10"))
    (event,) = await rig.events("clock_changed")
    assert (event["source"], event["gps_server"]) == ("gps", "192.0.2.10")
    assert (await rig.ask("status"))["clock"]["detail"] == str(detail)
    assert "clock_error" not in await rig.alarms()


async def test_a_clock_with_no_bound_on_its_error_is_an_alarm(rig):
    await rig.start(clock=ClockState("kernel", None, True, reasons.SentencesAlone("NMEA")))
    assert "nothing bounds" in (await rig.alarm("clock_error"))["message"]


async def test_an_alarm_stands_from_30_days_before_expiry_until_renewal(rig, tmp_path, monkeypatch):
    monkeypatch.setattr(certificates, "LOOK_EVERY_S", 0.05)
    ca = Authority(tmp_path, days=400)
    tls = ca.issue("gateway", days=29)
    listener = {"host": HOST, "port": free_port(), "tls": site_keys(tls)}
    rig.site["centres"].append({"name": "SCADA", "iec104": listener})
    await rig.start()
    name = f"certificate:{tls.certificate}"
    assert "gateway.pem expires on" in (await rig.alarm(name))["message"]
    await rig.ask("acknowledge", by="Ana", alarms=[name])
    await rig.reload()
    assert (await rig.alarm(name))["acknowledged_by"] == "Ana"
    ca.issue("gateway", days=31)
    await rig.alarm(name, stands=False)
