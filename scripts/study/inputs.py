"""The study's tables: the user's files or generated ones, brought to each size by `millrace scale`."""

import shlex
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from bench.jobs import Job
from bench.machine import write_whole
from bench.measure import measure
from bench.peers.schema import COLUMNS

from .options import Options, words
from .record import Case
from .ways import FEW_GENRES, Way

TABLES = list(COLUMNS)
# Copies of a table get new ids, so the table that describes those ids has to grow with it.
GROWS_WITH = {"companies": "prices", "genres": "movies"}


def assign(text: str, needed: set[str]) -> dict[str, Path]:
    """Finds each file's table: from TABLE=FILE, from its name, or as the only one left."""
    sources: dict[str, Path] = {}
    unnamed = []
    for word in [text] if Path(text).exists() else shlex.split(text):
        table, _, file = word.partition("=")
        if table not in TABLES:
            matches = [name for name in TABLES if name in Path(word).name.lower()]
            table, file = matches[0] if len(matches) == 1 else "", word
        if not Path(file).exists():
            raise ValueError(f"{file} does not exist")
        if table in sources:
            raise ValueError(f"both {sources[table]} and {file} look like {table}; give one file or folder per table")
        if table:
            sources[table] = Path(file).resolve()
        else:
            unnamed.append(Path(file).resolve())
    missing = sorted(needed - set(sources))
    if len(unnamed) == len(missing) == 1:
        sources[missing.pop()] = unnamed.pop()
    if unnamed:
        raise ValueError(f"cannot tell which table {unnamed[0]} is; write TABLE=FILE, with one of {', '.join(TABLES)}")
    if missing:
        raise ValueError(f"these jobs also read {', '.join(missing)}; add TABLE=FILE to INPUT, or choose other JOBS")
    return {table: sources[table] for table in sorted(needed)}


def factor(job: Job, table: str, scale: float) -> float:
    """The job's large table is scaled. The others stay whole, so that sampled rows still find their match."""
    large = job.tables[0]
    return scale if table == large or (scale > 1 and GROWS_WITH.get(table) == large) else 1


@dataclass(frozen=True)
class Inputs:
    """Each file is made once. It is written whole or not at all, so one that exists is complete."""

    sources: dict[str, Path]
    folder: Path
    millrace: Path
    options: Options

    def make(self, path: Path, tool: str, table: str, *arguments: str | Path) -> Path:
        if not path.exists():
            self.folder.mkdir(parents=True, exist_ok=True)
            measure([self.millrace, tool, table, *arguments, "-o", path], self.folder / "stdout")
        return path

    def scaled(self, table: str, scale: float) -> Path:
        options = words(self.options.for_table(table, set(self.sources)))
        arguments = [str(self.sources[table]), "--by", f"{scale:g}", "--seed", "1", *options]
        return self.make(self.folder / f"{table}-{scale:g}.csv", "scale", table, *arguments)

    def first_genres(self) -> Path:
        path = self.folder / f"genres-first-{FEW_GENRES}.csv"
        if not path.exists():
            # The clean copy has a header, and one row a line.
            with self.scaled("genres", 1).open(encoding="utf-8", newline="\n") as lines:
                write_whole(path, "".join(islice(lines, 1 + FEW_GENRES)))
        return path

    def table(self, table: str, scale: float, way: Way) -> Path:
        text = self.first_genres() if way.has_few_genres and table == "genres" else self.scaled(table, scale)
        if way.form == "csv":
            return text
        limits = words([option for option in self.options.given if option.name == "max-record"])
        return self.make(text.with_suffix(".parquet"), "convert", table, text, *limits)

    def for_case(self, case: Case) -> dict[str, Path]:
        return {table: self.table(table, factor(case.job, table, case.scale), case.way) for table in case.job.tables}
