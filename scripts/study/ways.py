"""The ways in which the study runs a job."""

from dataclasses import dataclass, replace

from bench.jobs import JOBS
from bench.machine import ROOT

WITH_ENGINE = ROOT / "scripts/engines/with-engine"
CLUSTERS = {"test": "test cluster", "own": "cluster"}
FEW_GENRES = 100

ALL_JOBS = frozenset(JOBS)
SQL_JOBS = frozenset(job.number for job in JOBS.values() if job.has_query)
MOVIE_JOBS = frozenset(range(13, 19))
JOIN_JOB = frozenset({18})


@dataclass(frozen=True)
class Way:
    engine: str
    """What ENGINES selects."""
    name: str
    jobs: frozenset[int] = ALL_JOBS
    form: str = "csv"
    join: str = ""
    """`broadcast`, `repartition` or `no-broadcast`, where the study asks for one."""
    has_few_genres: bool = False
    """Whether it reads only the first rows of genres."""
    cluster: str = ""
    """One of CLUSTERS, or empty for this machine."""

    @property
    def twist(self) -> str:
        """How this differs from the engine's plain run."""
        source = f"{FEW_GENRES}-genres" if self.has_few_genres else "" if self.form == "csv" else self.form
        return "-".join(filter(None, [source, self.join]))

    @property
    def key(self) -> str:
        """Names its runs in a study's record, so it must not change."""
        return "-".join(filter(None, [self.engine, self.twist, self.cluster and f"on-{self.cluster}"]))

    @property
    def label(self) -> str:
        return f"{self.name}, {CLUSTERS[self.cluster]}" if self.cluster else self.name

    @property
    def native(self) -> bool:
        return self.engine.endswith(("-native", "-rdd"))

    @property
    def platform(self) -> str | None:
        """What has to be installed or fetched."""
        return None if self.engine in ("driver", "pipe") else self.engine.partition("-")[0]

    @property
    def reference(self) -> "Way":
        """The way whose answer this one's is held against."""
        return FEW_GENRES_WAYS[0] if self.has_few_genres else LOCAL_WAYS[0]

    def on(self, cluster: str) -> "Way":
        return replace(self, cluster=cluster)


def few_genres(engine: str, name: str, join: str) -> Way:
    return Way(engine, f"{name}, {FEW_GENRES} genres", JOIN_JOB, "parquet", join, has_few_genres=True)


# In both lists the driver comes first: every other answer is held against its answer.
FEW_GENRES_WAYS = [
    few_genres("driver", "millrace run, repartition", "repartition"),
    few_genres("driver", "millrace run, broadcast", "broadcast"),
    few_genres("hadoop", "Hadoop Streaming, repartition", "repartition"),
    few_genres("hadoop", "Hadoop Streaming, broadcast", "broadcast"),
    few_genres("spark-rdd", "Native Spark RDD, repartition", "repartition"),
    few_genres("spark-rdd", "Native Spark RDD, broadcast", "broadcast"),
    few_genres("spark-native", "Native Spark SQL, broadcast on", ""),
    few_genres("spark-native", "Native Spark SQL, broadcast off", "no-broadcast"),
]
LOCAL_WAYS = [
    Way("driver", "millrace run"),
    Way("pipe", "Pipe"),
    Way("hadoop", "Hadoop Streaming"),
    Way("hive", "Hive TRANSFORM"),
    Way("spark-core", "Spark Core pipe"),
    Way("spark-sql", "Spark SQL TRANSFORM"),
    Way("hive-native", "Native HiveQL", SQL_JOBS),
    Way("spark-native", "Native Spark SQL", SQL_JOBS),
    Way("spark-rdd", "Native Spark RDD", SQL_JOBS),
    Way("driver", "millrace run, Parquet", MOVIE_JOBS, "parquet"),
    Way("hive-native", "Native HiveQL, Parquet", MOVIE_JOBS, "parquet"),
    Way("spark-native", "Native Spark SQL, Parquet", SQL_JOBS, "parquet"),
    Way("pipe", "Mapper alone, broadcast", JOIN_JOB, join="broadcast"),
    Way("hadoop", "Hadoop Streaming, broadcast", JOIN_JOB, join="broadcast"),
    Way("spark-native", "Native Spark SQL, broadcast off", JOIN_JOB, join="no-broadcast"),
    Way("spark-rdd", "Native Spark RDD, broadcast", JOIN_JOB, join="broadcast"),
    *FEW_GENRES_WAYS,
]
CLUSTER_WAYS = [way.on(cluster) for cluster in CLUSTERS for way in LOCAL_WAYS if way.platform]
WAYS = {way.key: way for way in LOCAL_WAYS + CLUSTER_WAYS}
ENGINES = list(dict.fromkeys(way.engine for way in LOCAL_WAYS))
