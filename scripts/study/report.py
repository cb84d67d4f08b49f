"""The study's report: one HTML page that needs no other file. All text from outside is escaped."""

from collections import Counter
from html import escape
from pathlib import Path
from string import Template
from urllib.parse import quote

from .job_section import JobSection
from .markup import counted_times, table, time_cell
from .plot import bars_by_job, panel_title
from .record import AGREES, DIFFERS, NOT_APPLICABLE, Case, Record
from .timings import short_digest, timings_csv
from .ways import CLUSTERS, WAYS

PLURALS = {AGREES: "agree", DIFFERS: "differ"}
SPARK_TITLE = "Spark: RDD against SQL"
SPARK_WAYS = {
    "RDD": WAYS["spark-rdd"],
    "SQL on CSV": WAYS["spark-native"],
    "SQL on Parquet": WAYS["spark-native-parquet"],
}


def spark_section(record: Record) -> str:
    """The native programs on Spark across the jobs, at the largest scale. Nothing, unless there are RDD programs."""
    cases = [case for case in record.cases if case.way.on("") in SPARK_WAYS.values()]
    if not any(case.way.on("") == SPARK_WAYS["RDD"] for case in cases):
        return ""
    scale, jobs = max(case.scale for case in cases), list(dict.fromkeys(case.job for case in cases))
    ways = {label: way for label, way in SPARK_WAYS.items() if any(case.way == way for case in cases)}
    clusters = list(dict.fromkeys(case.way.cluster for case in cases))
    rows = []
    for job in jobs:
        for cluster in clusters:
            place = f" <small>on the {CLUSTERS[cluster]}</small>" if cluster else ""
            cells = (time_cell(record, Case(job, scale, way.on(cluster))) for way in ways.values())
            rows.append(f"<th>{job.label}{place}</th>{''.join(cells)}")
    html = f'<h2 id="spark">{SPARK_TITLE}</h2>\n' + table([f"At {scale:g}x", *ways], rows, "times")
    jobs = [job for job in jobs if record.run(Case(job, scale, SPARK_WAYS["RDD"])).status != NOT_APPLICABLE]
    panels = {
        panel_title(SPARK_WAYS["RDD"].on(cluster)): {
            label: [counted_times(record.run(Case(job, scale, way.on(cluster)))) for job in jobs]
            for label, way in ways.items()
        }
        for cluster in clusters
    }
    if drawn := {title: bars for title, bars in panels.items() if any(map(any, bars.values()))}:
        html += f'<img alt="{SPARK_TITLE}: seconds by job" src="{bars_by_job(drawn, [job.number for job in jobs])}">\n'
    return html


def verdict(record: Record) -> str:
    counts = Counter(record.run(case).status for case in record.cases)
    if set(counts) - {AGREES, NOT_APPLICABLE}:
        said = (f"{n} {PLURALS.get(status, status) if n > 1 else status}" for status, n in counts.most_common())
        return f"Of {len(record.cases)} runs: {', '.join(said)}."
    left_out = counts[NOT_APPLICABLE]
    rest = f" {left_out} more {'is' if left_out == 1 else 'are'} not applicable." if left_out else ""
    if short := sum(record.missing_repeats(case) > 0 for case in record.cases):
        rest += f" Repeats are still missing from {short}."
    return f"All {counts[AGREES]} runs finished, and their answers agree.{rest}"


def render(record: Record) -> str:
    jobs = list(dict.fromkeys(case.job for case in record.cases))
    is_sound = all(record.run(case).is_sound for case in record.cases)
    facts = record.facts | {"Binary": short_digest(record), "Repeats": str(record.repeats)}
    spark = spark_section(record)
    links = [f'<a href="#job{job.number}">{job.label}</a>' for job in jobs]
    return Template(Path(__file__).with_name("report.html").read_text(encoding="utf-8")).substitute(
        verdict=f'<p class="verdict{"" if is_sound else " bad"}">{escape(verdict(record))}</p>',
        contents=" ".join([*links, f'<a href="#spark">{SPARK_TITLE}</a>'] if spark else links),
        jobs="".join(JobSection(job, record).html() for job in jobs),
        spark=spark,
        facts=table([], [f"<th>{escape(name)}</th><td>{escape(fact)}</td>" for name, fact in facts.items() if fact]),
        timings="data:text/csv;charset=utf-8," + quote(timings_csv(record)),
    )
