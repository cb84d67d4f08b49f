-- The tables as Parquet files from `millrace convert` in ${data}/TABLE/.

CREATE TABLE reviews_file (
    id BIGINT, productid STRING, userid STRING, profilename STRING, helpfulnessnumerator BIGINT,
    helpfulnessdenominator BIGINT, score DOUBLE, `time` BIGINT, summary STRING, text STRING
) USING parquet LOCATION '${data}/reviews';

CREATE TABLE prices_file (
    ticker STRING, open DOUBLE, close DOUBLE, adj_close DOUBLE, low DOUBLE, high DOUBLE,
    volume BIGINT, `date` DATE
) USING parquet LOCATION '${data}/prices';

CREATE TABLE companies_file (
    ticker STRING, `exchange` STRING, name STRING, sector STRING, industry STRING
) USING parquet LOCATION '${data}/companies';

CREATE TABLE movies_file (
    id BIGINT, title STRING, summary STRING, release_date DATE, runtime DOUBLE, cost DOUBLE,
    revenue DOUBLE, popularity DOUBLE
) USING parquet LOCATION '${data}/movies';

CREATE TABLE genres_file (
    movie_id BIGINT, genre STRING
) USING parquet LOCATION '${data}/genres';

CREATE TABLE ratings_file (
    user_id BIGINT, movie_id BIGINT, rating DOUBLE, `timestamp` BIGINT
) USING parquet LOCATION '${data}/ratings';
