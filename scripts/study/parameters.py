"""The options that the native programs can follow.

A query marks each constant that an option replaces, as in `place <= /*top*/ 10`, and so stays valid as it stands.
The job's RDD program takes arguments of the same names.
"""

import functools
import re
from decimal import Decimal, InvalidOperation

from bench.jobs import Job
from bench.machine import ROOT

Parameters = dict[str, int | float | str]
MARKED_CONSTANT = re.compile(r"/\*(\w+)\*/ ('[^']*'|\d+)")
FIRST_YEAR, LAST_YEAR = 0, 9999
# No group is this large, and SQL's integers still hold it.
LARGEST_COUNT = 10**9


@functools.cache
def marked_names(job: Job) -> set[str]:
    query = (ROOT / f"scripts/sql/jobs/job{job.number}.sql").read_text(encoding="utf-8")
    return {name for name, _ in MARKED_CONSTANT.findall(query)}


def follows(job: Job, option: str) -> bool:
    return ("first_year" if option == "years" else option.replace("-", "_")) in marked_names(job)


def read_option(option: str, value: str) -> Parameters:
    name = option.replace("-", "_")
    try:
        if option == "genre":
            return {name: value}
        if option == "years":
            first, last = value.split("-") if "-" in value else (value, value)
            return {"first_year": int(first or FIRST_YEAR), "last_year": int(last or LAST_YEAR)}
        if option in ("above", "min-score") and Decimal(value).is_finite():
            return {name: float(value)}
        return {name: min(int(value), LARGEST_COUNT)}
    except (ValueError, InvalidOperation):
        raise ValueError(f"{value!r} is no value for {option}") from None


def parameters(job: Job, options: dict[str, str]) -> Parameters:
    """Those of the options that the job's programs follow, as they name them."""
    followed = [read_option(option, value) for option, value in options.items() if follows(job, option)]
    return {name: value for read in followed for name, value in read.items()}


def sql_literal(value: float | str) -> str:
    """Text goes in hexadecimal, because the engines look for `;`, `--` and `${` even between quotes."""
    return f"decode(unhex('{value.encode().hex()}'), 'UTF-8')" if isinstance(value, str) else f"({value!r})"


def with_parameters(query: str, given: Parameters) -> str:
    return MARKED_CONSTANT.sub(lambda found: sql_literal(given[found[1]]) if found[1] in given else found[2], query)
