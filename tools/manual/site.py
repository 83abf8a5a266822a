"""MkDocs hooks, which add to the website what is not in `docs/`. A warning here fails the build."""

import logging
import posixpath
import re
from importlib import import_module
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

ROOT = Path(__file__).resolve().parents[2]
TOP_PAGES = {"README.md": "index.md", "CONTRIBUTING.md": "contributing.md"}
REFERENCES = {f"reference/{module}.md": module for module in ("abm", "abm.charts", "products", "calibration")}

_LINK = re.compile(r"(?<=\]\()(?![a-z]+:|/)[^)#\s]+")  # the path of a relative link, without its anchor
_log = logging.getLogger("mkdocs.hooks.site")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add the top folder's pages, the reference, and a page for each other file that the manual links to."""
    sources = [*TOP_PAGES, *(f"docs/{file.src_uri}" for file in files.documentation_pages())]
    linked = {_target(source, link) for source in sources for link in _LINK.findall(_read(source))}
    outside = {path for path in linked if not path.startswith(("docs/", "../")) and (ROOT / path).is_file()}
    pages = {_address(path): _listing(path) for path in sorted(outside)}
    pages |= {address: _read(path) for path, address in TOP_PAGES.items()}
    pages |= {address: _reference(module) for address, module in REFERENCES.items()}
    for address, text in pages.items():
        files.append(File.generated(config, address, content=text))
    return files


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    """Links are written to work in the repository, so point each at its target's place on the site."""
    address = page.file.src_uri
    if address.startswith("files/"):
        return markdown
    source = next((path for path, top in TOP_PAGES.items() if top == address), f"docs/{address}")
    folder = posixpath.dirname(address)
    return _LINK.sub(lambda link: posixpath.relpath(_address(_target(source, link[0])), folder), markdown)


def on_page_content(html: str, page: Page, **_: object) -> None:
    if module := REFERENCES.get(page.file.src_uri):
        for name in import_module(module).__all__:
            if f'id="{module}.{name}"' not in html:
                _log.warning("%s.%s is public, but is missing from the reference.", module, name)


def _read(path: str) -> str:
    return (ROOT / path).read_text(encoding="utf-8")


def _target(source: str, link: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(source), link))


def _address(path: str) -> str:
    """Where a file of the repository is on the site."""
    if path.startswith("docs/"):
        return path.removeprefix("docs/")
    return TOP_PAGES.get(path, f"files/{path}.md")


def _listing(path: str) -> str:
    return f"# `{path}`\n\n````{Path(path).suffix[1:] or 'text'}\n{_read(path).rstrip()}\n````\n"


def _reference(module: str) -> str:
    package = import_module(module)
    entries = "".join(f"\n::: {module}.{name}\n" for name in sorted(package.__all__))
    return f"# `{module}`\n\n{package.__doc__}\n\nSee [From Python](../python.md) for examples.\n{entries}"
