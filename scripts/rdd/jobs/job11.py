"""sector-trends: volume, growth and mean daily price of each sector in each year."""

from collections.abc import Iterable
from datetime import date
from statistics import fmean

from ..cells import company_name, day, name, number, optional
from ..steps import growth, in_order, whole
from ..tables import RDD, Row, Tables


def summary(days: Iterable[tuple[date, float, int]]) -> Row:
    _, prices, volumes = zip(*sorted(days))
    return sum(volumes), whole(growth(prices[0], prices[-1])), round(fmean(prices), 4)


def run(tables: Tables, first_year: int = 2004, last_year: int = 2018) -> RDD:
    companies = tables.companies(read_name=optional(company_name, ""))
    sectors = companies.context.broadcast(companies.mapValues(lambda company: company[1]).collectAsMap())
    prices = tables.rows("prices", ticker=name, date=day, close=number, volume=int)
    chosen = prices.filter(lambda row: first_year <= row[1].year <= last_year)
    # ((sector, date), (close, volume))
    quotes = chosen.map(lambda row: ((sectors.value.get(row[0], "N/A"), row[1]), row[2:]))
    daily = quotes.reduceByKey(lambda a, b: (a[0] + b[0], a[1] + b[1]))
    yearly = daily.map(lambda row: ((row[0][0], row[0][1].year), (row[0][1], *row[1]))).groupByKey()
    return in_order(yearly.map(lambda row: (*row[0], *summary(row[1]))))
