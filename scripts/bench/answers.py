"""Decides whether two answers to a job agree."""

import filecmp
import math
from collections.abc import Iterable
from itertools import zip_longest
from pathlib import Path

import polars as pl

from .jobs import Job


def count_rows(answer: Path) -> int:
    with answer.open("rb") as file:
        return sum(block.count(b"\n") for block in iter(lambda: file.read(1 << 20), b""))


def condense(job: Job, answer: Path) -> int:
    """Returns the number of rows. An answer without an order is replaced by a digest that ignores order."""
    rows = count_rows(answer)
    if not job.ordered and rows:
        lines = pl.scan_csv(
            answer, has_header=False, separator="\0", quote_char=None, schema={"line": pl.String}, glob=False
        )
        digest = lines.select(pl.col("line").hash().sum()).collect(engine="streaming").item()
        answer.write_text(f"{rows} rows with digest {digest}\n")
    return rows


def same_cell(column: str, ours: bytes, theirs: bytes) -> bool:
    """Floats may differ as sums of doubles do: by 1e-9 of the value, or by one in the last decimal kept."""
    _, is_float, decimals = column.partition("~")
    if ours == theirs or not is_float:
        return ours == theirs
    last_decimal = 1.01 * 10 ** -int(decimals) if decimals else 0
    try:
        return math.isclose(float(ours), float(theirs), rel_tol=1e-9, abs_tol=last_decimal)
    except ValueError:
        return False


def first_difference(job: Job, ours: Iterable[bytes], theirs: Iterable[bytes]) -> str | None:
    columns = job.columns.split()
    for number, (a, b) in enumerate(zip_longest(ours, theirs, fillvalue=b""), 1):
        if a == b:
            continue
        cells = [row.removesuffix(b"\n").split(b"\t") for row in (a, b)]
        if any(len(row) != len(columns) for row in cells) or not all(map(same_cell, columns, *cells)):
            shown = [repr(row.decode(errors="replace").rstrip("\n")[:100]) if row else "no row" for row in (a, b)]
            return f"row {number}: {shown[0]} against {shown[1]}"
    return None


def by_mean_then_user(row: bytes) -> tuple[float, bytes]:
    user, _, mean = row.partition(b"\t")
    return -float(mean), user


def difference(job: Job, ours: Path, theirs: Path) -> str | None:
    """The first disagreement of two condensed answers, or None."""
    filecmp.clear_cache()
    if filecmp.cmp(ours, theirs, shallow=False):
        return None
    with ours.open("rb") as a, theirs.open("rb") as b:
        if job.number != 2:
            return first_difference(job, a, b)
        # Job 2 is ordered by its rounded float, so a last decimal can move a row.
        answers = [a.readlines(), b.readlines()]
    if found := first_difference(job, *map(sorted, answers)):
        return found
    return None if all(rows == sorted(rows, key=by_mean_then_user) for rows in answers) else "rows are out of order"
