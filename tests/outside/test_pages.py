"""The Python snippets and the commands of README.md and docs/*.md, and the links between them."""

import importlib.util
import os
import re
import sys

import pytest
from snippets import ROOT, read, snippets
from user import run

COMMAND = re.compile(r"^(?:\$ )?(?:megalo|tools/run) (.*examples/.*)$", re.MULTILINE)
PYTHON = snippets("python")
SEPARATOR = "-- end of snippet --"


def commands_of(snippet):
    return COMMAND.findall(snippet.code.replace("\\\n", " "))


def test_blocks_are_found_with_their_output():
    text = "```c\na\n```\n\nIt prints:\n\n```text\n1 ... 4\n```\n"
    text += "<!-- not run: slow -->\n```c\nb\n```\n```text\n5\n```\n- Item\n  ```c\n  c\n  ```\n"
    first, second = (snippet for snippet in read("page", text) if snippet.language == "c")
    assert (first.line, first.code, second.code, second.output) == (1, "a\n", "c\n", None)
    first.check("1 2\n3 4\n")
    with pytest.raises(AssertionError):
        first.check("1 2 3 5\n")


@pytest.mark.skipif("MEGALO_COMMAND" not in os.environ, reason="MEGALO_COMMAND is not set")
@pytest.mark.parametrize(
    "page", sorted({s.page for s in snippets("sh", "console", "") if commands_of(s)})
)
def test_commands(folder, page):
    """Those that name a file of examples/ run in order. A work limit keeps the searches short."""
    libraries = os.environ.get("LD_LIBRARY_PATH", "")
    for snippet in snippets("sh", "console", "", page=page):
        for arguments in commands_of(snippet):
            arguments = re.sub(r"^(solve|cut) ", r"\1 --work-limit 2e7 ", arguments)
            run(f'"$MEGALO_COMMAND" {arguments}', folder, LD_LIBRARY_PATH=libraries)


@pytest.mark.skipif(
    "MEGALO_PYTHON" not in os.environ and not importlib.util.find_spec("megalo"),
    reason="the Python package is not installed",
)
@pytest.mark.parametrize("page", sorted({snippet.page for snippet in PYTHON}))
def test_python(folder, page):
    """The snippets of a page run as one script, like the cells of a notebook."""
    cells = [snippet for snippet in PYTHON if snippet.page == page]
    script = "".join(f"# {cell}\n{cell.code}print({SEPARATOR!r})\n" for cell in cells)
    (folder / "page.py").write_text(script, "utf-8")
    printed = run('"$PYTHON" page.py', folder, PYTHON=sys.executable, MPLBACKEND="Agg")
    for cell, part in zip(cells, printed.split(SEPARATOR)[:-1], strict=True):
        cell.check(part)


def test_links_lead_to_files():
    broken = [
        (page.name, target)
        for page in [*ROOT.glob("README.md"), *ROOT.glob("docs/*.md")]
        for target in re.findall(r"(?<!\w)\[[^]]+\]\(([^):#]+)[)#]", page.read_text("utf-8"))
        if not (page.parent / target).exists()
    ]
    assert broken == []


def test_doxygen_reads_every_header():
    """It would pass over the undocumented symbols of a header that lacks this mark."""
    headers = ROOT.glob("include/megalo/*.h")
    assert [path.name for path in headers if "@file" not in path.read_text("utf-8")] == []
