"""helpful-users: the mean share of helpful votes on the reviews of each user."""

from ..cells import name
from ..steps import in_order, mean_and_count
from ..tables import RDD, Tables


def run(tables: Tables) -> RDD:
    votes = tables.rows("reviews", user_id=name, helpfulness_numerator=int, helpfulness_denominator=int)
    shares = votes.map(lambda row: (row[0], row[1] / row[2] if row[2] else 0.0))
    means = mean_and_count(shares).mapValues(lambda mean: round(mean[0], 10))
    return in_order(means, lambda row: (-row[1], row[0]))
