"""The study's report: one HTML page that needs no other file. All text from outside is escaped."""

from collections import Counter
from dataclasses import dataclass
from html import escape
from pathlib import Path
from string import Template
from urllib.parse import quote

from bench.jobs import Job
from bench.tables import figure

from .plot import time_against_size
from .record import AGREES, DIFFERS, NOT_RUN, Case, Record, Run
from .timings import timings_csv
from .ways import WAYS, Way

LONGEST_CELL = 200
PLURALS = {AGREES: "agree", DIFFERS: "differ"}
FORMATS = {
    "driver": "millrace run, CSV",
    "driver-parquet": "",
    "hive-native": "Native HiveQL, CSV",
    "hive-native-parquet": "",
    "spark-native": "Native Spark SQL, CSV",
    "spark-native-parquet": "",
}
JOINS = {
    "pipe": "Pipe, repartition",
    "pipe-broadcast": "",
    "hadoop": "Hadoop Streaming, repartition",
    "hadoop-broadcast": "",
    "spark-native": "Native Spark SQL, broadcast on",
    "spark-native-no-broadcast": "",
}


def table(header: list[str], rows: list[str], kind: str = "") -> str:
    head = f"<thead><tr>{''.join(f'<th>{cell}</th>' for cell in header)}</tr></thead>" if header else ""
    body = "".join(f"<tr>{row}</tr>\n" for row in rows)
    return f'<div class="scroll"><table class="{kind}">{head}<tbody>\n{body}</tbody></table></div>\n'


def answer_table(job: Job, run: Run) -> str:
    def cell(text: str) -> str:
        return f"<td>{escape(text[:LONGEST_CELL])}{'…' if len(text) > LONGEST_CELL else ''}</td>"

    return table(job.column_names, ["".join(map(cell, row)) for row in run.first_rows]) if run.first_rows else ""


def size(run: Run) -> str:
    return f"{figure(run.input_bytes / 1e6)} MB" if run.input_bytes else ""


@dataclass(frozen=True)
class JobSection:
    job: Job
    cases: list[Case]
    record: Record

    @property
    def scales(self) -> list[float]:
        return sorted({case.scale for case in self.cases})

    def run(self, way: Way, scale: float) -> Run:
        return self.record.run(Case(self.job, scale, way))

    def time_cell(self, way: Way, scale: float) -> str:
        run = self.run(way, scale)
        if run.status == AGREES and run.seconds:
            return f"<td>{figure(run.seconds)} s</td>"
        if run.status == NOT_RUN:
            return f'<td class="bad">{NOT_RUN}</td>'
        return f'<td class="bad"><a href="#{Case(self.job, scale, way).key}">{run.status}</a></td>'

    def comparison(self, title: str, labels: dict[Way, str]) -> str:
        if not labels:
            return ""
        header = ["", *(f"{scale:g}x <small>{size(self.run(WAYS['driver'], scale))}</small>" for scale in self.scales)]
        rows = [
            f"<th>{label}</th>" + "".join(self.time_cell(way, scale) for scale in self.scales)
            for way, label in labels.items()
        ]
        if WAYS["driver-parquet"] in labels:
            sizes = (size(self.run(WAYS["driver-parquet"], scale)) for scale in self.scales)
            rows.append("".join(f"<td><small>{text}</small></td>" for text in ("Size as Parquet", *sizes)))
        runs = {way: [self.run(way, scale) for scale in self.scales] for way in labels}
        series = {way: [run.seconds if run.status == AGREES else None for run in runs[way]] for way in labels}
        html = f"<h3>{title}</h3>\n" + table(header, rows, "times")
        if drawn := {way: times for way, times in series.items() if any(times)}:
            html += f'<img alt="{title}: seconds against input size" src="{time_against_size(drawn, labels, self.scales)}">\n'
        return html

    def pairs(self, labels: dict[str, str]) -> dict[Way, str]:
        """Those of the listed ways whose engine ran both plainly and with the listed twist."""
        twisted = {case.way.engine for case in self.cases if case.way.twist and case.way.key in labels}
        return {WAYS[key]: label or WAYS[key].label for key, label in labels.items() if WAYS[key].engine in twisted}

    def plans(self) -> str:
        html = ""
        for way, label in self.pairs(JOINS).items():
            if planned := [scale for scale in self.scales if self.run(way, scale).plan]:
                plan = escape(self.run(way, planned[-1]).plan.strip())
                html += (
                    f"<details open><summary>Plan at {planned[-1]:g}x: {label}</summary><pre>{plan}</pre></details>\n"
                )
        return html

    def problems(self) -> str:
        html = ""
        for case in self.cases:
            run = self.record.run(case)
            if run.status not in (AGREES, NOT_RUN):
                html += f'<p class="bad" id="{case.key}">{case.way.label} at {case.scale:g}x: {run.status}</p>'
                html += f"<pre>{escape(run.detail)}</pre>\n{answer_table(self.job, run)}"
        return html and f"<h3>Runs that do not count</h3>\n{html}"

    def answers(self) -> str:
        html = ""
        for scale in self.scales:
            run = self.run(WAYS["driver"], scale)
            if run.rows is not None:
                runs = [self.record.run(case) for case in self.cases if case.scale == scale]
                agreeing = f"{sum(other.status == AGREES for other in runs)} of {len(runs)} runs gave this answer"
                html += (
                    f"<details{'' if html else ' open'}><summary>{scale:g}x: {run.rows:,} row{'s' * (run.rows != 1)}; "
                )
                html += f"{agreeing}</summary>{answer_table(self.job, run)}</details>\n"
        return html and f"<h3>First ten rows</h3>\n{html}"

    def html(self) -> str:
        parts = [
            f'<h2 id="job{self.job.number}">Job {self.job.number}: {self.job.name}</h2>\n',
            self.comparison("Engines", {case.way: case.way.label for case in self.cases if not case.way.twist}),
            self.comparison("CSV against Parquet", self.pairs(FORMATS)),
            self.comparison("Broadcast against repartition", self.pairs(JOINS)),
            self.plans(),
            self.problems(),
            self.answers(),
        ]
        return "".join(parts)


def verdict(cases: list[Case], record: Record) -> str:
    counts = Counter(record.run(case).status for case in cases)
    if counts[AGREES] == len(cases):
        return f"All {len(cases)} runs finished, and their answers agree."
    return (
        f"Of {len(cases)} runs: "
        + ", ".join(
            f"{count} {PLURALS.get(status, status) if count > 1 else status}" for status, count in counts.most_common()
        )
        + "."
    )


def render(cases: list[Case], record: Record) -> str:
    jobs = list(dict.fromkeys(case.job for case in cases))
    sound = all(record.run(case).status == AGREES for case in cases)
    facts = [f"<th>{escape(name)}</th><td>{escape(fact)}</td>" for name, fact in record.facts.items()]
    return Template(Path(__file__).with_name("report.html").read_text(encoding="utf-8")).substitute(
        verdict=f'<p class="verdict{"" if sound else " bad"}">{verdict(cases, record)}</p>',
        contents=" ".join(f'<a href="#job{job.number}">{job.label}</a>' for job in jobs),
        jobs="".join(JobSection(job, [case for case in cases if case.job == job], record).html() for job in jobs),
        facts=table([], facts),
        timings="data:text/csv;charset=utf-8," + quote(timings_csv(cases, record)),
    )
