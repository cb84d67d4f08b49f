"""Writes the two CSV files here as Parquet, the way each tool does.

Run `python3 write.py duckdb polars pandas` with those packages and pyarrow installed,
or `spark-submit write.py spark`.
"""

import shutil
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
PRICES, REVIEWS = str(HERE / "prices.csv"), str(HERE / "reviews.csv")


def out(name):
    return str(HERE / name)


def duckdb():
    import duckdb

    def copy(query, name, options=""):
        duckdb.sql(f"COPY ({query}) TO '{out(name)}' (FORMAT parquet {options})")

    copy(f"FROM '{PRICES}'", "prices-duckdb.parquet")
    narrow = """open::DECIMAL(6, 2) AS open, close::FLOAT AS close, low::DECIMAL(38, 25) AS low,
        high::DECIMAL(18, 3) AS high, volume::UINTEGER AS volume, date::TIMESTAMP_NS AS date"""
    prices = f"SELECT * REPLACE ({narrow}) FROM '{PRICES}'"
    copy(prices, "prices-duckdb-v2.parquet", ", PARQUET_VERSION v2, COMPRESSION zstd")
    copy(f"FROM read_csv('{PRICES}', all_varchar = true)", "prices-duckdb-text.parquet", ", COMPRESSION gzip")
    copy(f"FROM read_csv('{PRICES}', header = false, skip = 1)", "prices-duckdb-unnamed.parquet")
    narrow = """Id::UBIGINT AS Id, HelpfulnessDenominator::UTINYINT AS HelpfulnessDenominator,
        Score::TINYINT AS Score, to_timestamp(Time) AS Time"""
    copy(f"SELECT [1, 2] AS tags, * REPLACE ({narrow}) FROM '{REVIEWS}'", "reviews-duckdb.parquet", ", COMPRESSION lz4")


def polars():
    import polars

    polars.read_csv(PRICES, try_parse_dates=True).write_parquet(out("prices-polars.parquet"))


def pandas():
    import pandas

    prices = pandas.read_csv(PRICES, parse_dates=["date"], dtype={"ticker": "category"})
    prices.to_parquet(out("prices-pandas.parquet"), index=True)
    prices["date"] = prices["date"].dt.tz_localize("Pacific/Auckland")
    prices.to_parquet(out("prices-pandas-zone.parquet"))
    reviews = pandas.read_csv(REVIEWS)
    reviews["Time"] = pandas.to_datetime(reviews["Time"], unit="s").astype("datetime64[ms]")
    reviews.to_parquet(out("reviews-pandas.parquet"), data_page_version="2.0", row_group_size=2)


def spark():
    from pyspark.sql import SparkSession

    session = SparkSession.builder.master("local[1]").config("spark.sql.session.timeZone", "UTC").getOrCreate()
    read = session.read.options(header=True, inferSchema=True, multiLine=True, escape='"')
    reviews = read.csv(REVIEWS)
    reviews = reviews.withColumn("Time", reviews["Time"].cast("timestamp"))
    reviews.write.parquet(out("reviews-spark"), mode="overwrite")
    session.conf.set("spark.sql.parquet.writeLegacyFormat", "true")
    prices = read.csv(PRICES)
    prices = prices.withColumn("low", prices["low"].cast("decimal(6, 2)"))
    prices.write.parquet(out("prices-spark"), mode="overwrite", partitionBy="ticker")
    for part in HERE.glob("*-spark/**/part-*"):
        shutil.move(part, part.with_name("part-00000.snappy.parquet"))
    for checksum in HERE.glob("*-spark/**/.*.crc"):
        checksum.unlink()


for tool in sys.argv[1:]:
    {"duckdb": duckdb, "polars": polars, "pandas": pandas, "spark": spark}[tool]()
