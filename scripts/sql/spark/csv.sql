-- The tables as CSV files in ${data}/TABLE/. A quote inside quotes is doubled, not escaped by a backslash.

CREATE TABLE reviews_file (
    id STRING, productid STRING, userid STRING, profilename STRING, helpfulnessnumerator STRING,
    helpfulnessdenominator STRING, score STRING, `time` STRING, summary STRING, text STRING
) USING csv OPTIONS (escape '"') LOCATION '${data}/reviews';

CREATE TABLE prices_file (
    ticker STRING, open STRING, close STRING, adj_close STRING, low STRING, high STRING,
    volume STRING, `date` STRING
) USING csv OPTIONS (escape '"') LOCATION '${data}/prices';

CREATE TABLE companies_file (
    ticker STRING, `exchange` STRING, name STRING, sector STRING, industry STRING
) USING csv OPTIONS (escape '"') LOCATION '${data}/companies';

CREATE TABLE movies_file (
    id STRING, title STRING, summary STRING, release_date STRING, runtime STRING, cost STRING,
    revenue STRING, popularity STRING
) USING csv OPTIONS (escape '"') LOCATION '${data}/movies';

CREATE TABLE genres_file (
    movie_id STRING, genre STRING
) USING csv OPTIONS (escape '"') LOCATION '${data}/genres';

CREATE TABLE ratings_file (
    user_id STRING, movie_id STRING, rating STRING, `timestamp` STRING
) USING csv OPTIONS (escape '"') LOCATION '${data}/ratings';
