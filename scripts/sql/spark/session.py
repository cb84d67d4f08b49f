"""For spark-submit: runs the statements in FOLDER/session.json, and writes each query's rows where that says."""

import importlib
import json
import sys
from pathlib import Path

# Only spark-submit puts PySpark on the path, so a type checker cannot follow a plain import.
sql = importlib.import_module("pyspark.sql")
functions = importlib.import_module("pyspark.sql.functions")


def main(folder: Path) -> None:
    session = json.loads((folder / "session.json").read_text(encoding="utf-8"))
    spark = sql.SparkSession.builder.appName("millrace native SQL").getOrCreate()
    for statement in session["setup"]:
        spark.sql(statement)
    for name, query in session["queries"].items():
        if session["plans"]:
            (folder / f"{name}.plan").write_text(spark.sql(f"EXPLAIN {query}").first()[0], encoding="utf-8")
        rows = spark.sql(query)
        cells = [functions.coalesce(rows[column].cast("string"), functions.lit("\\N")) for column in rows.columns]
        rows.select(functions.concat_ws("\t", *cells)).write.text(f"{session['answers']}/{name}")
    spark.stop()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
