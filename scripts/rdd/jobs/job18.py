"""rating-genres: every rating with each genre of its movie, in any order."""

from ..cells import number
from ..steps import broadcast_join
from ..tables import RDD, Tables


def run(tables: Tables, broadcast: bool = False) -> RDD:
    rows = tables.rows("ratings", movie_id=int, user_id=int, rating=number, timestamp=int)
    ratings = rows.map(lambda row: (row[0], row[1:]))
    joined = broadcast_join(ratings, tables.genres()) if broadcast else ratings.join(tables.genres())
    return joined.map(lambda row: (row[0], row[1][1], *row[1][0]))
