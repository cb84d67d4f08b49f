"""taste-pairs: pairs of users who like several of the same products."""

from collections.abc import Iterable
from itertools import combinations

from ..cells import name, number
from ..steps import in_order
from ..tables import RDD, Tables


def listed(products: Iterable[str]) -> str:
    return ",".join(product.replace("\\", "\\\\").replace(",", "\\,") for product in sorted(products))


def run(tables: Tables, min_score: float = 4, min_common: int = 3) -> RDD:
    reviews = tables.rows("reviews", user_id=name, product_id=name, score=number)
    likes = reviews.filter(lambda row: row[2] >= min_score).map(lambda row: row[:2]).groupByKey().mapValues(set)
    # Users with too few likes are dropped before they can be paired.
    keen = likes.filter(lambda row: len(row[1]) >= min_common)
    fans = keen.flatMap(lambda row: ((product, row[0]) for product in row[1])).groupByKey()
    shared = fans.flatMap(lambda row: ((pair, row[0]) for pair in combinations(sorted(row[1]), 2))).groupByKey()
    return in_order(shared.filter(lambda row: len(row[1]) >= min_common).map(lambda row: (*row[0], listed(row[1]))))
