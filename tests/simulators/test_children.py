import subprocess
import sys
from pathlib import Path

import pytest

from ccgd.simulators.children import SimulatorFailed, c104_child
from tests.support.tools import until

# timeit stands for a child that never looks at its standard input.
PARENT = """
import asyncio
from ccgd.simulators.children import python_child

async def main():
    async with python_child("timeit", ["import time; time.sleep(60)"]) as child:
        print(child.pid, flush=True)
        await child.wait()

asyncio.run(main())
"""


def is_alive(pid):
    try:
        return "State:\tZ" not in Path(f"/proc/{pid}/status").read_text()
    except (FileNotFoundError, ProcessLookupError):
        return False


async def test_a_child_dies_with_a_parent_that_is_killed():
    with subprocess.Popen([sys.executable, "-c", PARENT], stdout=subprocess.PIPE) as parent:
        child = int(parent.stdout.readline())
        assert is_alive(child)
        parent.kill()
    await until(lambda: not is_alive(child))


async def test_a_child_that_ends_is_reported_with_its_last_words():
    with pytest.raises(SimulatorFailed, match=r"No module named ccgd\.absent"):
        async with c104_child("ccgd.absent") as child:
            await child.receive()
