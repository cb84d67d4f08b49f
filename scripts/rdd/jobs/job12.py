"""trend-twins: companies of different sectors that grew alike in each of some years."""

from collections.abc import Iterable
from datetime import date
from itertools import combinations, groupby
from operator import add

from ..cells import day, name, number
from ..steps import broadcast_join, growth, in_order, whole
from ..tables import RDD, Tables


def trend(days: Iterable[tuple[date, float]]) -> list[str]:
    """Such as `2016:-1`, for each year that has a growth."""
    years = {year: [price for _, price in part] for year, part in groupby(sorted(days), lambda quote: quote[0].year)}
    return [f"{year}:{whole(growth(prices[0], prices[-1]))}" for year, prices in years.items() if prices[0] > 0]


def run(tables: Tables, first_year: int = 2016, last_year: int = 2018) -> RDD:
    prices = tables.rows("prices", ticker=name, date=day, close=number)
    quotes = prices.filter(lambda row: first_year <= row[1].year <= last_year).map(lambda row: (row[0], row[1:]))
    listed = broadcast_join(quotes, tables.companies()).values()
    # ((company, date), price), where a company is (name, sector)
    daily = listed.map(lambda row: ((row[1], row[0][0]), row[0][1])).reduceByKey(add)
    trends = daily.map(lambda row: (row[0][0], (row[0][1], row[1]))).groupByKey().mapValues(trend)
    complete = trends.filter(lambda row: len(row[1]) == last_year - first_year + 1)
    alike = complete.map(lambda row: (",".join(row[1]), row[0])).groupByKey()
    pairs = alike.flatMap(lambda row: ((row[0], *a, *b) for a, b in combinations(sorted(row[1]), 2)))
    return in_order(pairs.filter(lambda row: row[1] != row[3] and row[2] != row[4]))
