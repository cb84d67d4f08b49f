"""Shares OPTS out: to the jobs that accept each option, to the reading of the input, and to the engines."""

import re
import shlex
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from bench.jobs import Job
from bench.peers.schema import known_name

from .parameters import follows

# The headings of a mapper's help, and one of ours.
JOB, INPUT, RESOURCE, ENGINE = "Job options", "Input options", "Resources", "Engine options"
SECRET_SETTING = re.compile(r"(?i)^([^=]*(?:password|pwd|secret|token|key)[^=]*=).*", re.DOTALL)


class Declared(NamedTuple):
    kind: str
    takes_value: bool
    default: str = ""


ENGINE_OPTIONS = {name: Declared(ENGINE, True) for name in ("D", "work-dir", "reducers", "split-size")} | {
    name: Declared(ENGINE, False) for name in ("whole-files", "by-lines")
}


class Option(NamedTuple):
    name: str
    value: str | None
    kind: str

    @property
    def word(self) -> str:
        if self.name == "D":
            return f"-D{self.value}"
        return f"--{self.name}" if self.value is None else f"--{self.name}={self.value}"


def words(options: list[Option]) -> list[str]:
    return [option.word for option in options]


def described(options: list[Option]) -> str:
    """For the record and the report: without secrets, and without the dash that begins a spreadsheet's formula."""
    shown = [SECRET_SETTING.sub(r"\1***", option.word) if option.name == "D" else option.word for option in options]
    return " ".join(word.lstrip("-") for word in shown)


def declared_options(job: Job, binaries: Path) -> dict[str, Declared]:
    """Read from the mapper's help, so that the study repeats no job's declaration."""
    mapper = binaries / f"mapper_job{job.number}"
    help_text = subprocess.run([mapper, "--help"], capture_output=True, text=True, check=False).stdout
    declared = {}
    for section in help_text.split("\n\n"):
        heading, _, lines = section.partition(":\n")
        if heading in (JOB, INPUT, RESOURCE):
            for name, value, default in re.findall(r"(?m)^  --([\w-]+) (\S?).*?(?:\(default: (.*)\))?$", lines):
                declared[name] = Declared(heading, bool(value), default)
    return declared


def split_options(text: str, known: dict[str, Declared]) -> Iterator[Option]:
    remaining = iter(shlex.split(text))
    for word in remaining:
        if word.startswith("-D"):
            name, has_value, value = "D", word != "-D", word[2:]
        elif word.startswith("--"):
            name, has_value, value = word[2:].partition("=")[0], "=" in word, word.partition("=")[2]
        else:
            raise ValueError(f"{word!r} is no option, and no option before it takes a value")
        if name not in known:
            raise ValueError(f"none of these jobs accepts --{name} in a study; `millrace plan JOB` shows their options")
        if has_value and not known[name].takes_value:
            raise ValueError(f"--{name} takes no value")
        given = value if has_value else next(remaining, None) if known[name].takes_value else None
        if given is None and known[name].takes_value:
            raise ValueError(f"{word} needs a value")
        if name == "D" and "=" not in str(given):
            raise ValueError(f"-D takes NAME=VALUE, not {given!r}")
        yield Option(name, given, known[name].kind)


def about_table(option: Option, table: str, tables: set[str]) -> Option | None:
    """`--columns` and `--set` are for the table whose columns they name. Millrace refuses names that no table has."""
    if option.name not in ("columns", "set") or not option.value:
        return option

    def named(candidate: str, items: list[str]) -> list[str]:
        return [item for item in items if known_name(candidate, item.partition("=")[0])]

    items = option.value.split(",") if option.name == "columns" else [option.value]
    if "=" not in option.value:
        return option if len(named(table, items)) == max(len(named(other, items)) for other in tables) else None
    kept = [item for item in items if named(table, [item]) or not any(named(other, [item]) for other in tables)]
    return option._replace(value=",".join(kept)) if kept else None


@dataclass(frozen=True)
class Options:
    given: list[Option]
    declared: dict[Job, dict[str, Declared]]

    @classmethod
    def parse(cls, text: str, jobs: list[Job], binaries: Path) -> "Options":
        """Raises ValueError for an option that no job accepts, or a value that one refuses."""
        if not text.strip():
            return cls([], {job: {} for job in jobs})
        declared = {job: declared_options(job, binaries) for job in jobs}
        known = ENGINE_OPTIONS | {name: option for accepted in declared.values() for name, option in accepted.items()}
        options = cls(list(split_options(text, known)), declared)
        for job in jobs:
            command: list[str | Path] = [binaries / "millrace", "run", str(job.number), *words(options.for_job(job))]
            trial = subprocess.run([*command, "/dev/null"], capture_output=True, text=True, check=False)
            if trial.returncode:
                raise ValueError(f"job {job.number}: {trial.stderr.strip().removeprefix('millrace: ')}")
        return options

    def of_kind(self, kind: str) -> list[Option]:
        return [option for option in self.given if option.kind == kind]

    def for_job(self, job: Job) -> list[Option]:
        """A job reads a clean copy of the input, for which only the length of a record still matters."""
        accepted = [option for option in self.given if option.name in self.declared[job]]
        return [option for option in accepted if option.kind != INPUT or option.name == "max-record"]

    def for_table(self, table: str, tables: set[str]) -> list[Option]:
        return [fitted for option in self.of_kind(INPUT) if (fitted := about_table(option, table, tables))]

    def changing_the_answer(self, job: Job) -> dict[str, str]:
        """The last value of each of the job's own options, unless that is its default."""
        last = {option.name: option.value or "" for option in self.for_job(job) if option.kind == JOB}
        return {name: value for name, value in last.items() if value != self.declared[job][name].default}

    def beyond_native(self, job: Job) -> list[str]:
        return [f"--{name}" for name in self.changing_the_answer(job) if not follows(job, name)]
