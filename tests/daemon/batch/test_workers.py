import multiprocessing
import os
import signal

from scanwright.daemon.batch.workers import Died, Workers


def test_tasks_run_side_by_side_and_results_keep_their_order():
    meeting, ticks = multiprocessing.Barrier(2), []

    def work(task, tick):
        if task < 2:
            meeting.wait(60)
        tick()
        return task, os.getpid()

    with Workers(work, range(40), 2) as workers:
        tasks, processes = zip(*workers.results(lambda: ticks.append(1)), strict=True)
    assert tasks == tuple(range(40)) and len(ticks) == 40
    assert len(set(processes) - {os.getpid()}) == 2
    assert multiprocessing.active_children() == []


def test_a_worker_that_is_killed_costs_only_its_task():
    def work(task, tick):
        if task in (1, 2, 3):
            os.kill(os.getpid(), signal.SIGKILL)
        return task

    with Workers(work, range(6), 2) as workers:
        results = list(workers.results(lambda: None))
    assert [None if isinstance(result, Died) else result for result in results] == [0, None, None, None, 4, 5]
    assert "memory" in results[1].cause


def test_leaving_early_lets_busy_workers_tidy_up(tmp_path):
    busy = multiprocessing.Event()

    def work(task, tick):
        if task == 0:
            return busy.wait(60)
        try:
            busy.set()
            multiprocessing.Event().wait(60)
        finally:
            (tmp_path / "tidied").touch()

    with Workers(work, range(2), 2) as workers:
        assert next(workers.results(lambda: None))
    assert (tmp_path / "tidied").exists()
