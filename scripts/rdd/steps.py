"""Steps and sums that several jobs share."""

import heapq
import math
from collections.abc import Callable
from operator import add
from typing import Any

from .tables import RDD


def count_each(keys: RDD) -> RDD:
    """(key, how often it occurs)."""
    return keys.map(lambda key: (key, 1)).reduceByKey(add)


def mean_and_count(pairs: RDD) -> RDD:
    """(key, (mean of its values, their number))."""
    totals = pairs.mapValues(lambda value: (value, 1)).reduceByKey(lambda a, b: (a[0] + b[0], a[1] + b[1]))
    return totals.mapValues(lambda total: (total[0] / total[1], total[1]))


def best_of_each(scores: RDD, top: int) -> RDD:
    """From ((group, item), score), each group's `top` of (group, (item, score)). A tie goes to the smaller item."""
    ranked = scores.map(lambda row: (row[0][0], [(-row[1], row[0][1])]))
    leaders = ranked.reduceByKey(lambda a, b: heapq.nsmallest(top, a + b))
    return leaders.flatMapValues(lambda best: [(item, -negated) for negated, item in best])


def broadcast_join(large: RDD, small: RDD) -> RDD:
    """As `large.join(small)`, but every task gets all of `small`, and `large` is not shuffled."""
    lookup = large.context.broadcast(small.groupByKey().mapValues(list).collectAsMap())
    return large.flatMap(lambda row: [(row[0], (row[1], match)) for match in lookup.value.get(row[0], ())])


def in_order(rows: RDD, key: Callable[[Any], Any] = lambda row: row) -> RDD:
    """Sorting reads its input twice more, to sample it, so the rows are kept meanwhile."""
    return rows.cache().sortBy(key)


def growth(first: float, last: float) -> float | None:
    return (last - first) * 100 / first if first > 0 else None


def whole(value: float | None) -> int | None:
    """Halves go away from zero. The inner rounding keeps an exact half from being lost to binary fractions."""
    return None if value is None else int(math.copysign(math.floor(round(abs(value), 9) + 0.5), value))
