"""product-scores: the mean score of each product in each year."""

from ..cells import name, number, utc_year
from ..steps import in_order, mean_and_count
from ..tables import RDD, Tables


def run(tables: Tables, first_year: int = 2003, last_year: int = 2012) -> RDD:
    reviews = tables.rows("reviews", product_id=name, time=utc_year, score=number)
    scores = reviews.filter(lambda row: first_year <= row[1] <= last_year).map(lambda row: (row[:2], row[2]))
    return in_order(mean_and_count(scores).map(lambda row: (*row[0], row[1][0])))
