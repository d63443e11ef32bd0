"""Fill a folder with the public benchmark files, from clones of the repositories that hold them.

Without CLONES and DATA it prints the commands that make those clones.
"""

import argparse
import shutil
import subprocess
from pathlib import Path

import conversions
from benchmark_files import KNOWN, read_table


def clone_name(repository: str) -> str:
    return repository.replace("/", "+")


def copy_originals(clones: Path, data: Path) -> None:
    """Each file as it was in the commit that the known values are for."""
    commits = {row["repository"]: row["commit"] for row in read_table("repositories.tsv")}
    for row in read_table("origins.tsv"):
        clone = clones / clone_name(row["repository"])
        command = ["git", "-C", str(clone), "show", f"{commits[row['repository']]}:{row['path']}"]
        shown = subprocess.run(command, capture_output=True, check=False)
        if shown.returncode:
            cause = shown.stderr.decode(errors="replace").strip()
            raise SystemExit(f"Cannot take {row['file']} from {clone}: {cause}")
        (data / row["file"]).parent.mkdir(parents=True, exist_ok=True)
        (data / row["file"]).write_bytes(shown.stdout)


def convert(data: Path) -> None:
    """Make each file that a table of known values names and no repository holds."""
    for path in data.glob("sheets/*.dbs.json"):
        drawing = path.with_name(path.name.replace(".dbs.json", ".dxf"))
        drawing.write_text(conversions.sheet_drawing(path.read_text("utf-8-sig")), "utf-8")
    for row in read_table("known.tsv") + read_table("known-lists.tsv"):
        path = data / row["file"]
        if path.parent.name == "sheets":
            task = path.with_suffix(".task.json").read_text("utf-8-sig")
            path.write_text(conversions.sheet_matrix(path.stem, task), "utf-8")
        elif path.parent.name == "draft":
            original = path.with_suffix(".txt").read_text("utf-8")
            path.write_text(conversions.draft_limits(path.stem, original), "utf-8")
        elif path.parent.name == "tardiness":
            series, number = path.stem.split("_")
            original = path.with_name(f"{series}.txt").read_text("utf-8")
            jobs = int(series.removeprefix("wt"))
            path.write_text(conversions.tardiness(original, jobs, int(number)), "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clones", nargs="?", type=Path, help="the folder of the clones")
    parser.add_argument("data", nargs="?", type=Path, help="the folder to fill, for MEGALO_DATA")
    arguments = parser.parse_args()
    if arguments.clones is None:
        for row in read_table("repositories.tsv"):
            name = row["repository"]
            print(f"git clone --bare https://github.com/{name} {clone_name(name)}")
        return
    if arguments.data is None:
        parser.error("name the folder to fill too")
    copy_originals(arguments.clones, arguments.data)
    convert(arguments.data)
    # The tests find the tables beside the files.
    for table in KNOWN.glob("*.tsv"):
        shutil.copy(table, arguments.data)


if __name__ == "__main__":
    main()
