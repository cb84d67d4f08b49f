"""Readers that turn a cell's text into a value. One that raises ValueError leaves the row out."""

import html
import math
import re
import time
from collections.abc import Callable
from datetime import date
from html.entities import html5
from typing import Any

Reader = Callable[[str], Any]
REFERENCE = re.compile(r"&(#?\w+;)")


def text(cell: str) -> str:
    return "" if cell == "\\N" else cell


def name(cell: str) -> str:
    """An id, title or the like, which cannot be empty."""
    if not text(cell.strip()):
        raise ValueError("the cell is empty")
    return cell.strip()


def decoded(markup: str) -> str:
    """Python alone would also decode the `&not` of `&nothing;`."""
    return REFERENCE.sub(
        lambda found: html5.get(found[1], found[0]) if found[1][0] != "#" else html.unescape(found[0]), markup
    )


def company_name(cell: str) -> str:
    return name(decoded(cell))


def number(cell: str) -> float:
    value = float(cell)
    if math.isnan(value):
        raise ValueError("the cell holds no number")
    return value


def day(cell: str) -> date:
    """The date as written, whatever time and zone follow it."""
    return date.fromisoformat(cell[:10])


def utc_year(cell: str) -> int:
    return time.gmtime(int(cell)).tm_year


def optional(read: Reader, otherwise: object = None) -> Reader:
    """A reader that keeps the row when the cell is missing."""

    def read_if_present(cell: str) -> Any:
        try:
            return read(cell)
        except ValueError:
            return otherwise

    return read_if_present
