"""product-pairs: pairs of products, and how many users reviewed both."""

from itertools import combinations

from ..cells import name
from ..steps import count_each, in_order
from ..tables import RDD, Tables


def run(tables: Tables, min_common: int = 1) -> RDD:
    reviewed = tables.rows("reviews", user_id=name, product_id=name).groupByKey().values()
    pairs = count_each(reviewed.flatMap(lambda products: combinations(sorted(set(products)), 2)))
    return in_order(pairs.filter(lambda row: row[1] >= min_common).map(lambda row: (*row[0], row[1])))
