"""The cases of jobs 19 and 20 in Polars."""

from collections.abc import Callable

import polars as pl
from polars import col

from .polars_reviews import word_counts

CLOSE = col("close")
SPREAD = {"rows": pl.len(), "sum": CLOSE.sum(), "mean": CLOSE.mean(), "min": CLOSE.min(), "max": CLOSE.max()}


def word_count(text: pl.LazyFrame) -> pl.LazyFrame:
    return word_counts(text, []).sort("word")


def by_year(prices: pl.LazyFrame) -> pl.LazyFrame:
    return prices.drop_nulls("date").group_by(col("date").dt.year()).agg(**SPREAD).sort("date")


def by_month(prices: pl.LazyFrame) -> pl.LazyFrame:
    totals = prices.drop_nulls(["ticker", "date"]).group_by("ticker", col("date").dt.truncate("1mo")).agg(**SPREAD)
    return totals.sort("ticker", "date").with_columns(col("date").dt.strftime("%Y-%m"))


QUERIES: dict[int, Callable[..., pl.LazyFrame]] = {19: word_count, 20: by_year, 120: by_month, 220: by_month}
