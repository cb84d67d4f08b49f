"""Results as Markdown tables."""

import statistics
from collections.abc import Callable

from .contest import PEERS, Result, median_seconds
from .jobs import ANY_FILE, JOBS
from .results import Results

# Job 3 is set against another job, and the tables of jobs 13 and 16 are so small that start-up decides.
OUTSIDE_THE_MEAN = (3, 13, 16)
SMALL_TABLES = (13, 16)
SCAN_BOUND = (8, 10, 14)
MANY_CORES = 16


def figure(value: float) -> str:
    """Three significant digits, without an exponent."""
    return f"{value:,.{sum(value < limit for limit in (100, 10, 1))}f}"


def peak_mb(result: Result, *contenders: str) -> float:
    return max(run["peak_mb"] for name in contenders for run in result["runs"][name])


def ratio(result: Result, ours: str = "millrace") -> float:
    return min(median_seconds(result, peer) for peer in PEERS) / median_seconds(result, ours)


def sound(results: Results) -> Results:
    return {number: result for number, result in results.items() if "problem" not in result}


def markdown(rows: list[list[str]]) -> str:
    """The first row is the header. All columns but the first are right-aligned."""
    widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]
    rule = ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])]
    lines = ([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])] for row in [rows[0], rule, *rows[1:]])
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def job_table(results: Results, header: list[str], cells: Callable[[int, Result], list[str]]) -> str:
    rows, problems = [["Job", *header]], []
    for number, result in results.items():
        job = (JOBS | ANY_FILE)[number]
        if "problem" in result:
            problems.append(f"\n\nJob {job.number} does not count: {' '.join(result['problem'].split())}")
        rows.append([job.label, *(["failed"] * len(header) if "problem" in result else cells(number, result))])
    return markdown(rows) + "".join(problems)


def race_table(results: Results) -> str:
    names = {"millrace": "Millrace", **PEERS}

    def cells(_: int, result: Result) -> list[str]:
        return [
            *(figure(median_seconds(result, name)) for name in names),
            f"**{ratio(result):.2f}x**" + (" (loss)" if ratio(result) < 1 else ""),
            figure(median_seconds(result, "wc")),
            *(f"{peak_mb(result, name):.0f}" for name in names),
        ]

    header = [
        *(f"{name} s" for name in names.values()),
        "Ratio",
        "`wc -l` s",
        *(f"{name} MB" for name in names.values()),
    ]
    note = "\n\nThe peers cannot express job 3; its row holds their job 6 on the same reviews." if 3 in results else ""
    return job_table(results, header, cells) + note


def serial_share(result: Result) -> float:
    """By Amdahl's law, from one thread against all."""
    threads = result["threads"]
    part_left = median_seconds(result, "millrace") / median_seconds(result, "one thread")
    return min(1.0, max(0.0, (part_left * threads - 1) / (threads - 1))) if threads > 1 else 1.0


def processors_table(results: Results) -> str:
    def cells(_: int, result: Result) -> list[str]:
        share = serial_share(result)
        return [
            figure(median_seconds(result, "avx2")),
            f"**{ratio(result, 'avx2'):.2f}x**",
            figure(median_seconds(result, "one thread")),
            f"{share:.0%}",
            f"{1 / (share + (1 - share) / MANY_CORES):.1f}x",
        ]

    header = ["AVX2 s", "AVX2 ratio", "One thread s", "Serial share", f"{MANY_CORES} cores to one, estimated"]
    return job_table(results, header, cells)


def pipe_ratio(result: Result, form: str) -> float:
    return median_seconds(result, "peer") / median_seconds(result, form)


def pipe_table(results: Results) -> str:
    forms = {
        "files": "Files",
        "files in English": "in en_US",
        "cat": "`cat`",
        "cat in English": "in en_US",
        "driver": "`cat` to `run`",
    }

    def cells(_: int, result: Result) -> list[str]:
        ratios = [pipe_ratio(result, form) for form in forms]
        return [
            *(figure(median_seconds(result, name)) for name in ("peer", "files")),
            f"**{ratios[0]:.2f}x**" + (" (loss)" if ratios[0] < 1 else ""),
            *(f"{value:.2f}x" for value in ratios[1:]),
            *(figure(median_seconds(result, name)) for name in ("cat", "wc")),
            f"{peak_mb(result, 'in 64M'):.0f}",
        ]

    header = ["Peer s", "Files s", *forms.values(), "`cat` s", "`cat` to `wc -l` s", "MB at 64M"]
    table = job_table(results, header, cells)
    counted = [result for number, result in sound(results).items() if number not in OUTSIDE_THE_MEAN]
    if len(counted) <= 2:
        return table
    means = (statistics.geometric_mean(pipe_ratio(result, form) for result in counted) for form in forms)
    listed = ", ".join(f"{mean:.2f}x" for mean in means)
    return f"{table}\n\nThe geometric means of those five ratios, over {len(counted)} jobs: {listed}."


