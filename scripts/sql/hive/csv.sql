-- The tables as CSV files in ${data}/TABLE/. The escape character is one that no text holds,
-- because the default would swallow backslashes.

CREATE EXTERNAL TABLE reviews_file (
    id STRING, productid STRING, userid STRING, profilename STRING, helpfulnessnumerator STRING,
    helpfulnessdenominator STRING, score STRING, `time` STRING, summary STRING, text STRING
) ROW FORMAT SERDE 'org.apache.hadoop.hive.serde2.OpenCSVSerde' WITH SERDEPROPERTIES ('escapeChar' = '\001')
LOCATION '${data}/reviews';

CREATE EXTERNAL TABLE prices_file (
    ticker STRING, open STRING, close STRING, adj_close STRING, low STRING, high STRING,
    volume STRING, `date` STRING
) ROW FORMAT SERDE 'org.apache.hadoop.hive.serde2.OpenCSVSerde' WITH SERDEPROPERTIES ('escapeChar' = '\001')
LOCATION '${data}/prices';

CREATE EXTERNAL TABLE companies_file (
    ticker STRING, `exchange` STRING, name STRING, sector STRING, industry STRING
) ROW FORMAT SERDE 'org.apache.hadoop.hive.serde2.OpenCSVSerde' WITH SERDEPROPERTIES ('escapeChar' = '\001')
LOCATION '${data}/companies';

CREATE EXTERNAL TABLE movies_file (
    id STRING, title STRING, summary STRING, release_date STRING, runtime STRING, cost STRING,
    revenue STRING, popularity STRING
) ROW FORMAT SERDE 'org.apache.hadoop.hive.serde2.OpenCSVSerde' WITH SERDEPROPERTIES ('escapeChar' = '\001')
LOCATION '${data}/movies';

CREATE EXTERNAL TABLE genres_file (
    movie_id STRING, genre STRING
) ROW FORMAT SERDE 'org.apache.hadoop.hive.serde2.OpenCSVSerde' WITH SERDEPROPERTIES ('escapeChar' = '\001')
LOCATION '${data}/genres';

CREATE EXTERNAL TABLE ratings_file (
    user_id STRING, movie_id STRING, rating STRING, `timestamp` STRING
) ROW FORMAT SERDE 'org.apache.hadoop.hive.serde2.OpenCSVSerde' WITH SERDEPROPERTIES ('escapeChar' = '\001')
LOCATION '${data}/ratings';
