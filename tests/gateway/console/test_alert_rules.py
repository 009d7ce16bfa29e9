"""The Prometheus rules that are shipped."""

import re
import subprocess
from importlib.resources import files
from pathlib import Path

import yaml
from prometheus_client.parser import text_string_to_metric_families

from ccgd.gateway.console import metrics
from ccgd.gateway.console.answers import public
from ccgd.gateway.core.codes import Code
from tests.support.rig import FAST, Rig
from tests.support.tools import need

RULES = files("ccgd.config") / "prometheus-rules.yaml"
CASES = Path(__file__).with_name("prometheus-rules-test.yaml")


def test_promtool_accepts_them_and_each_is_seen_to_fire():
    for command in (("check", "rules", str(RULES)), ("test", "rules", str(CASES))):
        done = subprocess.run([need("promtool"), *command], capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
    for name in re.findall(r"alert: (\w+)", RULES.read_text("utf-8")):
        assert f'alertname="{name}"' in CASES.read_text("utf-8")


async def test_they_use_only_what_a_gateway_exposes_and_a_returned_alarm_does_not_stand(tmp_path):
    async with Rig(tmp_path) as rig:
        released, active = await rig.plant(), await rig.plant()
        await rig.start()
        await rig.activate(released)
        await rig.activate(active)
        await rig.alarm(f"activation:{released.name}")
        assert await rig.main.order(released.base + FAST, False)
        await rig.alarm(f"activation:{released.name}", stands=False)
        status = public(await rig.ask("status"))
        status["cluster"] = {"name": "pair", "node": "A", "state": "active", "logged_seq": 1}
        status["cluster"] |= dict.fromkeys(("lease", "etcd", "ready"), True)
        text = metrics.exposition(status, await rig.ask("metrics"), status["plants"]).decode()
    samples = [each for family in text_string_to_metric_families(text) for each in family.samples]
    notices = {s.name: s.value for s in samples if s.labels.get("code") == "activation"}
    assert notices == {
        "ccgd_alarms": 1,
        "ccgd_alarms_unacknowledged": 2,
        "ccgd_alarms_returned": 1,
        "ccgd_alarms_shelved": 0,
    }
    (group,) = yaml.safe_load(RULES.read_text("utf-8"))["groups"]
    expressions = " ".join(rule["expr"] for rule in group["rules"])
    assert set(re.findall(r"ccgd_\w+", expressions)) <= {sample.name for sample in samples}
    for name, label in re.findall(r"(ccgd_\w+){(\w+)", expressions):
        assert all(label in sample.labels for sample in samples if sample.name == name)
    assert set(re.search(r'code=~"(.+?)"', expressions)[1].split("|")) <= set(Code)
