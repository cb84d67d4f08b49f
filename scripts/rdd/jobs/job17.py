"""genre-critics: the user with the most ratings in each genre, and their best and worst movie in it."""

from collections.abc import Iterable
from typing import NamedTuple

from ..cells import number
from ..steps import best_of_each, broadcast_join, count_each, in_order
from ..tables import RDD, Movie, Row, Tables


class Verdict(NamedTuple):
    rating: float
    popularity: float
    movie_id: int
    title: str


def verdict(movie_id: int, rating: float, movie: Movie | None) -> Verdict:
    return Verdict(rating, movie.popularity if movie else 0, movie_id, movie.title if movie else "")


def extremes(verdicts: Iterable[Verdict]) -> Row:
    best = min(verdicts, key=lambda it: (-it.rating, -it.popularity, it.movie_id))
    worst = min(verdicts, key=lambda it: (it.rating, -it.popularity, it.movie_id))
    return best.title, best.rating, worst.title, worst.rating


def run(tables: Tables) -> RDD:
    ratings = tables.rows("ratings", movie_id=int, user_id=int, rating=number).map(lambda row: (row[0], row))
    # ((genre, user), (movie, user, rating))
    rated = broadcast_join(ratings, tables.genres()).values().map(lambda row: ((row[1], row[0][1]), row[0]))
    critics = best_of_each(count_each(rated.keys()), 1).map(lambda row: ((row[0], row[1][0]), row[1][1]))
    # (movie, ((genre, user, ratings), rating))
    theirs = broadcast_join(rated, critics).map(lambda row: (row[1][0][0], ((*row[0], row[1][1]), row[1][0][2])))
    titled = theirs.leftOuterJoin(tables.movies())
    verdicts = titled.map(lambda row: (row[1][0][0], verdict(row[0], row[1][0][1], row[1][1]))).groupByKey()
    return in_order(verdicts.map(lambda row: (*row[0], *extremes(row[1]))))
