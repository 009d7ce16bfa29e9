import random

import numpy as np
import pytest

from ccgd.gateway.journal import history_copy, history_store
from ccgd.gateway.journal.history_copy import Copies
from ccgd.gateway.journal.history_store import Delivery, HistoryStore
from ccgd.gateway.journal.samples import DAY_US, GROUP_SIZE, SAMPLE
from ccgd.gateway.journal.series import read_series
from ccgd.gateway.site.storage import HistorySettings

START_US = 20_000 * DAY_US + 10**9
NAMES = [(f"P{number}", "p") for number in range(20)]
SETTINGS = HistorySettings(min_free_mb=0)


def copy(source, target, pages=1000):
    for _ in range(pages):
        if (page := source.page_for(target.held(), 0)) is None:
            return
        target.keep(page)
        target.keep(page)


def series(data):
    found = (read_series(data, *name, START_US - 5, START_US + 10**9) for name in NAMES)
    return [np.column_stack(each).tolist() for each in found]


@pytest.mark.parametrize("seed", range(3))
def test_a_copy_reads_as_the_original_however_it_is_interrupted(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(history_copy, "_PAGE_BYTES", 400)
    monkeypatch.setattr(history_store, "_CHUNK_BYTES", 12 * SAMPLE.size)
    choose, folders = random.Random(seed), [tmp_path / name for name in "abc"]
    for folder in folders:
        folder.mkdir()
    a, b, c = (Copies(folder / "history", SETTINGS) for folder in folders)
    store = HistoryStore(folders[0] / "history", SETTINGS)
    for turn in range(1, 25):
        end_us, groups = START_US + turn * 10**7, [bytearray() for _ in range(3)]
        for number in choose.sample(range(len(NAMES)), choose.randrange(12)):
            groups[number // GROUP_SIZE] += SAMPLE.pack(end_us - 9, choose.random(), 0, number)
        store.write(Delivery(1, START_US, end_us, NAMES, groups, last=turn == 24))
        if choose.random() < 0.4:
            copy(a, b, pages=choose.choice([1, 2, 1000]))
    copy(a, b)
    copy(b, c)
    assert sum(map(len, series(folders[0]))) > 100
    assert series(folders[0]) == series(folders[1]) == series(folders[2])
    assert b.page_for(a.held(), 0) is None


def test_the_past_is_copied_though_the_running_span_is_always_ahead(tmp_path):
    a, b = (Copies(tmp_path / name, SETTINGS) for name in "ab")
    store, groups = HistoryStore(tmp_path / "a", SETTINGS), [bytearray()] * 3
    store.write(Delivery(1, START_US, START_US + 1, NAMES, groups, last=True))
    for turn in range(1, 4):
        store.write(Delivery(2, START_US + 10, START_US + 10 + turn, NAMES, groups, last=False))
        copy(a, b, pages=1)
    assert b.held().keys() == {START_US, START_US + 10}
