"""The tables' columns and types, so that no peer spends time on guessing them."""

from pathlib import Path

COLUMNS: dict[str, dict[str, str]] = {
    "reviews": {
        "id": "BIGINT",
        "product_id": "VARCHAR",
        "user_id": "VARCHAR",
        "profile_name": "VARCHAR",
        "helpfulness_numerator": "INTEGER",
        "helpfulness_denominator": "INTEGER",
        "score": "TINYINT",
        "time": "BIGINT",
        "summary": "VARCHAR",
        "text": "VARCHAR",
    },
    "prices": {
        "ticker": "VARCHAR",
        "open": "DOUBLE",
        "close": "DOUBLE",
        "adj_close": "DOUBLE",
        "low": "DOUBLE",
        "high": "DOUBLE",
        "volume": "BIGINT",
        "date": "DATE",
    },
    "companies": dict.fromkeys(["ticker", "exchange", "name", "sector", "industry"], "VARCHAR"),
    "movies": {
        "id": "INTEGER",
        "title": "VARCHAR",
        "summary": "VARCHAR",
        "release_date": "VARCHAR",
        "runtime": "DOUBLE",
        "cost": "BIGINT",
        "revenue": "BIGINT",
        "popularity": "DOUBLE",
    },
    "genres": {"movie_id": "INTEGER", "genre": "VARCHAR"},
    "ratings": {"user_id": "INTEGER", "movie_id": "INTEGER", "rating": "DOUBLE", "timestamp": "BIGINT"},
}
# These tables hold no free text, so the peers may skip the search for quotes.
UNQUOTED = ("prices", "ratings")


def known_name(table: str, spelling: str) -> str | None:
    """The column that a header cell names, in any case, with or without underscores."""
    bare = spelling.strip().lower().replace("_", "")
    return next((name for name in COLUMNS[table] if name.replace("_", "") == bare), None)


def parquet_columns(table: str, stored: list[str]) -> dict[str, tuple[str, str]]:
    """For each stored column that the table knows, its name and type in the queries."""
    return {column: (name, COLUMNS[table][name]) for column in stored if (name := known_name(table, column))}


def csv_layout(table: str, path: Path) -> tuple[bool, dict[str, str]]:
    """Whether the file has a header, and its columns' types in order."""
    with path.open(encoding="utf-8") as file:
        names = [known_name(table, cell) for cell in file.readline().split(",")]
    if None in names:
        return False, COLUMNS[table]
    return True, {name: COLUMNS[table][name] for name in names if name}
