"""top-stocks: the tickers whose close grew most."""

from datetime import date
from typing import NamedTuple

from ..cells import day, name, number
from ..steps import growth, whole
from ..tables import RDD, Tables


class Span(NamedTuple):
    opening: tuple[date, float]
    """The close is negated here, so that on one date the highest wins at both ends."""
    closing: tuple[date, float]
    low: float
    high: float
    volume: float
    rows: int


def one_day(traded: date, close: float, low: float, high: float, volume: float) -> Span:
    return Span((traded, -close), (traded, close), low, high, volume, 1)


def merged(a: Span, b: Span) -> Span:
    ends = min(a.opening, b.opening), max(a.closing, b.closing)
    return Span(*ends, min(a.low, b.low), max(a.high, b.high), a.volume + b.volume, a.rows + b.rows)


def run(tables: Tables, top: int = 10, first_year: int = 1998, last_year: int = 2018) -> RDD:
    prices = tables.rows("prices", ticker=name, date=day, close=number, low=number, high=number, volume=number)
    chosen = prices.filter(lambda row: first_year <= row[1].year <= last_year)
    spans = chosen.map(lambda row: (row[0], one_day(*row[1:]))).reduceByKey(merged)
    grown = spans.map(lambda row: (growth(-row[1].opening[1], row[1].closing[1]), *row))
    leaders = grown.filter(lambda row: row[0] is not None).takeOrdered(top, lambda row: (-row[0], row[1]))
    rows = [
        (rank, ticker, whole(gain), round(span.low, 4), round(span.high, 4), round(span.volume / span.rows, 4))
        for rank, (gain, ticker, span) in enumerate(leaders, 1)
    ]
    return prices.context.parallelize(rows, 1)
