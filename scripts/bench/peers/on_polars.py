"""Runs the lazy Polars queries on the streaming engine."""

from collections.abc import Callable
from pathlib import Path

import polars as pl

from . import polars_any_file, polars_movies, polars_reviews, polars_stocks
from .schema import COLUMNS, UNQUOTED, csv_layout, parquet_columns

QUERIES: dict[int, Callable[..., pl.LazyFrame]] = (
    polars_reviews.QUERIES | polars_stocks.QUERIES | polars_movies.QUERIES | polars_any_file.QUERIES
)
TYPES: dict[str, pl.DataType] = {
    "TINYINT": pl.Int8(),
    "INTEGER": pl.Int32(),
    "BIGINT": pl.Int64(),
    "DOUBLE": pl.Float64(),
    "VARCHAR": pl.String(),
    "DATE": pl.Date(),
}


def scan(table: str, path: Path) -> pl.LazyFrame:
    if table == "text":
        lines = {"text": pl.String}
        return pl.scan_csv(path, has_header=False, separator="\x01", quote_char=None, schema=lines, glob=False)
    if path.suffix == ".parquet":
        rows = pl.scan_parquet(path, glob=False)
        known = parquet_columns(table, rows.collect_schema().names()).items()
        return rows.select(pl.col(stored).cast(TYPES[kind]).alias(name) for stored, (name, kind) in known)
    if path.suffix == ".jsonl":
        return pl.scan_ndjson(path, schema={name: TYPES[kind] for name, kind in COLUMNS[table].items()})
    header, columns = csv_layout(table, path)
    schema = {name: TYPES[kind] for name, kind in columns.items()}
    quote = None if table in UNQUOTED else '"'
    return pl.scan_csv(path, has_header=False, skip_lines=int(header), schema=schema, quote_char=quote, glob=False)


def prepare(job: int, inputs: dict[str, Path], output: Path) -> Callable[[], object]:
    tables = {table: scan(table, path) for table, path in inputs.items()}
    return lambda: QUERIES[job](**tables).sink_csv(
        output,
        separator="\t",
        include_header=False,
        quote_style="never",
        null_value="\\N",
        maintain_order=job != 18,
        engine="streaming",
    )
