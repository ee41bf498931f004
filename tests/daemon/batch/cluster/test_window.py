import asyncio

import pytest

from scanwright.daemon.batch.cluster.window import Window


@pytest.mark.parametrize(("size", "most"), [(1, 4), (40, 2), (500, 1)])
def test_files_in_flight_are_bounded_by_number_and_by_bytes(size, most):
    window, inside, counts = Window(100), [], []

    async def passing():
        await window.enter(size)
        inside.append(size)
        counts.append(len(inside))
        await asyncio.sleep(0)
        window.leave(inside.pop())

    async def crowd():
        window.resize(4)
        await asyncio.gather(*(passing() for _ in range(20)))

    asyncio.run(crowd())
    assert (len(counts), max(counts)) == (20, most)
