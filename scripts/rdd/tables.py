"""The input tables as RDDs of tuples."""

import csv
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from .cells import Reader, company_name, day, name, number, optional, text

# Only spark-submit puts PySpark on the path, so a type checker knows none of its types.
RDD = Any
Row = tuple[Any, ...]
LONGEST_CELL = 1 << 30


class Movie(NamedTuple):
    """Of the rows with one id the greatest counts, in the order of these fields."""

    popularity: float
    title: str
    summary: str
    year: int
    cost: float
    revenue: float


def typed_rows(lines: Iterable[str], columns: list[str | None], readers: dict[str, Reader]) -> Iterator[Row]:
    """A header row goes the way of a row with a missing number. A column that the file lacks is empty."""
    csv.field_size_limit(LONGEST_CELL)
    places = [(columns.index(column) if column in columns else None, read) for column, read in readers.items()]
    for cells in csv.reader(lines):
        try:
            yield tuple([read("" if place is None else cells[place]) for place, read in places])
        except (ValueError, IndexError):
            continue


def typed_records(records: Iterable[Row], readers: list[Reader]) -> Iterator[Row]:
    for record in records:
        try:
            yield tuple([read("" if value is None else str(value)) for read, value in zip(readers, record)])
        except ValueError:
            continue


@dataclass(frozen=True)
class Tables:
    spark: Any
    folders: dict[str, str]
    """Each table's URI."""
    csv_columns: dict[str, list[str | None]]
    """The columns of each CSV table, in its file's order. Any other table is Parquet."""

    def rows(self, table: str, **readers: Reader) -> RDD:
        """The named columns, each through its reader, of the rows that have them all."""
        if table in self.csv_columns:
            columns = self.csv_columns[table]
            lines = self.spark.sparkContext.textFile(self.folders[table])
            return lines.mapPartitions(lambda part: typed_rows(part, columns, readers))
        frame = self.spark.read.parquet(self.folders[table])
        stored = {column.lower().replace("_", ""): column for column in frame.columns}
        records = frame.select([stored[column.replace("_", "")] for column in readers]).rdd
        return records.mapPartitions(lambda part: typed_records(part, list(readers.values())))

    def companies(self, read_name: Reader = company_name) -> RDD:
        """(ticker, (name, sector)). A ticker that is listed twice takes its smallest name and sector."""
        listed = self.rows("companies", ticker=name, name=read_name, sector=name)
        return listed.map(lambda row: (row[0], row[1:])).reduceByKey(min)

    def genres(self) -> RDD:
        """(movie, genre), each once."""
        return self.rows("genres", movie_id=int, genre=name).distinct()

    def movies(self) -> RDD:
        """(id, Movie). A missing amount is 0, and a missing year is -1, which no range of years holds."""
        amount = optional(number, 0.0)
        listed = self.rows(
            "movies",
            id=int,
            popularity=amount,
            title=optional(name, ""),
            summary=text,
            release_date=optional(lambda cell: day(cell).year, -1),
            cost=amount,
            revenue=amount,
        )
        return listed.map(lambda row: (row[0], Movie(*row[1:]))).reduceByKey(max)
