import pytest

from ccgd.errors import InputError
from ccgd.gateway.cluster import log, rules, shared, splits
from ccgd.gateway.cluster.ports import Get, under
from ccgd.gateway.cluster.rules import PlantWatch, Reach
from ccgd.gateway.cluster.shared import Cause, Term
from ccgd.gateway.console.users import Role, User, editing
from ccgd.gateway.diagnosis.findings import Severity
from ccgd.gateway.diagnosis.pair import check_users
from ccgd.gateway.runtime import node_site
from ccgd.gateway.site.loading import load_site
from tests.simulation.pair.record import Record
from tests.simulation.pair.world import World
from tests.support.rig import Rig

CLUSTER = {"name": "levante", "node": "A", "etcd": ["http://127.0.0.1:1"]}


def handed(reached, tries):
    return Term(version=1, token="-", node="A", ended=Cause.PLANTS, reached=reached, tries=tries)


@pytest.mark.parametrize(
    ("before", "answering", "after_s"),
    [
        (None, 5, None),
        (None, 4, 5),
        (handed(reached=4, tries=1), 1, 5),
        (handed(reached=0, tries=1), 0, 60),
        (handed(reached=4, tries=2), 1, 120),
        (handed(reached=0, tries=40), 0, 3600),
    ],
)
def test_the_work_moves_for_unreachable_plants_ever_more_seldom(before, answering, after_s):
    watch = PlantWatch(before, 0)
    times_s = (s for s in range(4000) if watch.gives_up(Reach(answering, 10), s, 5))
    assert next(times_s, None) == after_s


def test_a_node_that_is_behind_gives_way_and_then_doubts_its_record():
    view = shared.View({shared.TERM: Term(version=1, token="-", node="A").encoded()})
    times_s = [rules.claim_at_s(view, "B", step, 10, rules.Contact(0)) for step in (True, False)]
    assert times_s == [10, 12]
    assert rules.gap_at_takeover(view, in_step=True, is_empty=False) is None
    assert rules.gap_at_takeover(view, in_step=False, is_empty=False).lost_orders


@pytest.mark.parametrize(("behind", "kept"), [(1000, 100), (5, 15)])
def test_etcd_keeps_only_what_the_standby_may_lack(monkeypatch, behind, kept):
    monkeypatch.setattr(log, "KEPT_EVENTS", 100)
    monkeypatch.setattr(log, "TRIM_EVERY", 10)
    etcd, record = World(0, 0).etcd, Record()
    for number in range(1000):
        after = record.head
        record.add((number, "note", None, "none", None, "{}"))
        record.commit()
        etcd.txn({}, log.appending(log.Chunk(after, record.chain[-1:]), after.seq - behind)[1])
    assert kept <= len(etcd.txn({}, [Get(*under(shared.LOG))])) <= kept + 11


@pytest.mark.parametrize(("gap", "offered"), [('"restored"', 2), ("null", 1)])
async def test_events_brought_in_once_outlast_a_takeover_with_an_old_record(gap, offered):
    """Their own node has closed its split, so nobody else will offer them again."""
    record = Record()
    for fields in ("{}", '{"split":{"node":"A","name":"earlier","seq":1}}'):
        record.add((0, "order_received", None, "none", None, fields))
    await record.set_aside(0, was_logged=False)
    for number in range(50):
        record.add((number, "note", None, "none", None, "{}"))
    started = f'{{"version":"0","restored":0,"clean":true,"gap":{gap}}}'
    record.add((50, "gateway_started", None, "none", None, started))
    record.commit()
    offer = splits.Offer.read(await splits.offer(record, "A", record.splits[0], 0))
    assert len(offer.entries) == offered


async def site_of(folder, **keys):
    folder.mkdir()
    rig = Rig(folder)
    plant = {"name": "PV", "base_address": 1000, "max_power_mw": keys.pop("mw", 50)}
    rig.site["plants"] = [plant | {"modbus": {"host": "127.0.0.1", "port": 1, "profile": "ppc"}}]
    rig.site |= keys
    rig.write()
    return load_site(rig.path)


async def test_sites_differ_only_in_what_is_not_a_nodes_own(tmp_path):
    ours = node_site.digests(await site_of(tmp_path / "a", cluster=CLUSTER))
    other = {"cluster": CLUSTER | {"node": "B"}, "console": {"port": 9}, "data": "elsewhere"}
    assert node_site.digests(await site_of(tmp_path / "b", **other)) == ours
    theirs = node_site.digests(await site_of(tmp_path / "c", mw=49, rules={"forwarding_s": 4}))
    presence = shared.Presence(run="-", state="standby", site=theirs)
    assert set(presence.differs_from(ours)) == {"plants", "rules"}


async def test_doctor_says_that_users_are_not_copied(tmp_path):
    site = await site_of(tmp_path / "a", cluster=CLUSTER, console={"port": 9})
    assert [each.severity for each in check_users(site)] == [Severity.WARNING]
    with editing(site.console.users_path(site.data), site.data) as users:
        users["ana"] = User("Ana", Role.OPERATOR, "$argon2")
    (finding,) = check_users(site)
    assert finding.severity == Severity.OK and "the other has Ana too" in finding.text


async def test_a_node_never_falls_back_on_the_others_name(tmp_path):
    ours = await site_of(tmp_path / "a", cluster=CLUSTER)
    theirs = await site_of(tmp_path / "b", cluster=CLUSTER | {"node": "B"}, mw=49)
    last = theirs.model_copy(update={"data": ours.data})
    assert node_site.as_own(last) is None
    ours.data.mkdir()
    node_site.note_own(ours)
    found = node_site.as_own(last)
    assert (found.cluster, found.centres) == (ours.cluster, ours.centres)
    assert found.plants == theirs.plants


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"etcd": ["127.0.0.1:1"]}, "client URL"),
        ({"etcd": ["http://user:secret@127.0.0.1:1"]}, "no user"),
        ({"etcd": ["https://127.0.0.1:1"]}, "with `tls`"),
        ({"node": "A/B"}, "slash"),
    ],
)
async def test_a_mistake_in_cluster_is_named(tmp_path, keys, said):
    with pytest.raises(InputError, match=said) as error:
        await site_of(tmp_path / "a", cluster=CLUSTER | keys)
    assert "cluster" in str(error.value) and "secret" not in str(error.value)
