"""Where generated text goes in a page."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
README = ROOT / "README.md"
PAGES = (README, ROOT / "CONTRIBUTING.md", *sorted(DOCS.rglob("*.md")))

_BELOW = "<!-- `make docs` writes the rest of this page. -->\n"


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], figures: Iterable[int] = ()) -> str:
    """The columns numbered in `figures` are aligned to the right."""
    right = set(figures)
    rule = ["--:" if place in right else "---" for place in range(len(headings))]
    return "".join(f"| {' | '.join(row)} |\n" for row in (headings, rule, *rows))


def with_rest(page: Path, text: str) -> str:
    """The page's hand-written head, and then `text`."""
    return page.read_text(encoding="utf-8").partition(_BELOW)[0] + _BELOW + text


def write_rest(page: Path, text: str) -> None:
    page.write_text(with_rest(page, text), encoding="utf-8")


def write_part(page: Path, name: str, text: str) -> None:
    """Replace what stands between `<!-- generated: NAME -->` and `<!-- end -->`."""
    opening, closing = f"<!-- generated: {name} -->\n", "<!-- end -->"
    part = re.compile(f"{re.escape(opening)}.*?{closing}", re.DOTALL)
    written, found = part.subn(lambda _: f"{opening}\n{text}\n{closing}", page.read_text(encoding="utf-8"))
    if found != 1:
        raise ValueError(f"{page.name} should have one part called '{name}', and has {found}.")
    page.write_text(written, encoding="utf-8")
