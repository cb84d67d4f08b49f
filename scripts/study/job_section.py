"""One job's part of the report."""

from dataclasses import dataclass
from html import escape
from typing import NamedTuple

from bench.jobs import Job

from .markup import answer_table, counted_times, size, table, time_cell
from .plot import Line, time_against_size
from .record import AGREES, NOT_APPLICABLE, NOT_RUN, OPTIONS, Case, Record, Run
from .ways import CLUSTERS, FEW_GENRES, FEW_GENRES_WAYS, LOCAL_WAYS, WAYS, Way

# Each comparison pairs an engine's ways, by their keys and under the labels that they get there.
FORMATS = {
    "driver": "millrace run, CSV",
    "driver-parquet": "millrace run, Parquet",
    "hive-native": "Native HiveQL, CSV",
    "hive-native-parquet": "Native HiveQL, Parquet",
    "spark-native": "Native Spark SQL, CSV",
    "spark-native-parquet": "Native Spark SQL, Parquet",
}
JOINS = {
    "pipe": "Pipe, repartition",
    "pipe-broadcast": "Mapper alone, broadcast",
    "hadoop": "Hadoop Streaming, repartition",
    "hadoop-broadcast": "Hadoop Streaming, broadcast",
    "spark-rdd": "Native Spark RDD, repartition",
    "spark-rdd-broadcast": "Native Spark RDD, broadcast",
    "spark-native": "Native Spark SQL, broadcast on",
    "spark-native-no-broadcast": "Native Spark SQL, broadcast off",
}
FEW_GENRES_JOINS = {way.key: way.name.removesuffix(f", {FEW_GENRES} genres") for way in FEW_GENRES_WAYS}


class Row(NamedTuple):
    way: Way
    label: str
    is_second_of_pair: bool = False

    @property
    def heading(self) -> str:
        return f"{self.label} <small>on the {CLUSTERS[self.way.cluster]}</small>" if self.way.cluster else self.label


@dataclass(frozen=True)
class JobSection:
    job: Job
    record: Record

    @property
    def cases(self) -> list[Case]:
        return [case for case in self.record.cases if case.job == self.job]

    @property
    def scales(self) -> list[float]:
        return sorted({case.scale for case in self.cases})

    def run(self, way: Way, scale: float) -> Run:
        return self.record.run(Case(self.job, scale, way))

    def in_each_place(self, rows: list[Row]) -> list[Row]:
        """Those of the rows that the study has, each followed by its twin on a cluster."""
        ways = {case.way for case in self.cases}
        placed = [row._replace(way=row.way.on(cluster)) for row in rows for cluster in ("", *CLUSTERS)]
        return [row for row in placed if row.way in ways]

    def pairs(self, labels: dict[str, str]) -> list[Row]:
        """The rows of the engines that have both of their listed ways."""
        rows = [Row(WAYS[key], label, place % 2 == 1) for place, (key, label) in enumerate(labels.items())]
        paired = {row.way.engine for row in self.in_each_place(rows) if row.is_second_of_pair}
        return self.in_each_place([row for row in rows if row.way.engine in paired])

    def sizes(self, rows: list[Row]) -> list[str]:
        """Of these rows' input, at each scale."""
        return [max(size(self.run(row.way, scale)) for row in rows) for scale in self.scales]

    def comparison(self, title: str, rows: list[Row]) -> str:
        if all(self.run(row.way, scale).status == NOT_APPLICABLE for row in rows for scale in self.scales):
            return ""
        sizes = self.sizes([Row(rows[0].way.reference, "")])
        header = ["", *(f"{scale:g}x <small>{text}</small>" for scale, text in zip(self.scales, sizes, strict=True))]
        cells = [
            f"<th>{row.heading}</th>"
            + "".join(time_cell(self.record, Case(self.job, scale, row.way)) for scale in self.scales)
            for row in rows
        ]
        if on_parquet := [row for row in rows if row.way.twist == "parquet"]:
            sizes = self.sizes(on_parquet)
            cells.append("".join(f"<td><small>{text}</small></td>" for text in ("Size as Parquet", *sizes)))
        html = f"<h3>{title}</h3>\n" + table(header, cells, "times")
        lines = [Line(*row, [counted_times(self.run(row.way, scale)) for scale in self.scales]) for row in rows]
        if drawn := [line for line in lines if any(line.times)]:
            html += f'<img alt="{title}: seconds against input size" src="{time_against_size(drawn, self.scales)}">\n'
        return html

    def join_comparison(self, title: str, labels: dict[str, str]) -> str:
        rows = self.pairs(labels)
        html = self.comparison(title, rows)
        for row in rows:
            if planned := [scale for scale in self.scales if self.run(row.way, scale).plan]:
                html += f"<details{'' if row.way.cluster else ' open'}>"
                html += f"<summary>Plan at {planned[-1]:g}x: {row.heading}</summary>"
                html += f"<pre>{escape(self.run(row.way, planned[-1]).plan.strip())}</pre></details>\n"
        return html

    def options(self) -> str:
        """The job's own, and then what the engines got besides."""
        runs = [self.record.run(case) for case in self.cases]
        given = dict.fromkeys(filter(None, (run.conditions.get(OPTIONS) for run in runs)))
        html = f"<p>Options: <code>{escape(max(given, key=len))}</code></p>\n" if given else ""
        reasons = dict.fromkeys(run.detail for run in runs if run.status == NOT_APPLICABLE)
        return html + "".join(f"<p>Not applicable: {escape(reason)}</p>\n" for reason in reasons)

    def problems(self) -> str:
        html = ""
        for case in self.cases:
            run = self.record.run(case)
            if not run.is_sound and run.status != NOT_RUN:
                html += f'<p class="bad" id="{case.key}">{case.way.label} at {case.scale:g}x: {escape(run.status)}</p>'
                html += f"<pre>{escape(run.detail)}</pre>\n{answer_table(self.job, run)}"
        return html and f"<h3>Runs that do not count</h3>\n{html}"

    def answers(self) -> str:
        html = ""
        for reference in dict.fromkeys(case.reference for case in self.cases):
            run = self.record.run(reference)
            if run.rows is None:
                continue
            statuses = [self.record.run(case).status for case in self.cases if case.reference == reference]
            agreeing = f"{statuses.count(AGREES)} of {len(statuses) - statuses.count(NOT_APPLICABLE)} runs"
            genres = f", first {FEW_GENRES} genre rows" if reference.way.has_few_genres else ""
            html += f"<details{'' if html else ' open'}><summary>{reference.scale:g}x{genres}: "
            html += f"{run.rows:,} row{'s' * (run.rows != 1)}; {agreeing} gave this answer</summary>"
            html += f"{answer_table(self.job, run)}</details>\n"
        return html and f"<h3>First ten rows</h3>\n{html}"

    def html(self) -> str:
        parts = [
            f'<h2 id="job{self.job.number}">Job {self.job.number}: {self.job.name}</h2>\n',
            self.options(),
            self.comparison("Engines", self.in_each_place([Row(way, way.name) for way in LOCAL_WAYS if not way.twist])),
            self.comparison("CSV against Parquet", self.pairs(FORMATS)),
            self.join_comparison("Broadcast against repartition", JOINS),
            self.join_comparison(f"The same join with the first {FEW_GENRES} genre rows, on Parquet", FEW_GENRES_JOINS),
            self.problems(),
            self.answers(),
        ]
        return "".join(parts)
