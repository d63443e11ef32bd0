"""The public benchmark files, their known values, and the groups that are measured."""

import argparse
import csv
import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

KNOWN = Path(__file__).resolve().parent / "known"


@dataclass(frozen=True)
class File:
    """A benchmark file. Its values are None where none is known."""

    name: str
    path: Path
    megalopolises: int = 0
    published: float | None = None
    best: float | None = None
    proven: bool = False
    lists: float | None = None

    @property
    def folder(self) -> str:
        return self.name.partition("/")[0]


# The cost that the better of LKH 3.0.14 and AntColonySystemSA reached in 10 s on one thread.
PEER_COSTS = {
    "sop/ft70.2.sop": 40959,
    "sop/kro124p.1.sop": 39420,
    "sop/kro124p.3.sop": 49499,
    "sop/prob.100.sop": 1269,
    "sop/rbg378a.sop": 2867,
    "sop/ry48p.2.sop": 16666,
    "sop/R.200.100.1.sop": 64,
    "sop/R.300.1000.15.sop": 30282,
    "sop/R.500.1000.1.sop": 1379,
    "sop/R.700.1000.15.sop": 68286,
}

# Some hard files of each kind, for runs over several seeds.
SUBSET = (
    "sheets/p1xj_1.pcglns",
    "sheets/p1xk_6.pcglns",
    "sheets/p5xj_9.pcglns",
    "sop/ft70.2.sop",
    "sop/prob.100.sop",
    "sop/rbg378a.sop",
    "sop/R.500.1000.1.sop",
    "pcgtsp/kro124p.3.pcglns",
    "gtsp/157rat783.gtsp",
    "gtsp/217vm1084.gtsp",
)

GROUPS: dict[str, Callable[[File], bool]] = {
    "subset": lambda file: file.name in SUBSET,
    "peers": lambda file: file.name in PEER_COSTS,
    "sheets": lambda file: file.folder == "sheets",
    "cutting": lambda file: file.folder == "cutting",
    "tsplib": lambda file: file.folder == "sop" and not file.path.name.startswith("R."),
    "soplib": lambda file: file.name.startswith("sop/R."),
    "sop": lambda file: file.folder == "sop",
    "pcgtsp": lambda file: file.folder == "pcgtsp",
    "gtsp": lambda file: file.folder == "gtsp",
    "all": lambda file: True,
}


def stated_size(path: Path) -> int:
    """The sets that a file's header states, less the start's; else 0."""
    with path.open(encoding="utf-8", errors="replace") as text:
        found = re.search(r"GTSP_SETS\s*:?\s*(\d+)", text.read(4096))
    return int(found[1]) - 1 if found else 0


def read_table(name: str) -> list[dict[str, str]]:
    with (KNOWN / name).open(encoding="utf-8", newline="") as table:
        return list(csv.DictReader(table, delimiter="\t"))


def read_known_lists(data: Path) -> list[File]:
    """The files of the data folder whose costs depend on the list."""
    return [
        File(
            name=row["file"],
            path=data / row["file"],
            megalopolises=int(row["megalopolises"]),
            best=float(row["best"]),
            proven=row["proven"] == "yes",
        )
        for row in read_table("known-lists.tsv")
    ]


def read_known(data: Path) -> list[File]:
    """The files of the data folder that have fixed costs."""

    def value(text: str) -> float | None:
        return float(text) if text else None

    return [
        File(
            name=row["file"],
            path=data / row["file"],
            megalopolises=int(row["megalopolises"] or stated_size(data / row["file"])),
            published=value(row["published"]),
            best=value(row["best"]),
            proven=row["proven_by"] not in ("", "-"),
            lists=value(row["lists"]),
        )
        for row in read_table("known.tsv")
    ]


def add_file_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the arguments that chosen_files() reads."""
    parser.add_argument(
        "files",
        nargs="*",
        default=["subset"],
        help=f"files within the data folder, or groups: {', '.join(GROUPS)} (default: subset)",
    )
    parser.add_argument(
        "--data",
        type=Path,
        default=os.environ.get("MEGALO_DATA"),
        help="the folder that gather.py filled (default: $MEGALO_DATA)",
    )
    parser.add_argument("--min-size", type=int, default=0, help="fewest megalopolises")
    parser.add_argument("--max-size", type=int, default=10**9, help="most megalopolises")


def chosen_files(arguments: argparse.Namespace) -> list[File]:
    """The files that the command line names, each once."""
    data: Path | None = arguments.data
    if data is None or not data.is_dir():
        raise SystemExit("Give --data, or set MEGALO_DATA, to the folder that gather.py filled.")
    known = {file.name: file for file in read_known(data)}
    files: list[File] = []
    for name in arguments.files:
        if name in GROUPS:
            files += filter(GROUPS[name], known.values())
        elif (data / name).is_file():
            files.append(known.get(name, File(name, data / name, stated_size(data / name))))
        else:
            raise SystemExit(f"{name} is neither a group nor a file in {data}.")
    sizes = range(arguments.min_size, arguments.max_size + 1)
    return [file for file in dict.fromkeys(files) if file.megalopolises in sizes]
