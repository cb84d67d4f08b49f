"""The movie jobs in Polars."""

from collections.abc import Callable

import polars as pl
from polars import col

from .polars_common import growth, one_line, top


def one_per_id(movies: pl.LazyFrame) -> pl.LazyFrame:
    films = movies.with_columns(col("popularity").fill_null(0), year=col("release_date").str.head(4).cast(pl.Int32))
    return films.sort("popularity", "title", "summary", descending=True, nulls_last=True).unique("id", keep="first")


def top_profit(movies: pl.LazyFrame) -> pl.LazyFrame:
    films = one_per_id(movies).filter(col("year") >= 2000, col("cost") > 0, col("revenue") > 0)
    profits = films.select("year", "id", one_line("title"), profit=growth(col("cost"), col("revenue")))
    return top(profits, 1, ["year"], "profit", "id")


def generous_users(ratings: pl.LazyFrame) -> pl.LazyFrame:
    means = ratings.group_by("user_id").agg(col("rating").mean()).drop_nulls()
    generous = (col("rating") > 3).sum()
    return means.select(percent=generous * 100.0 / pl.len(), generous=generous, users=pl.len()).filter(col("users") > 0)


def genre_ratings(ratings: pl.LazyFrame, genres: pl.LazyFrame) -> pl.LazyFrame:
    means = ratings.group_by("movie_id").agg(col("rating").mean()).join(genres.unique(), on="movie_id").drop_nulls()
    return means.group_by("genre").agg(col("rating").mean(), pl.len()).sort("genre")


def summary_length(movies: pl.LazyFrame, genres: pl.LazyFrame) -> pl.LazyFrame:
    dramas = one_per_id(movies).join(genres.filter(genre="Drama"), left_on="id", right_on="movie_id", how="semi")
    counted = dramas.filter(col("year").is_between(2000, 2019)).select(
        period=col("year") // 5 * 5, words=col("summary").str.count_matches(r"\S+")
    )
    periods = counted.filter(col("words") > 0).group_by("period").agg(col("words").mean(), pl.len()).sort("period")
    return periods.with_columns(period=pl.format("{}-{}", "period", col("period") + 4))


def genre_critics(ratings: pl.LazyFrame, genres: pl.LazyFrame, movies: pl.LazyFrame) -> pl.LazyFrame:
    tagged = genres.drop_nulls().unique().with_columns(g=col("genre").rank("dense")).collect().lazy()
    rated = (
        ratings.drop("timestamp")
        .drop_nulls()
        .join(tagged, on="movie_id", how="semi")
        .collect(engine="streaming")
        .lazy()
    )
    counts = rated.join(tagged.drop("genre"), on="movie_id").group_by("g", "user_id").len()
    # The greatest count wins, and among equals the smallest user.
    merit = col("len").cast(pl.Int64) * 2**32 - col("user_id")
    critics = (
        counts.group_by("g").agg(col("user_id").max_by(merit), col("len").max()).collect(engine="streaming").lazy()
    )
    seen = (
        rated.join(critics, on="user_id")
        .join(tagged, on=["g", "movie_id"])
        .join(one_per_id(movies).select("popularity", one_line("title"), movie_id="id"), on="movie_id", how="left")
        .sort(col("popularity").fill_null(0), "movie_id", descending=[True, False])
    )
    title, rating = col("title"), col("rating")
    return (
        seen.group_by("genre", "user_id", "len")
        .agg(
            best=title.filter(rating == rating.max()).first(),
            highest=rating.max(),
            worst=title.filter(rating == rating.min()).first(),
            lowest=rating.min(),
        )
        .sort("genre")
    )


def rating_genres(ratings: pl.LazyFrame, genres: pl.LazyFrame) -> pl.LazyFrame:
    joined = ratings.drop_nulls().join(genres.drop_nulls().unique(), on="movie_id")
    return joined.select("movie_id", "genre", "user_id", "rating", "timestamp")


QUERIES: dict[int, Callable[..., pl.LazyFrame]] = {
    13: top_profit,
    14: generous_users,
    15: genre_ratings,
    16: summary_length,
    17: genre_critics,
    18: rating_genres,
}
