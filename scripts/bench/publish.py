"""Writes the kept results into performance.md, between marker comments, and draws performance.svg."""

import re
from pathlib import Path

from . import chart, results, tables
from .cluster import outcomes, report
from .machine import write_whole

PUBLISHED = ("main", "pipe", "shuffled", "parquet", "json", "any-file", "scaling", "pipe-scaling")
PUBLISHED_APART = ("pipe", "pipe-scaling", "json", "any-file")


def with_block(page: str, name: str, content: str) -> str:
    """Replaces what stands between the block's markers. A page without them gets them at its end."""
    start, end = f"<!-- bench:{name} -->", f"<!-- /bench:{name} -->"
    block = f"{start}\n{content}\n{end}"
    if start not in page and end not in page:
        return f"{page.rstrip()}\n\n{block}\n"
    page, replaced = re.subn(f"{start}.*?{end}", lambda _: block, page, flags=re.DOTALL)
    if not replaced:
        raise SystemExit(f"The page needs both {start} and, after it, {end}.")
    return page


def write_blocks(path: Path, blocks: dict[str, str]) -> None:
    page = path.read_text(encoding="utf-8") if path.exists() else "# Performance\n"
    for name, content in blocks.items():
        page = with_block(page, name, content)
    write_whole(path, page)


def settings(sections: dict[str, results.Results]) -> str:
    """One line for each setting in which something was measured."""
    measured: dict[str, dict[str, None]] = {}
    for name, section in sections.items():
        for result in section.values():
            measured.setdefault(result["setting"], {})[name] = None
    return "\n".join(f"- {', '.join(names).capitalize()}: {setting}." for setting, names in measured.items())


def local_blocks(sections: dict[str, results.Results]) -> dict[str, str]:
    blocks = {
        "summary": tables.summary_table(sections),
        "main": tables.race_table(sections["main"]),
    }
    for name in ("shuffled", "parquet", "scaling"):
        blocks[name] = tables.section_table(name, sections[name]) if name in sections else "Not measured."
    return blocks | {"machine": settings(sections)}


def publish(scale: float, docs: Path) -> None:
    """The benchmarks can run apart, so the blocks of one that has no results stay as they are."""
    sections = {name: kept for name in PUBLISHED if (kept := results.load(name, scale))}
    apart = {name: sections.pop(name) for name in PUBLISHED_APART if name in sections}
    on_cluster = outcomes.load(scale)
    if "main" not in sections and not apart and not on_cluster:
        raise SystemExit(f"Nothing to publish at scale {scale:g}: run `make bench` or `make bench-cluster` first.")
    if "main" in sections:
        write_blocks(docs / "performance.md", local_blocks(sections))
        chart.draw(sections["main"], docs / "performance.svg")
    for name, section in apart.items():
        block = f"{tables.section_table(name, section)}\n\n{settings({'setting': section})}"
        write_blocks(docs / "performance.md", {name: block})
    if on_cluster:
        write_blocks(docs / "performance.md", {"cluster": report.block(on_cluster)})
