"""year-words: the most frequent words in the review texts of each year."""

from ..cells import text, utc_year
from ..tables import RDD, Tables
from ..words import top_words


def run(tables: Tables, top: int = 10, min_length: int = 1) -> RDD:
    return top_words(tables.rows("reviews", time=utc_year, text=text), top, min_length)
