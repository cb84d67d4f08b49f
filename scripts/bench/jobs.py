"""What the benchmark and the study need to know about each job."""

import argparse
from dataclasses import dataclass


@dataclass(frozen=True)
class Job:
    number: int
    name: str
    columns: str
    """Output columns. `~` marks a float, and `~4` or `~10` one that is rounded to so many decimals."""
    tables: tuple[str, ...] = ("reviews",)
    """The largest comes first."""
    options: tuple[str, ...] = ()
    case: int = 0
    """Tells apart the cases of one job."""
    is_shuffled: bool = False

    @property
    def key(self) -> int:
        """Names its results and answers."""
        return self.number + 100 * self.case


    @property
    def label(self) -> str:
        return f"{self.number} {self.name}"

    @property
    def has_query(self) -> bool:
        """SQL and data frames cannot express job 3's closed itemsets."""
        return self.number != 3

    @property
    def ordered(self) -> bool:
        return self.number != 18

    @property
    def column_names(self) -> list[str]:
        return [column.partition("~")[0] for column in self.columns.split()]


JOBS = {
    job.number: job
    for job in (
        Job(1, "top-products", "year product reviews word count"),
        Job(2, "helpful-users", "user mean~10"),
        Job(3, "taste-groups", "users products"),
        Job(4, "year-words", "year word count"),
        Job(5, "favourites", "user product score"),
        Job(6, "taste-pairs", "user user products"),
        Job(7, "summary-words", "year word count"),
        Job(8, "product-scores", "product year mean~"),
        Job(9, "product-pairs", "product product users"),
        Job(10, "top-stocks", "rank ticker growth low~4 high~4 volume~4", ("prices",)),
        Job(11, "sector-trends", "sector year volume growth mean~4", ("prices", "companies")),
        Job(12, "trend-twins", "trend name sector name sector", ("prices", "companies")),
        Job(13, "top-profit", "year id title profit~", ("movies",)),
        Job(14, "generous-users", "percent~ generous users", ("ratings",)),
        Job(15, "genre-ratings", "genre mean~ movies", ("ratings", "genres")),
        Job(16, "summary-length", "period mean~ movies", ("movies", "genres")),
        Job(17, "genre-critics", "genre user ratings best rating worst rating", ("ratings", "genres", "movies")),
        Job(18, "rating-genres", "movie genre user rating timestamp", ("ratings", "genres")),
    )
}


SPREAD = "rows sum~ mean~ min~ max~"
BY_MONTH = ("--by", "ticker,month:date", "--of", "close")
ANY_FILE = {
    job.key: job
    for job in (
        Job(19, "word-count", "word count", ("text",)),
        Job(20, "group-totals, few keys", f"year {SPREAD}", ("prices",), ("--by", "year:date", "--of", "close")),
        Job(20, "group-totals, a million", f"ticker month {SPREAD}", ("prices",), BY_MONTH, case=1),
        Job(20, "the same, shuffled", f"ticker month {SPREAD}", ("prices",), BY_MONTH, case=2, is_shuffled=True),
    )
}
"""Jobs that read any table. Only the benchmark on one machine has them."""


def parse_cases(text: str) -> list[Job]:
    """As `parse_jobs`, with the cases of the jobs that read any table."""
    words = text.replace(",", " ").split()
    numbers = {"19": 19, "word-count": 19, "20": 20, "group-totals": 20}
    others = [word for word in words if word not in numbers]
    cases = [job for job in ANY_FILE.values() if not words or job.number in map(numbers.get, words)]
    return (parse_jobs(" ".join(others)) if others or not words else []) + cases


def parse_jobs(text: str) -> list[Job]:
    """Jobs by number or name, separated by spaces or commas; all of them when there is none."""
    known = {key: job for job in JOBS.values() for key in (str(job.number), job.name)}
    try:
        return list(dict.fromkeys(known[word] for word in text.replace(",", " ").split())) or list(JOBS.values())
    except KeyError as unknown:
        raise argparse.ArgumentTypeError(f"no job is called {unknown}; `millrace list` shows them") from None


def parse_positive(text: str) -> float:
    try:
        if 0 < float(text) < float("inf"):
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number above 0")
