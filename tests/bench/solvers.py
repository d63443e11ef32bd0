"""Runs megalo or a peer on a file, and re-costs the route with `megalo check`."""

import argparse
import json
import math
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

HERE = Path(__file__).resolve().parent


@dataclass(frozen=True)
class Limits:
    seconds: float
    threads: int = 1
    seed: int = 1


@dataclass(frozen=True)
class Result:
    """`cost` is the evaluator's, and None without a valid route; `note` then says why."""

    cost: float | None = None
    lower_bound: float | None = None
    proven: bool = False
    seconds: float = 0.0
    note: str = ""


@dataclass(frozen=True)
class Bench:
    """The megalo command, and the words to put before each solver's command."""

    megalo: Path
    wrapper: Sequence[str] = ()

    def solve(self, file: Path, limits: Limits, method: str = "auto") -> Result:
        """Runs megalo. A cost that the evaluator does not confirm ends the benchmark."""
        command = [str(self.megalo), "solve", str(file), "--json", "--method", method]
        command += ["--time-limit", str(limits.seconds), "--threads", str(limits.threads)]
        command += ["--seed", str(limits.seed)]
        result, claimed = self._run_json(command, file)
        if claimed is not None and not math.isclose(claimed, result.cost or 0, rel_tol=1e-9):
            raise SystemExit(f"{file}: megalo claims {claimed}, but the check gives {result}.")
        return result

    def solve_with_peer(self, peer: str, file: Path, limits: Limits) -> Result:
        """Runs a peer, named as the help of --peer describes."""
        kind, _, rest = peer.partition("=")
        if peer in ("ortools", "didppy"):
            script = str(HERE / f"peer_{peer}.py")
            command = [sys.executable, script, str(file), str(limits.seconds), str(limits.threads)]
            return self._run_json(command, file)[0]
        if kind not in ("lkh", "command") or not rest:
            raise SystemExit(f"{peer} is no peer: give ortools, didppy, lkh=PATH or command=TEXT.")
        with tempfile.TemporaryDirectory() as folder:
            tour = Path(folder) / "peer.tour"
            if kind == "lkh":
                command = [rest, str(_write_lkh_parameters(file, limits, tour))]
            else:
                words = {"file": file, "tour": tour, **vars(limits)}
                command = [word.format(**words) for word in shlex.split(rest)]
            started = time.monotonic()
            done = self._run(command)
            seconds = time.monotonic() - started
            if not tour.is_file():
                return Result(seconds=seconds, note=_last_line(done.stderr) or "no tour")
            return replace(self.check(file, tour), seconds=seconds)

    def check(self, file: Path, tour: Path) -> Result:
        """The cost of a tour file."""
        command = [str(self.megalo), "check", str(file), str(tour), "--json"]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            return Result(note=_last_line(done.stderr))
        return Result(cost=float(json.loads(done.stdout)["cost"]))

    def _run(self, command: Sequence[str]) -> subprocess.CompletedProcess[str]:
        try:
            return subprocess.run(
                [*self.wrapper, *command],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
                errors="replace",
                check=False,
            )
        except OSError as error:
            raise SystemExit(f"Cannot run {command[0]}: {error}") from error

    def _run_json(self, command: Sequence[str], file: Path) -> tuple[Result, float | None]:
        """Runs a solver that prints megalo's JSON. Also returns the cost that it claims."""
        done = self._run(command)
        if "{" not in done.stdout:
            return Result(note=_last_line(done.stderr) or f"exit {done.returncode}"), None
        answer = json.loads(done.stdout[done.stdout.index("{") :])
        result = Result(note=answer["status"])
        if answer.get("nodes"):
            with tempfile.TemporaryDirectory() as folder:
                tour = Path(folder) / "route.tour"
                nodes = "\n".join(map(str, answer["nodes"]))
                tour.write_text(f"TYPE : TOUR\nTOUR_SECTION\n{nodes}\n-1\nEOF\n", encoding="ascii")
                result = self.check(file, tour)
        proven = answer["status"] == "optimal" and result.cost is not None
        bound, seconds = answer.get("lower_bound"), answer["seconds"]
        return replace(result, lower_bound=bound, proven=proven, seconds=seconds), answer.get(
            "cost"
        )


def _last_line(text: str) -> str:
    return text.strip().rpartition("\n")[2]


def _write_lkh_parameters(file: Path, limits: Limits, tour: Path) -> Path:
    parameters = tour.with_suffix(".par")
    parameters.write_text(
        f"SPECIAL\nPROBLEM_FILE = {file.resolve()}\nTOUR_FILE = {tour}\nSEED = {limits.seed}\n"
        f"TIME_LIMIT = {limits.seconds}\nRUNS = 1\nMAX_TRIALS = 1000000000\nTRACE_LEVEL = 0\n",
        encoding="utf-8",
    )
    return parameters


def add_solver_arguments(parser: argparse.ArgumentParser, seconds: float) -> None:
    """Adds the limits, the peers, and the arguments that bench_of() reads."""
    default = HERE.parent.parent / "build" / "tools" / "megalo"
    parser.add_argument("--megalo", type=Path, default=default, help="the megalo command")
    parser.add_argument("--method", default="auto", help="megalo's method (default: auto)")
    parser.add_argument("--time-limit", type=float, default=seconds, help="seconds for each run")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--wrapper", default="", help="a prefix for each run, such as 'nice -n 5'")
    parser.add_argument(
        "--peer",
        action="append",
        default=[],
        help="also run ortools or didppy (pip install it first), lkh=PATH for an LKH-3 binary, or "
        "command=TEXT for any solver that writes a TSPLIB tour, where TEXT may hold {file}, "
        "{tour}, {seconds}, {threads} and {seed}",
    )


def bench_of(arguments: argparse.Namespace) -> Bench:
    if not arguments.megalo.is_file():
        raise SystemExit(f"{arguments.megalo} does not exist: build it, or give --megalo.")
    return Bench(arguments.megalo.resolve(), shlex.split(arguments.wrapper))
