import asyncio
from itertools import count

from ccgd.gateway.runtime.shared_answer import SharedAnswer


async def test_those_who_ask_meanwhile_share_the_next_answer_and_never_an_older_one():
    numbers = count(1)
    answer = SharedAnswer(lambda: asyncio.sleep(0, next(numbers)))
    assert await asyncio.gather(*(answer.get() for _ in range(4))) == [1, 2, 2, 2]
    assert await answer.get() == 3
