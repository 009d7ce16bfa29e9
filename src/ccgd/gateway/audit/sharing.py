"""Shares the checks of a large site between two processes."""

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial

from ccgd.gateway.audit.checking import Files, check_subjects
from ccgd.gateway.audit.results import Audited
from ccgd.gateway.compliance.recording import Recording
from ccgd.gateway.qualification.evidence.gaps import Gap

OBJECTS_PER_COLLECTION = 100_000
"""An audit keeps millions, which Python would otherwise go through again and again."""
_PROCESSES = 2
"""Each holds a month of one plant's readings, so more would take too much memory."""
_BATCH = 8
"""Plants whose P, Q and U fill whole groups of the history. One batch is not worth a process."""


@contextmanager
def checking(
    subjects: Sequence[Audited], recording: Recording, files: Files, common: Sequence[Gap]
) -> Iterator[Iterator[Audited]]:
    """Gives each subject back with its findings. The caller may do other work meanwhile."""
    batches = [subjects[first : first + _BATCH] for first in range(0, len(subjects), _BATCH)]
    if len(batches) < 2 or len(os.sched_getaffinity(0)) < 2:
        yield check_subjects(recording, files, common, subjects)
        return
    pool = ProcessPoolExecutor(_PROCESSES, multiprocessing.get_context("spawn"), _prepare_process)
    try:
        done = pool.map(partial(_check_batch, recording, files, common), batches)
        yield (subject for batch in done for subject in batch)
    finally:
        pool.shutdown(cancel_futures=True)


def _check_batch(
    recording: Recording, files: Files, common: Sequence[Gap], subjects: Sequence[Audited]
) -> list[Audited]:
    return list(check_subjects(recording, files, common, subjects))


def _prepare_process() -> None:
    """It ends at Ctrl-C with no traceback, and also if the parent is killed."""
    gc.set_threshold(OBJECTS_PER_COLLECTION)
    signal.signal(signal.SIGINT, signal.SIG_DFL)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
