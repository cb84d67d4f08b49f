"""summary-length: the mean number of words in the summaries of one genre's movies, per period."""

from ..steps import in_order, mean_and_count
from ..tables import RDD, Tables


def run(tables: Tables, genre: str = "Drama", period: int = 5, first_year: int = 2000, last_year: int = 2019) -> RDD:
    def period_of(year: int) -> str:
        since = year - (year - first_year) % period
        return f"{since:04}-{min(since + period - 1, last_year):04}"

    of_genre = tables.genres().filter(lambda row: row[1] == genre)
    movies = tables.movies().join(of_genre).map(lambda row: row[1][0])
    chosen = movies.filter(lambda movie: first_year <= movie.year <= last_year)
    lengths = chosen.map(lambda movie: (period_of(movie.year), len(movie.summary.split())))
    return in_order(mean_and_count(lengths.filter(lambda row: row[1] > 0)).map(lambda row: (row[0], *row[1])))
