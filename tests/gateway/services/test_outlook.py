from random import Random

from ccgd.gateway.services import reactive
from ccgd.gateway.services.outlook import HourOutlook
from ccgd.gateway.site.voltage import VoltageRules
from ccgd.tables.times import HOUR_US


def test_at_its_last_sample_an_hour_is_at_risk_just_when_the_check_finds_it_s2():
    rules = VoltageRules()
    for seed in range(200):
        samples, outlook = Random(seed).choices([True, False, None], [5, 2, 3], k=12), HourOutlook()
        outlook.at_risk(HOUR_US - 1, True, rules)
        for number, complies in enumerate(samples):
            at_risk = outlook.at_risk(HOUR_US + number * HOUR_US // 12, complies, rules)
        assert at_risk != reactive.is_s1(samples.count(True), 12 - samples.count(None), rules)