def sizes(result: Result) -> list[str]:
    return [name for name in result["runs"] if not name.endswith(("write", "sort"))]


def time_growth(result: Result) -> float:
    base, tenfold = (median_seconds(result, size) for size in sizes(result))
    return tenfold / base


def scaling_table(results: Results) -> str:
    def cells(_: int, result: Result) -> list[str]:
        rows, mark = result["rows"], "" if "base" in result["runs"] else " †"
        return [
            *(figure(median_seconds(result, size)) + mark for size in sizes(result)),
            f"**{time_growth(result):.1f}x**",
            f"{rows['tenfold'] / rows['base']:.1f}x" if rows["base"] else "no rows",
            *(f"{peak_mb(result, size):.0f}" for size in sizes(result)),
        ]

    table = job_table(results, ["1x s", "10x s", "Time grows", "Output grows", "1x MB", "10x MB"], cells)
    note = "\n\n† Processor seconds, with the generator on stdin; the answer was counted, not compared."
    return table + (note if "†" in table else "") + "".join(map(comparison, results.items()))


def comparison(entry: tuple[int, Result]) -> str:
    """A sentence on what else was timed at both sizes, if anything was."""
    number, result = entry
    subjects = {
        "write": f"A plain write of as many bytes as job {number}'s answer, by `dd`,",
        "with default sort": f"With no options for `sort`, job {number}",
    }
    for label, subject in subjects.items():
        if f"tenfold {label}" in result["runs"]:
            base, tenfold = (median_seconds(result, f"{size} {label}") for size in sizes(result))
            times = f"{figure(base)} s and {figure(tenfold)} s, or {tenfold / base:.1f} times as long"
            return f"\n\n{subject} takes {times}."
    return ""


def extreme(values: dict[int, float], pick: Callable[..., int], unit: str) -> str:
    number = pick(values, key=values.get)
    return f"{figure(values[number])}{unit} (job {number})"


def race_summary(results: Results, title: str, ours: str = "millrace") -> list[list[str]]:
    timed = {number: result for number, result in sound(results).items() if ours in result["runs"]}
    counted = {number: ratio(result, ours) for number, result in timed.items() if number not in OUTSIDE_THE_MEAN}
    if not counted:
        return []
    full = len(JOBS) - len(OUTSIDE_THE_MEAN)
    jobs = f"{full} jobs" if len(counted) == full else f"only {len(counted)} of {full} jobs"
    return [
        [
            f"{title}: geometric mean of {jobs}, against the faster peer",
            f"{statistics.geometric_mean(counted.values()):.2f}x",
        ],
        [f"{title}: the worst of them", extreme(counted, min, "x")],
    ]


def summary_table(sections: dict[str, Results]) -> str:
    main, scaling = (sound(sections.get(name, {})) for name in ("main", "scaling"))
    rows = race_summary(main, "CSV")
    rows += [[f"CSV: job {number}", f"{ratio(main[number]):.2f}x"] for number in SMALL_TABLES if number in main]
    for number in SCAN_BOUND:
        if result := main.get(number):
            share = median_seconds(result, "millrace") / median_seconds(result, "wc")
            rows.append([f"Job {number}: time as a multiple of `wc -l`'s", f"{share:.2f}x"])
    if 3 in main:
        rows.append(["Job 3 against the faster peer's job 6", f"{ratio(main[3]):.2f}x"])
    rows += race_summary(main, "CSV with AVX2", "avx2")
    for name, title in (("shuffled", "Shuffled CSV"), ("parquet", "Parquet"), ("duckdb-parquet", "DuckDB's Parquet")):
        rows += race_summary(sections.get(name, {}), title)
    if on_json := sound(sections.get("json", {})):
        ratios = {number: ratio(result) for number, result in on_json.items()}
        rows.append(["JSON Lines: the worst job", extreme(ratios, min, "x")])
    if scaling:
        growths = {number: time_growth(result) for number, result in scaling.items()}
        peaks = {number: peak_mb(result, *sizes(result)) for number, result in scaling.items()}
        rows.append(["Ten times the input: largest growth in time", extreme(growths, max, "x")])
        rows.append(["Ten times the input: peak memory at `--memory 64M`", extreme(peaks, max, " MB")])
    for name, results in sections.items():
        if failed := [str(number) for number, result in results.items() if "problem" in result]:
            rows.append([f"Jobs that failed in the {name} section", ", ".join(failed)])
    return markdown([["Measure", "Result"], *rows])


def section_table(section: str, results: Results) -> str:
    if section in ("pipe", "large-join"):
        return pipe_table(results)
    return scaling_table(results) if "scaling" in section else race_table(results)
