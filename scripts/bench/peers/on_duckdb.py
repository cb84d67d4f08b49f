"""Runs queries/jobN.sql over views of the input files."""

import os
from collections.abc import Callable
from html.entities import html5
from pathlib import Path

import duckdb

from .schema import COLUMNS, UNQUOTED, csv_layout, parquet_columns

QUERIES = Path(__file__).parent / "queries"


def literal(text: object) -> str:
    return "'" + str(text).replace("'", "''") + "'"


def scan_parquet(db: duckdb.DuckDBPyConnection, table: str, path: Path) -> str:
    source = f"FROM read_parquet({literal(path)})"
    columns = parquet_columns(table, db.sql(source).columns).items()
    return f"{source} SELECT " + ", ".join(f'"{stored}"::{kind} AS {name}' for stored, (name, kind) in columns)


def scan_csv(table: str, path: Path) -> str:
    header, columns = csv_layout(table, path)
    quote = literal("" if table in UNQUOTED else '"')
    return (
        f"FROM read_csv({literal(path)}, auto_detect = false, header = {header}, columns = {columns}, "
        f"delim = ',', quote = {quote}, escape = {quote}, strict_mode = false)"
    )


def scan(db: duckdb.DuckDBPyConnection, table: str, path: Path) -> str:
    if table == "text":
        whole_lines = "delim = '\x01', quote = '', escape = '', strict_mode = false, columns = {'line': 'VARCHAR'}"
        return f"FROM read_csv({literal(path)}, auto_detect = false, header = false, {whole_lines})"
    if path.suffix == ".jsonl":
        return f"FROM read_json({literal(path)}, format = 'newline_delimited', columns = {COLUMNS[table]})"
    return scan_parquet(db, table, path) if path.suffix == ".parquet" else scan_csv(table, path)


def write_parquet(table: str, source: Path, target: Path) -> None:
    """With DuckDB's own defaults."""
    with duckdb.connect() as db:
        db.execute("SET enable_progress_bar = false")
        db.execute(f"COPY ({scan_csv(table, source)}) TO {literal(target)} (FORMAT parquet)")


def prepare(job: int, inputs: dict[str, Path], output: Path) -> Callable[[], object]:
    db = duckdb.connect(config={"threads": len(os.sched_getaffinity(0)), "preserve_insertion_order": False})
    db.execute("SET enable_progress_bar = false")
    names = [name for name in html5 if name.endswith(";")]
    db.execute("SET VARIABLE entities = map(?, ?)", [["&" + name for name in names], [html5[name] for name in names]])
    db.execute((QUERIES / "macros.sql").read_text(encoding="utf-8"))
    for table, path in inputs.items():
        db.execute(f"CREATE VIEW {table} AS {scan(db, table, path)}")
    query = (QUERIES / (f"job{job}.sql" if job < 100 else f"job{job % 100}-by-month.sql")).read_text(encoding="utf-8")
    options = "FORMAT csv, DELIMITER '\t', HEADER false, QUOTE '', ESCAPE '', NULLSTR '\\N'"
    return lambda: db.execute(f"COPY ({query}) TO {literal(output)} ({options})")
