"""genre-ratings: per genre, the mean of the mean ratings of its movies."""

from ..cells import number
from ..steps import in_order, mean_and_count
from ..tables import RDD, Tables


def run(tables: Tables) -> RDD:
    movie_means = mean_and_count(tables.rows("ratings", movie_id=int, rating=number)).mapValues(lambda mean: mean[0])
    genre_means = mean_and_count(tables.genres().join(movie_means).values())
    return in_order(genre_means.map(lambda row: (row[0], *row[1])))
