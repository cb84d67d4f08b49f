-- The tables as Parquet files from `millrace convert` in ${data}/TABLE/.

CREATE EXTERNAL TABLE reviews_file (
    id BIGINT, productid STRING, userid STRING, profilename STRING, helpfulnessnumerator BIGINT,
    helpfulnessdenominator BIGINT, score DOUBLE, `time` BIGINT, summary STRING, text STRING
) STORED AS PARQUET LOCATION '${data}/reviews';

CREATE EXTERNAL TABLE prices_file (
    ticker STRING, open DOUBLE, close DOUBLE, adj_close DOUBLE, low DOUBLE, high DOUBLE,
    volume BIGINT, `date` DATE
) STORED AS PARQUET LOCATION '${data}/prices';

CREATE EXTERNAL TABLE companies_file (
    ticker STRING, `exchange` STRING, name STRING, sector STRING, industry STRING
) STORED AS PARQUET LOCATION '${data}/companies';

CREATE EXTERNAL TABLE movies_file (
    id BIGINT, title STRING, summary STRING, release_date DATE, runtime DOUBLE, cost DOUBLE,
    revenue DOUBLE, popularity DOUBLE
) STORED AS PARQUET LOCATION '${data}/movies';

CREATE EXTERNAL TABLE genres_file (
    movie_id BIGINT, genre STRING
) STORED AS PARQUET LOCATION '${data}/genres';

CREATE EXTERNAL TABLE ratings_file (
    user_id BIGINT, movie_id BIGINT, rating DOUBLE, `timestamp` BIGINT
) STORED AS PARQUET LOCATION '${data}/ratings';
