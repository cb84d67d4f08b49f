"""The study's tables: the user's files or generated ones, brought to each size by `millrace scale`."""

import shlex
from dataclasses import dataclass
from pathlib import Path

from bench.jobs import Job
from bench.measure import measure
from bench.peers.schema import COLUMNS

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
    sources: dict[str, Path]
    folder: Path
    millrace: Path

    def table(self, table: str, scale: float, form: str) -> Path:
        """Millrace writes its output whole or not at all, so a file that exists is complete."""
        path = self.folder / f"{table}-{scale:g}.{form}"
        if not path.exists():
            self.folder.mkdir(parents=True, exist_ok=True)
            if form == "csv":
                arguments = ["scale", table, str(self.sources[table]), "--by", f"{scale:g}", "--seed", "1"]
            else:
                arguments = ["convert", table, str(self.table(table, scale, "csv"))]
            measure([self.millrace, *arguments, "-o", path], self.folder / "stdout")
        return path

    def for_job(self, job: Job, scale: float, form: str) -> dict[str, Path]:
        return {table: self.table(table, factor(job, table, scale), form) for table in job.tables}
