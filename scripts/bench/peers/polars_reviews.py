"""The review jobs in Polars."""

from collections.abc import Callable

import polars as pl
from polars import col

from .polars_common import decoded, rounded, top

YEAR = (col("time") // 86400).cast(pl.Date).dt.year().alias("year")


def word_counts(texts: pl.LazyFrame, keys: list[str]) -> pl.LazyFrame:
    """Counts the chunks between spaces first, so the costly word pattern sees each distinct chunk once."""
    chunks = col("text").str.replace_all("<[a-zA-Z/][^<>]*>", " ").str.split(" ")
    lower = decoded(col("text")).str.to_lowercase().str.replace_all("’", "'", literal=True)
    words = lower.str.extract_all(r"[\pL\pN\pM]+(?:'[\pL\pN\pM]+)*").alias("word")
    counted = texts.select(*keys, chunks).explode("text").group_by(*keys, "text").len("count")
    return counted.select(*keys, words, "count").explode("word").drop_nulls().group_by(*keys, "word").sum()


def top_products(reviews: pl.LazyFrame) -> pl.LazyFrame:
    keys = ["year", "product_id"]
    texts = reviews.select(YEAR, "product_id", "text").drop_nulls(keys).collect(engine="streaming").lazy()
    leaders = top(texts.group_by(keys).len("reviews"), 10, ["year"], "reviews", "product_id").collect().lazy()
    words = word_counts(texts.join(leaders, on=keys, how="semi"), keys).filter(col("word").str.len_chars() >= 4)
    return (
        leaders.join(top(words, 5, keys, "count", "word"), on=keys, how="left")
        .with_columns(col("count").fill_null(0))
        .sort("year", "reviews", "product_id", "count", "word", descending=[False, True, False, True, False])
    )


def helpful_users(reviews: pl.LazyFrame) -> pl.LazyFrame:
    helpful, votes = col("helpfulness_numerator"), col("helpfulness_denominator")
    ratios = reviews.select("user_id", mean=pl.when(votes == 0).then(helpful * 0.0).otherwise(helpful / votes))
    means = ratios.drop_nulls().group_by("user_id").mean().with_columns(rounded(col("mean"), 10))
    return means.sort("mean", "user_id", descending=[True, False])


def top_words(reviews: pl.LazyFrame, column: str) -> pl.LazyFrame:
    counts = word_counts(reviews.select(YEAR, text=column), ["year"])
    contenders = counts.filter(col("count").rank("min", descending=True).over("year") <= 10)
    return top(contenders, 10, ["year"], "count", "word")


def favourites(reviews: pl.LazyFrame) -> pl.LazyFrame:
    best = reviews.select("user_id", "product_id", "score").drop_nulls().group_by("user_id", "product_id").max()
    return top(best, 5, ["user_id"], "score", "product_id")


def taste_pairs(reviews: pl.LazyFrame) -> pl.LazyFrame:
    """Users are numbered in id order, so the millions of candidate pairs are joined and grouped as integers."""
    likes = (
        reviews.filter(col("score") >= 4)
        .select("user_id", "product_id")
        .drop_nulls()
        .unique()
        .filter(pl.len().over("user_id") >= 3)
        .with_columns(n=col("user_id").rank("dense") - 1, p=col("product_id").rank("dense") - 1)
        .collect(engine="streaming")
    )
    users, products = (pl.lit(likes[name].unique().sort()) for name in ("user_id", "product_id"))
    edges = likes.lazy().select("n", "p")
    pairs = (
        edges.join(edges, on="p")
        .filter(col("n") < col("n_right"))
        .select("p", pair=col("n").cast(pl.UInt64) * 2**32 + col("n_right"))
        .sort("pair", "p")
        .with_columns(products.gather(col("p")).alias("p"))
        .group_by("pair", maintain_order=True)
        .agg("p")
        .filter(col("p").list.len() >= 3)
    )
    return pairs.select(
        first=users.gather(col("pair") // 2**32),
        second=users.gather(col("pair") % 2**32),
        shared=col("p").list.join(","),
    )


def product_scores(reviews: pl.LazyFrame) -> pl.LazyFrame:
    scores = reviews.select("product_id", YEAR, "score").drop_nulls().filter(col("year").is_between(2003, 2012))
    return scores.group_by("product_id", "year").mean().sort("product_id", "year")


def product_pairs(reviews: pl.LazyFrame) -> pl.LazyFrame:
    """Products are numbered in id order, so pairs are grouped and sorted as integers."""
    reviewed = reviews.select("user_id", "product_id").drop_nulls().unique().collect(engine="streaming")
    products = reviewed["product_id"].unique().sort()
    edges = reviewed.lazy().join(products.to_frame().with_row_index("p").lazy(), on="product_id").select("user_id", "p")
    pairs = edges.join(edges, on="user_id").filter(col("p") < col("p_right"))
    counts = pairs.group_by(pair=col("p").cast(pl.UInt64) * 2**32 + col("p_right")).len().sort("pair")
    names = pl.lit(products)
    return counts.select(
        first=names.gather(col("pair") // 2**32), second=names.gather(col("pair") % 2**32), users="len"
    )


QUERIES: dict[int, Callable[..., pl.LazyFrame]] = {
    1: top_products,
    2: helpful_users,
    4: lambda reviews: top_words(reviews, "text"),
    5: favourites,
    6: taste_pairs,
    7: lambda reviews: top_words(reviews, "summary"),
    8: product_scores,
    9: product_pairs,
}
