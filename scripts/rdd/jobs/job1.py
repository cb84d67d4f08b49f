"""top-products: the most reviewed products of each year, with their most frequent words."""

from ..cells import name, text, utc_year
from ..steps import best_of_each, broadcast_join, count_each, in_order
from ..tables import RDD, Tables
from ..words import words


def run(tables: Tables, top: int = 10, top_words: int = 5, min_length: int = 4) -> RDD:
    # ((year, product), text)
    texts = tables.rows("reviews", time=utc_year, product_id=name, text=text).map(lambda row: (row[:2], row[2]))
    # ((year, product), reviews)
    leaders = best_of_each(count_each(texts.keys()), top).map(lambda row: ((row[0], row[1][0]), row[1][1]))
    # (((year, product), word), count)
    uses = count_each(broadcast_join(texts, leaders).flatMapValues(lambda pair: words(pair[0], min_length)))
    # ((year, product), (reviews, (word, count) or None))
    described = leaders.leftOuterJoin(best_of_each(uses, top_words))
    rows = described.map(lambda row: (*row[0], row[1][0], *(row[1][1] or (None, 0))))
    return in_order(rows, lambda row: (row[0], -row[2], row[1], -row[4], row[3]))
