-- The functions that the queries use, as Spark SQL functions. hive/functions.sql has their twins.

CREATE FUNCTION utc_year(epoch_seconds BIGINT) RETURNS INT
    RETURN year(date_from_unix_date(CAST(floor(epoch_seconds / 86400) AS INT)));

CREATE FUNCTION decoded(html STRING) RETURNS STRING
    RETURN reflect('org.apache.commons.text.StringEscapeUtils', 'unescapeHtml4', replace(html, '&apos;', '&#39;'));

CREATE FUNCTION growth(earlier DOUBLE, later DOUBLE) RETURNS DOUBLE
    RETURN IF(earlier > 0, (later - earlier) * 100 / earlier, NULL);

-- The inner rounding keeps an exact half from being lost to binary fractions.
CREATE FUNCTION whole(x DOUBLE) RETURNS BIGINT
    RETURN CAST(round(round(x, 9)) AS BIGINT);
