"""The folders of lib/ include each other only as docs/architecture.md says."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def documented():
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    rows = re.findall(r"^\| `(\w+)` \|.*\|(.*)\|$", page, re.MULTILINE)
    return {folder: set(re.findall(r"`(\w+)`", uses)) for folder, uses in rows}


def included(folder):
    text = "".join(path.read_text("utf-8") for path in folder.rglob("*.*"))
    return set(re.findall(r'#include "(\w+)/', text)) - {folder.name, "megalo"}


def test_the_page_matches_the_code():
    folders = [path for path in (ROOT / "lib").iterdir() if path.is_dir()]
    assert {folder.name: included(folder) for folder in folders} == documented()


def test_dependencies_point_one_way():
    earlier = set()
    for folder, uses in documented().items():
        assert uses <= earlier, folder
        earlier.add(folder)
    assert "solve" in earlier
