"""generous-users: the share of users whose mean rating is above a mark."""

from ..cells import number
from ..steps import mean_and_count
from ..tables import RDD, Tables


def run(tables: Tables, above: float = 3) -> RDD:
    means = mean_and_count(tables.rows("ratings", user_id=int, rating=number)).values()
    is_generous = means.map(lambda mean: mean[0] > above).countByValue()
    generous, users = is_generous[True], sum(is_generous.values())
    return means.context.parallelize([(generous * 100 / users, generous, users)] if users else [], 1)
