"""libmegalo-mpi and megalo-mpi under mpirun, with all ranks on this machine's shared memory."""

import json
import os
import subprocess
from pathlib import Path

import pytest

MEGALO = os.environ["MEGALO_COMMAND"]
MEGALO_MPI = os.environ["MEGALO_MPI_COMMAND"]

# Open MPI's switches, which other MPIs ignore. It never frees all that it allocates.
ENVIRONMENT = {
    **os.environ,
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
    "OMPI_MCA_oob_tcp_if_include": "127.0.0.1/8",
    "ASAN_OPTIONS": "detect_leaks=0",
}


def run(*command):
    words = [str(word) for word in command]
    return subprocess.run(
        words, capture_output=True, text=True, env=ENVIRONMENT, timeout=200, check=False
    )


def answer_of(done):
    answer = json.loads(done.stdout)
    del answer["seconds"]
    return answer


@pytest.fixture
def tour_file(tmp_path: Path):
    """Twelve sets of three scattered points, so a closed tour with three starts."""
    points = [f"{n} {n * n * 37 % 101} {n * n * n * 11 % 97}" for n in range(1, 37)]
    sets = [f"{s} {3 * s - 2} {3 * s - 1} {3 * s} -1" for s in range(1, 13)]
    header = ["TYPE: GTSP", "DIMENSION: 36", "GTSP_SETS: 12", "EDGE_WEIGHT_TYPE: EUC_2D"]
    path = tmp_path / "scatter.gtsp"
    path.write_text("\n".join([*header, "NODE_COORD_SECTION", *points, "GTSP_SET_SECTION", *sets]))
    return path


def test_the_library_on_four_ranks():
    done = run("mpirun", "-n", 4, os.environ["MEGALO_MPI_TEST"])
    assert done.returncode == 0, done.stdout + done.stderr
    assert (done.stdout + done.stderr).count("PASSED") == 4


@pytest.mark.parametrize("ranks", [1, 2, 3, 4])
def test_the_command_prints_once_what_one_process_would(ranks, tour_file):
    tour = tour_file.with_suffix(".tour")
    done = run("mpirun", "-n", ranks, MEGALO_MPI, "solve", tour_file, "--json", "--tour", tour)
    assert done.returncode == 0, done.stderr
    assert answer_of(done) == answer_of(run(MEGALO, "solve", tour_file, "--method=full", "--json"))
    assert (
        json.loads(run(MEGALO, "check", tour_file, tour, "--json").stdout)["cost"]
        == answer_of(done)["cost"]
    )


def test_a_limit_on_one_rank_ends_all(tour_file):
    solve = [MEGALO_MPI, "solve", tour_file, "--json"]
    done = run("mpirun", "-n", 2, *solve, ":", "-n", 1, *solve, "--memory-limit", "20K")
    assert done.returncode == 1
    assert (answer_of(done)["status"], answer_of(done)["stop"]) == ("unknown", "memory")


def test_a_stale_copy_on_one_rank_ends_all(tour_file):
    stale = tour_file.with_name("stale.gtsp")
    stale.write_text(tour_file.read_text().replace("\n2 47 88\n", "\n2 49 88\n"))
    solve = [MEGALO_MPI, "solve"]
    done = run("mpirun", "-n", 2, *solve, tour_file, ":", "-n", 1, *solve, stale)
    assert done.returncode == 2
    assert "they differ in the costs of moves" in done.stderr
    assert "optimal" not in done.stdout


def test_a_load_gives_what_one_process_would(tour_file):
    solve = ["solve", tour_file, "--objective=latency", "--json"]
    done = run("mpirun", "-n", 3, MEGALO_MPI, *solve)
    assert done.returncode == 0, done.stderr
    assert answer_of(done) == answer_of(run(MEGALO, *solve, "--method=full"))


def test_a_file_that_one_rank_cannot_read_ends_all(tour_file):
    missing = tour_file.with_name("missing.gtsp")
    done = run(
        "mpirun",
        "-n",
        1,
        MEGALO_MPI,
        "solve",
        tour_file,
        ":",
        "-n",
        1,
        MEGALO_MPI,
        "solve",
        missing,
    )
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.count("missing.gtsp") == 1


@pytest.mark.parametrize(
    ("flag", "cause"), [("--speed", "speed"), ("--method=bounded", "only the method full")]
)
def test_bad_usage_is_told_once(flag, cause, tour_file):
    done = run("mpirun", "-n", 3, MEGALO_MPI, "solve", tour_file, flag)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.count(cause) == 1
