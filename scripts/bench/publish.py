"""Writes the kept results into performance.md, between marker comments, and draws performance.svg."""

import re
from pathlib import Path

from . import chart, results, tables
from .cluster import outcomes, report
from .machine import write_whole

PUBLISHED = (
    "main",
    "pipe",
    "large-join",
    "shuffled",
    "parquet",
    "duckdb-parquet",
    "json",
    "any-file",
    "scaling",
    "pipe-scaling",
)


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
    """Each machine once, and then how many runs each section has."""
    machines: dict[str, dict[str, dict[str, None]]] = {}
    for name, section in sections.items():
        for result in section.values():
            machine, _, runs = result["setting"].partition("; scale ")
            machines.setdefault(machine, {}).setdefault(runs, {})[name] = None
    lines = []
    for machine, by_runs in machines.items():
        lines.append(f"- {machine}.")
        lines += [f"  - Scale {runs}: {', '.join(names)}." for runs, names in by_runs.items() if runs]
    return "\n".join(lines)


def publish(scale: float, docs: Path) -> None:
    """The benchmarks can run apart, so the block of one that has no results stays as it is."""
    sections = {name: kept for name in PUBLISHED if (kept := results.load(name, scale))}
    on_cluster = outcomes.load(scale)
    if not sections and not on_cluster:
        raise SystemExit(f"Nothing to publish at scale {scale:g}: run `make bench` or `make bench-cluster` first.")
    blocks = {name: tables.section_table(name, section) for name, section in sections.items()}
    if main := sections.get("main"):
        blocks |= {"summary": tables.summary_table(sections), "machine": settings(sections)}
        if all("one thread" in result["runs"] for result in tables.sound(main).values()):
            blocks["processors"] = tables.processors_table(main)
        chart.draw(main, docs / "performance.svg")
    if on_cluster:
        blocks["cluster"] = report.block(on_cluster)
    write_blocks(docs / "performance.md", blocks)
