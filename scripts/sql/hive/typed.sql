-- Typed tables, to replace those of csv.sql where no cell is quoted and the columns are in the usual order.
-- A header row becomes NULLs, which the jobs leave out.

CREATE EXTERNAL TABLE prices_file (
    ticker STRING, open DOUBLE, close DOUBLE, adj_close DOUBLE, low DOUBLE, high DOUBLE,
    volume BIGINT, `date` DATE
) ROW FORMAT DELIMITED FIELDS TERMINATED BY ',' LOCATION '${data}/prices';

CREATE EXTERNAL TABLE genres_file (
    movie_id BIGINT, genre STRING
) ROW FORMAT DELIMITED FIELDS TERMINATED BY ',' LOCATION '${data}/genres';

CREATE EXTERNAL TABLE ratings_file (
    user_id BIGINT, movie_id BIGINT, rating DOUBLE, `timestamp` BIGINT
) ROW FORMAT DELIMITED FIELDS TERMINATED BY ',' LOCATION '${data}/ratings';
