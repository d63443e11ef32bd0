"""Progress, cancelling, Ctrl-C and threads."""

import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

import megalo
import pytest
from conftest import ENDLESS


def test_progress_reports_are_kept_and_can_stop_the_solve(hard):
    reports = []

    def watch(report):
        reports.append(report)
        if len({each.cost for each in reports if each.route}) == 2:
            raise StopIteration
        return True  # As tqdm's update does; it must not stop anything.

    solution = hard.solve(**ENDLESS, progress=watch)
    assert solution.stop == "cancelled"
    assert solution.cost <= reports[-1].cost < reports[0].cost
    for report in (report for report in reports if report.route):
        assert report.stop == "none"
        assert hard.evaluate(report.route) == pytest.approx(report.cost)


def test_an_exception_in_progress_is_raised(hard):
    with pytest.raises(ZeroDivisionError):
        hard.solve(**ENDLESS, progress=lambda report: 1 / 0)


def test_a_solve_is_silent_unless_asked(problem, capfd):
    problem.solve()
    assert capfd.readouterr() == ("", "")
    cost = problem.solve(progress=True).cost
    out, err = capfd.readouterr()
    assert out == ""
    assert "optimal" in err.splitlines()[-1] and f"cost {cost:.8g}" in err


def test_python_runs_during_a_solve_and_can_cancel_it(hard):
    cancel, has_route = megalo.Cancel(), threading.Event()
    with ThreadPoolExecutor() as pool:
        running = pool.submit(
            hard.solve, **ENDLESS, cancel=cancel, progress=lambda r: r.route and has_route.set()
        )
        try:
            assert has_route.wait(60)
            with pytest.raises(megalo.StateError, match="in use"):
                hard.add_pair(0, 1)
            assert hard.estimate().lists > 1e40
        finally:
            cancel.request()
    assert (running.result().stop, running.result().status) == ("cancelled", "feasible")
    assert cancel.requested
    cancel.reset()
    assert repr(cancel) == "<Cancel: not requested>"


def test_the_gil_is_free_without_any_callback(hard):
    cancel = megalo.Cancel()
    with ThreadPoolExecutor() as pool:
        running = pool.submit(hard.solve, **ENDLESS, cancel=cancel)
        while not hard._handle._users:
            assert not running.done()
        assert wait([running], timeout=0.05).not_done  # The solve goes on, and so does this thread.
        cancel.request()
    assert running.result().stop == "cancelled"


def test_solves_that_share_a_problem_get_their_own_exceptions(problem):
    together = threading.Barrier(2, timeout=60)

    def fail(entry, exit, left):
        together.wait()
        raise LookupError(threading.get_ident())

    def solve(_):
        with pytest.raises(LookupError) as caught:
            problem.solve()
        return caught.value.args[0] == threading.get_ident()

    problem.set_job_surcharge(fail)
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(solve, range(2))) == [True, True]


def test_threads_may_build_one_problem():
    problem = megalo.Problem(2000)
    with ThreadPoolExecutor(4) as pool:
        numbers = list(pool.map(problem.add_megalopolis, range(2000)))
    assert [problem.megalopolis_of(point) for point in range(2000)] == numbers


@pytest.fixture
def usual_ctrl_c():
    """A shell starts background jobs with SIGINT ignored."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


def test_ctrl_c_inside_a_callback_keeps_the_route(hard, usual_ctrl_c):
    state = []

    def surcharge(entry, exit, left):
        if state == ["has a route"]:
            state.append("interrupted")
            signal.raise_signal(signal.SIGINT)
        return 1

    hard.set_job_surcharge(surcharge)
    solution = hard.solve(
        **ENDLESS, progress=lambda r: r.route and not state and state.append("has a route")
    )
    assert solution.stop is megalo.Stop.INTERRUPTED
    assert hard.evaluate(solution.route) == pytest.approx(solution.cost)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_second_ctrl_c_breaks_out_of_a_callback(problem, usual_ctrl_c):
    def hang(entry, exit, left):
        while True:
            signal.raise_signal(signal.SIGINT)

    problem.set_job_surcharge(hang)
    with pytest.raises(KeyboardInterrupt):
        problem.solve()
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


CHILD = """
import os, signal, threading
import numpy as np, megalo
signal.signal(signal.SIGINT, signal.default_int_handler)
problem = megalo.Problem.from_coordinates(np.random.default_rng(1).random((200, 2)))
problem.set_start(0)
for point in range(1, 200):
    problem.add_megalopolis(point)
def interrupt():
    while signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        pass
    threading.Event().wait(0.3)
    os.kill(os.getpid(), signal.SIGINT)
threading.Thread(target=interrupt).start()
given = megalo.Route(0, range(199), range(1, 200))
solution = problem.solve(method="heuristic", time_limit=600, route=given)
print(solution.stop, len(solution.route))
"""


@pytest.mark.skipif(sys.platform == "win32", reason="os.kill cannot send Ctrl-C")
def test_ctrl_c_reaches_a_solve_that_has_no_callbacks(tmp_path: Path):
    child = subprocess.run(
        [sys.executable, "-c", CHILD], cwd=tmp_path, capture_output=True, text=True, timeout=120
    )
    assert (child.returncode, child.stdout, child.stderr) == (0, "interrupted 199\n", "")
