"""Pieces of the report's HTML. All text from outside is escaped."""

from html import escape

from bench.jobs import Job
from bench.tables import figure

from .record import AGREES, NOT_RUN, Case, Record, Run

LONGEST_CELL = 200


def table(header: list[str], rows: list[str], kind: str = "") -> str:
    head = f"<thead><tr>{''.join(f'<th>{cell}</th>' for cell in header)}</tr></thead>" if header else ""
    body = "".join(f"<tr>{row}</tr>\n" for row in rows)
    return f'<div class="scroll"><table class="{kind}">{head}<tbody>\n{body}</tbody></table></div>\n'


def answer_table(job: Job, run: Run) -> str:
    def cell(text: str) -> str:
        return f"<td>{escape(text[:LONGEST_CELL])}{'…' if len(text) > LONGEST_CELL else ''}</td>"

    return table(job.column_names, ["".join(map(cell, row)) for row in run.first_rows]) if run.first_rows else ""


def size(run: Run) -> str:
    if not run.input_bytes:
        return ""
    return f"{figure(run.input_bytes / 1e6)} MB" if run.input_bytes >= 1e5 else f"{figure(run.input_bytes / 1e3)} kB"


def counted_times(run: Run) -> list[float]:
    return run.times if run.status == AGREES else []


def time_cell(record: Record, case: Case) -> str:
    """The median and the range, with the number of repeats where it is not the study's."""
    run = record.run(case)
    if case not in record.cases:
        return "<td></td>"
    if run.status == AGREES and run.seconds is not None:
        notes = [f"{figure(min(run.times))}&ndash;{figure(max(run.times))}"] if len(run.times) > 1 else []
        if len(run.times) != record.repeats:
            notes.append(f"{len(run.times)} run{'s' * (len(run.times) > 1)}")
        remark = f" <small>({', '.join(notes)})</small>" if notes else ""
        return f"<td>{figure(run.seconds)} s{remark}</td>"
    if run.status == NOT_RUN:
        return f'<td class="bad">{NOT_RUN}</td>'
    if run.is_sound:
        return f'<td title="{escape(run.detail)}"><small>{escape(run.status)}</small></td>'
    return f'<td class="bad"><a href="#{case.key}">{escape(run.status)}</a></td>'
