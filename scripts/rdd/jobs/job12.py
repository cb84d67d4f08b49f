"""trend-twins: companies of different sectors that grew alike in each of some years."""

from collections.abc import Iterable, Iterator
from datetime import date
from itertools import combinations, groupby
from operator import add

from ..cells import day, name, number
from ..steps import broadcast_join, growth, in_order, whole
from ..tables import RDD, Row, Tables


def trend(days: Iterable[tuple[date, float]]) -> list[str]:
    """Such as `2016:-1`, for each year that has a growth."""
    years = {year: [price for _, price in part] for year, part in groupby(sorted(days), lambda quote: quote[0].year)}
    return [f"{year}:{whole(growth(prices[0], prices[-1]))}" for year, prices in years.items() if prices[0] > 0]


def twins(shared_trend: str, companies: Iterable[tuple[str, str]]) -> Iterator[Row]:
    for (one, one_sector), (other, other_sector) in combinations(sorted(companies), 2):
        if one != other and one_sector != other_sector:
            yield shared_trend, one, one_sector, other, other_sector


def run(tables: Tables, first_year: int = 2016, last_year: int = 2018) -> RDD:
    prices = tables.rows("prices", ticker=name, date=day, close=number)
    quotes = prices.filter(lambda row: first_year <= row[1].year <= last_year).map(lambda row: (row[0], row[1:]))
    # ((date, close), company), where a company is (name, sector)
    listed = broadcast_join(quotes, tables.companies()).values()
    # ((company, date), price)
    daily = listed.map(lambda row: ((row[1], row[0][0]), row[0][1])).reduceByKey(add)
    # (company, trend)
    trends = daily.map(lambda row: (row[0][0], (row[0][1], row[1]))).groupByKey().mapValues(trend)
    complete = trends.filter(lambda row: len(row[1]) == last_year - first_year + 1)
    alike = complete.map(lambda row: (",".join(row[1]), row[0])).groupByKey()
    return in_order(alike.flatMap(lambda row: twins(*row)))
