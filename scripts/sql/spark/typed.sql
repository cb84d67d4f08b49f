-- Typed tables, to replace those of csv.sql where no cell is quoted and the columns are in the usual order.
-- A header row becomes NULLs, which the jobs leave out.

CREATE TABLE prices_file (
    ticker STRING, open DOUBLE, close DOUBLE, adj_close DOUBLE, low DOUBLE, high DOUBLE,
    volume BIGINT, `date` DATE
) USING csv LOCATION '${data}/prices';

CREATE TABLE genres_file (
    movie_id BIGINT, genre STRING
) USING csv LOCATION '${data}/genres';

CREATE TABLE ratings_file (
    user_id BIGINT, movie_id BIGINT, rating DOUBLE, `timestamp` BIGINT
) USING csv LOCATION '${data}/ratings';
