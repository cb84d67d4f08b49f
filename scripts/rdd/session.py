"""For spark-submit: runs the programs that FOLDER/session.json names, and writes each answer where that says."""

import importlib
import json
import sys
from pathlib import Path

from rdd.tables import Row, Tables

# Only spark-submit puts PySpark on the path, so a type checker cannot follow a plain import.
sql = importlib.import_module("pyspark.sql")
ON_ONE_LINE = str.maketrans("\t\r\n", "   ")


def line(row: Row) -> str:
    return "\t".join("\\N" if cell in (None, "") else str(cell).translate(ON_ONE_LINE) for cell in row)


def main(folder: Path) -> None:
    session = json.loads((folder / "session.json").read_text(encoding="utf-8"))
    spark = sql.SparkSession.builder.appName("millrace native RDD").getOrCreate()
    tables = Tables(spark, session["folders"], session["csv_columns"])
    for name, program in session["programs"].items():
        rows = importlib.import_module(f"rdd.jobs.job{program['job']}").run(tables, **program["parameters"])
        rows.map(line).saveAsTextFile(f"{session['answers']}/{name}")
    spark.stop()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
