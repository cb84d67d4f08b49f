"""The recipes of docs/pipe.md, as they stand there."""

import os
import re

from support import BIN, ROOT, Case, run

PAGE = (ROOT / "docs/pipe.md").read_text()
REVIEWS = r"""
    CREATE TEMPORARY TABLE reviews STORED AS SEQUENCEFILE AS
    SELECT 1303862400 AS `time`, '"Tea"\ttea,\nand jam' AS text
    UNION ALL SELECT 1303862401, 'TEA jam' UNION ALL SELECT 946684800, 'tea' UNION ALL SELECT 946684800, NULL;
"""
TOP_WORDS = b"2011\ttea\t3\n2011\tjam\t2\n2000\ttea\t1\n"
SPARK_SCRIPT = b"""
import sys
from pyspark.sql import SparkSession

spark = SparkSession.builder.master("local[2]").config("spark.sql.shuffle.partitions", 2).getOrCreate()
for statement in sys.argv[1].split(";")[:-1]:
    rows = spark.sql(statement).collect()
for row in rows:
    print(*row, sep="\\t")
"""


def block(language, holding):
    (found,) = [code for code in re.findall(rf"(?s)```{language}\n(.*?)```", PAGE) if holding in code]
    return found


class Recipes(Case):
    def shell(self, script, folder):
        environment = os.environ | {"PATH": f"{BIN}:{os.environ['PATH']}"}
        return self.succeeded(run("bash", "-o", "pipefail", "-c", script, cwd=folder, env=environment))

    def test_our_mapper_with_an_awk_reducer(self):
        self.write("fixtures/ratings.csv", b"userId,movieId,rating,timestamp\n10,1,4.5,9\n9,1,3,9\n10,2,2,9\n")
        self.assertEqual(self.shell(block("sh", "awk"), self.folder), b"9\t3\n10\t3.25\n")

    def test_a_python_mapper_with_our_reducer(self):
        self.write("stars.py", block("python", "stars=").encode())
        self.write("stars.log", b"start\nuser=7 stars=4.5\nuser=8 stars=3\nuser=7 stars=2\n")
        self.assertEqual(self.shell(block("sh", "stars.py"), self.folder), b"50.0\t1\t2\n")

    def test_our_mapper_under_hive(self):
        (self.folder / "mapper_job4").symlink_to(BIN / "mapper_job4")
        script = self.write("words.hql", (REVIEWS + block("sql", "TRANSFORM")).encode())
        self.assertEqual(self.succeeded(run("hive", "-S", "-f", script, cwd=self.folder)), TOP_WORDS)

    def test_our_mapper_under_spark_sql(self):
        view = REVIEWS.replace("TABLE reviews STORED AS SEQUENCEFILE", "VIEW reviews")
        script = view + block("sql", "TRANSFORM")
        result = run("spark-submit", self.write("words.py", SPARK_SCRIPT), script, cwd=BIN)
        self.assertEqual(self.succeeded(result), TOP_WORDS)
