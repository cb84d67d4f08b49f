"""top-profit: the movie of each year with the highest profit on its cost."""

from ..steps import best_of_each, growth, in_order
from ..tables import RDD, Movie, Tables


def run(tables: Tables, first_year: int = 2000, last_year: int = 9999) -> RDD:
    def counts(movie: Movie) -> bool:
        return first_year <= movie.year <= last_year and movie.cost > 0 and movie.revenue > 0

    movies = tables.movies().filter(lambda row: counts(row[1]))
    # ((year, (id, title)), profit)
    profits = movies.map(lambda row: ((row[1].year, (row[0], row[1].title)), growth(row[1].cost, row[1].revenue)))
    return in_order(best_of_each(profits, 1).map(lambda row: (row[0], *row[1][0], row[1][1])))
