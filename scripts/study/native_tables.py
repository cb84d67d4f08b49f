"""Fits the native programs' tables to the files that they are given."""

import csv
import re
from pathlib import Path

from bench.peers.schema import COLUMNS, known_name


def header(table: str, file: Path) -> list[str | None]:
    """The CSV file's columns in order, with None for one that the table does not know."""
    with file.open(encoding="utf-8-sig", errors="replace", newline="") as text:
        names = [known_name(table, cell) for cell in next(csv.reader(text), [])]
    if sum(name is not None for name in names) > 1:
        return names
    if len(names) not in (0, len(COLUMNS[table])):
        raise SystemExit(f"{file} has neither a header nor the columns of {table}; `millrace convert` makes it fit.")
    return list(COLUMNS[table])


def in_file_order(statement: str, inputs: dict[str, Path]) -> str:
    """Engines read CSV by position, so a table's columns follow its file's. Absent ones come last and are NULL."""
    found = re.search(r"TABLE (\w+)_file \((.*?)\)", statement, re.DOTALL)
    if not found or found[1] not in inputs:
        return statement
    declared: dict[str | None, str] = dict(zip(COLUMNS[found[1]], found[2].split(","), strict=True))
    present = [declared.pop(name, f"ignored{n} STRING") for n, name in enumerate(header(found[1], inputs[found[1]]))]
    return statement.replace(found[2], ",".join([*present, *declared.values()]))


def form_of(file: Path) -> str:
    return "parquet" if file.suffix == ".parquet" else "csv"


def link_tables(inputs: dict[str, Path], scratch: Path) -> dict[str, str]:
    """The URI of a folder for each table. Engines read folders, and links keep the user's file names out of the SQL."""
    for table in COLUMNS:
        (scratch / "data" / table).mkdir(parents=True)
    for table, file in inputs.items():
        (scratch / "data" / table / "rows").symlink_to(file.resolve(strict=True))
    return {table: (scratch / "data" / table).as_uri() for table in COLUMNS}


def in_its_folder(statement: str, folders: dict[str, str]) -> str:
    return re.sub(r"\$\{data\}/(\w+)", lambda found: folders[found[1]], statement)
