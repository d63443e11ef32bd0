"""The fenced blocks of README.md and docs/*.md.

A `text` block that follows a snippet, after at most one line of prose, is its output, in which
`...` stands for anything. `<!-- not run: reason -->` on the line before a fence leaves it out.
"""

import re
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FENCE = re.compile(
    r"^(?P<skip> *<!-- not run.*-->\n)?(?P<indent> *)```(?P<language>\w*).*\n"
    r"(?P<code>(?:.*\n)*?) *```$",
    re.MULTILINE,
)


@dataclass
class Snippet:
    page: str
    line: int
    language: str
    code: str
    output: str | None = None

    def __str__(self):
        return f"{self.page}:{self.line}"

    def check(self, printed):
        if self.output is not None:
            pattern = ".*".join(map(re.escape, self.output.strip().split("...")))
            assert re.fullmatch(pattern, printed.strip(), re.DOTALL), f"{self} printed\n{printed}"


def read(page, text):
    found, end = [], None
    for fence in FENCE.finditer(text):
        code = re.sub(rf"(?m)^{fence['indent']}", "", fence["code"])
        follows = end is not None and "\n" not in text[end : fence.start()].strip()
        end = None
        if fence["language"] == "text" and follows:
            found[-1].output = code
        elif not fence["skip"]:
            line = text.count("\n", 0, fence.start("code"))
            found.append(Snippet(page, line, fence["language"], code))
            end = fence.end()
    return found


def snippets(*languages, page=None):
    pages = [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md"))]
    return [
        snippet
        for path in pages
        for snippet in read(path.name, path.read_text("utf-8"))
        if snippet.language in languages and page in (None, path.name)
    ]
