"""Times the full recursion on files, beside dp-monster or across MPI ranks if asked."""

import argparse
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmark_files import File, add_file_arguments, chosen_files

BUILD = Path(__file__).resolve().parents[2] / "build"


@dataclass(frozen=True)
class Run:
    cost: float
    seconds: float  # Of the whole process, reading included.
    megabytes: float  # The peak resident memory of its largest process.
    nodes: Sequence[int] = ()


def measure(command: Sequence[str], folder: str | None = None) -> tuple[str, float, float]:
    """The output, the wall time and the peak memory of a command."""
    started = time.perf_counter()
    environment = {**os.environ, "OMP_NUM_THREADS": "1"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=folder, env=environment) as process:
        assert process.stdout
        output = process.stdout.read().decode(errors="replace")
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        raise SystemExit(f"{shlex.join(command)} ended with {process.returncode}: {output}")
    return output, time.perf_counter() - started, usage.ru_maxrss / 1024


def run_megalo(program: Sequence[str], file: File, threads: int, repeats: int) -> Run:
    """The quickest of a few runs."""
    command = [*program, "solve", str(file.path), "--method", "full", "--json"]
    runs = [measure([*command, "--threads", str(threads)]) for _ in range(repeats)]
    output, seconds, megabytes = min(runs, key=lambda run: run[1])
    answer = json.loads(output)
    return Run(answer["cost"], seconds, megabytes, answer["nodes"])


def run_dp_monster(program: Path, file: File) -> Run:
    """It writes its answer into the current folder, under a name made from its argument."""
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / file.path.name).symlink_to(file.path.resolve())
        _, seconds, megabytes = measure([str(program.resolve()), file.path.name], folder)
        dumps = "".join(dump.read_text(errors="replace") for dump in Path(folder).glob("*.dump"))
    value = re.search(r"VALUE:\s*(\d+)", dumps)
    if not value:
        raise SystemExit(f"dp-monster gave no value for {file.name}.")
    return Run(float(value[1]), seconds, megabytes)


def show(name: str, run: Run, remark: str) -> None:
    print(
        f"{name:28} {run.cost:9g} {run.seconds:8.3f} s {run.megabytes:6.0f} MB  {remark}",
        flush=True,
    )


def compare(file: File, arguments: argparse.Namespace) -> bool:
    """Prints the runs on one file, and says whether they all agree with its known value."""
    tools = arguments.build / "tools"
    own = run_megalo([str(tools / "megalo")], file, arguments.threads, arguments.repeats)
    agrees = (
        file.best is None or own.cost == file.best or (own.cost < file.best and not file.proven)
    )
    show(file.name, own, "" if own.cost == file.best else f"known: {file.best}")
    if arguments.dp_monster:
        peer = run_dp_monster(arguments.dp_monster, file)
        show("  dp-monster", peer, f"time x{peer.seconds / own.seconds:.0f}")
        agrees &= peer.cost == own.cost
    for ranks in arguments.ranks:
        launch = [*shlex.split(arguments.mpirun), "-n", str(ranks), str(tools / "megalo-mpi")]
        shared = run_megalo(launch, file, 1, arguments.repeats)
        ratios = f"time x{shared.seconds / own.seconds:.2f}, "
        ratios += f"memory x{shared.megabytes / own.megabytes:.2f}"
        show(f"  {ranks} ranks", shared, ratios)
        agrees &= (shared.cost, shared.nodes) == (own.cost, own.nodes)
    return agrees


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_file_arguments(parser)
    parser.add_argument("--build", type=Path, default=BUILD, help="the build folder")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=1)
    parser.add_argument("--most-lists", type=float, default=1e7, help="skip larger files")
    parser.add_argument("--dp-monster", type=Path, help="also run this binary, on one thread")
    parser.add_argument(
        "--ranks", type=int, action="append", default=[], help="also run megalo-mpi"
    )
    parser.add_argument("--mpirun", default="mpirun --oversubscribe", help="how to launch ranks")
    arguments = parser.parse_args()
    files = [f for f in chosen_files(arguments) if f.lists and f.lists <= arguments.most_lists]
    wrong = [file.name for file in files if not compare(file, arguments)]
    print(f"{len(files) - len(wrong)} of {len(files)} files agree with their known values.")
    sys.exit(f"These do not: {', '.join(wrong)}" if wrong else 0)


if __name__ == "__main__":
    main()
