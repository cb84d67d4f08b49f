"""favourites: the products that each user scored highest."""

from ..cells import name, number
from ..steps import best_of_each, in_order
from ..tables import RDD, Tables


def run(tables: Tables, top: int = 5) -> RDD:
    reviews = tables.rows("reviews", user_id=name, product_id=name, score=number)
    highest = reviews.map(lambda row: (row[:2], row[2])).reduceByKey(max)
    favourites = best_of_each(highest, top).map(lambda row: (row[0], *row[1]))
    ordered = in_order(favourites, lambda row: (row[0], -row[2], row[1]))
    return ordered.map(lambda row: (*row[:2], str(row[2]).removesuffix(".0")))
