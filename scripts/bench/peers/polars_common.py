"""Expressions that several Polars queries share."""

import html
import re

import polars as pl

REFERENCE = re.compile(r"&#?\w+;")


def decoded(text: pl.Expr) -> pl.Expr:
    """Polars cannot decode character references, so Python does, for the few texts that hold one."""

    def decode(value: str) -> str:
        return REFERENCE.sub(lambda found: html.unescape(found[0]), value)

    with_reference = pl.when(text.str.contains(REFERENCE.pattern)).then(text)
    return with_reference.map_elements(decode, return_dtype=pl.String).fill_null(text)


def one_line(column: str) -> pl.Expr:
    return pl.col(column).str.replace_all(r"[\t\r\n]", " ")


def growth(first: pl.Expr, last: pl.Expr) -> pl.Expr:
    return pl.when(first > 0).then((last - first) * 100 / first)


def rounded(number: pl.Expr, decimals: int) -> pl.Expr:
    return number.round(decimals, mode="half_away_from_zero")


def whole(number: pl.Expr) -> pl.Expr:
    return rounded(number, 0).cast(pl.Int64)


def top(rows: pl.LazyFrame, count: int, per: list[str], highest: str, ties: str) -> pl.LazyFrame:
    """The `count` rows with the `highest` value in each group, in order."""
    ordered = rows.sort(*per, highest, ties, descending=[False] * len(per) + [True, False])
    return ordered.filter(pl.int_range(pl.len()).over(per) < count)
