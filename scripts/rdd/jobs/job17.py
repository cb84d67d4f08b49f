"""genre-critics: the user with the most ratings in each genre, and their best and worst movie in it."""

from collections.abc import Iterable
from operator import itemgetter
from typing import NamedTuple

from ..cells import number
from ..steps import best_of_each, broadcast_join, count_each, in_order
from ..tables import RDD, Movie, Row, Tables


class Rating(NamedTuple):
    genre: str
    user: int
    movie: int
    stars: float


def in_genre(movie: int, joined: tuple[tuple[int, float], str]) -> Rating:
    (user, stars), genre = joined
    return Rating(genre, user, movie, stars)


def best_and_worst(rated: Iterable[tuple[Rating, Movie | None]]) -> Row:
    """The title and stars of each. Of equals, `max` and `min` take the first: the most popular, then by id."""
    ranked = sorted(rated, key=lambda pair: (-pair[1].popularity if pair[1] else 0, pair[0].movie))
    titled = [(movie.title if movie else None, rating.stars) for rating, movie in ranked]
    return *max(titled, key=itemgetter(1)), *min(titled, key=itemgetter(1))


def run(tables: Tables) -> RDD:
    by_movie = tables.rows("ratings", movie_id=int, user_id=int, rating=number).map(lambda row: (row[0], row[1:]))
    ratings = broadcast_join(by_movie, tables.genres()).map(lambda row: in_genre(*row))
    # {genre: (user, their number of ratings)}
    critics = best_of_each(count_each(ratings.map(lambda it: (it.genre, it.user))), 1).collectAsMap()
    theirs = ratings.filter(lambda it: it.user == critics[it.genre][0]).keyBy(lambda it: it.movie)
    by_genre = theirs.leftOuterJoin(tables.movies()).values().groupBy(lambda pair: pair[0].genre)
    return in_order(by_genre.map(lambda row: (row[0], *critics[row[0]], *best_and_worst(row[1]))))
