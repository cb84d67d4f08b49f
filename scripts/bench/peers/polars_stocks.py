"""The stock jobs in Polars."""

from collections.abc import Callable
from datetime import date

import polars as pl
from polars import col

from .polars_common import decoded, growth, one_line, rounded, whole

YEAR = col("date").dt.year().alias("year")
YEARLY_GROWTH = whole(growth(col("close").min_by("date"), col("close").max_by("date"))).alias("growth")


def since(prices: pl.LazyFrame, year: int, *columns: str) -> pl.LazyFrame:
    needed = prices.select("ticker", "date", "close", *columns)
    return needed.filter(col("date").is_between(date(year, 1, 1), date(2018, 12, 31))).drop_nulls()


def one_per_ticker(companies: pl.LazyFrame) -> pl.LazyFrame:
    listed = companies.select("ticker", decoded(col("name")).alias("name"), "sector").drop_nulls()
    return listed.sort("name", "sector").unique("ticker", keep="first")


def top_stocks(prices: pl.LazyFrame) -> pl.LazyFrame:
    # One number orders rows by date and then by close, which the streaming engine can aggregate.
    day, close = col("date").cast(pl.Int32) * 1e7, col("close")
    days = since(prices, 1998, "low", "high", "volume").with_columns(earliest=day - close, latest=day + close)
    tickers = days.group_by("ticker").agg(
        col("low").min(),
        col("high").max(),
        col("volume").mean(),
        first=close.min_by("earliest"),
        last=close.max_by("latest"),
    )
    ranked = tickers.with_columns(growth=growth(col("first"), col("last"))).drop_nulls()
    best = ranked.sort("growth", "ticker", descending=[True, False]).head(10).with_row_index("rank", 1)
    return best.select("rank", "ticker", whole(col("growth")), rounded(col("low", "high", "volume"), 4))


def sector_trends(prices: pl.LazyFrame, companies: pl.LazyFrame) -> pl.LazyFrame:
    rows = since(prices, 2004, "volume").join(one_per_ticker(companies).drop("name"), on="ticker", how="left")
    daily = rows.group_by(col("sector").fill_null("N/A"), "date").agg(col("close", "volume").sum())
    yearly = daily.group_by("sector", YEAR).agg(col("volume").sum(), YEARLY_GROWTH, rounded(col("close").mean(), 4))
    return yearly.sort("sector", "year")


def trend_twins(prices: pl.LazyFrame, companies: pl.LazyFrame) -> pl.LazyFrame:
    listed = one_per_ticker(companies).with_columns(company=pl.struct("name", "sector").rank("dense")).collect().lazy()
    rows = since(prices, 2016).join(listed.select("ticker", "company"), on="ticker")
    daily = rows.group_by("company", "date").agg(col("close").sum())
    yearly = daily.group_by("company", YEAR).agg(YEARLY_GROWTH).drop_nulls()
    trends = (
        yearly.group_by("company")
        .agg(pl.len(), trend=pl.format("{}:{}", "year", "growth").sort().str.join(","))
        .filter(col("len") == 3)
        .join(listed.drop("ticker").unique(), on="company")
        .collect(engine="streaming")
        .lazy()
    )
    pairs = trends.join(trends, on="trend").filter(
        col("company") < col("company_right"), col("name") != col("name_right"), col("sector") != col("sector_right")
    )
    return pairs.select("trend", one_line("name"), "sector", one_line("name_right"), "sector_right").sort(pl.all())


QUERIES: dict[int, Callable[..., pl.LazyFrame]] = {10: top_stocks, 11: sector_trends, 12: trend_twins}
