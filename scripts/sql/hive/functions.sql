-- The functions that the queries use, as Hive macros. spark/functions.sql has their twins.

CREATE TEMPORARY MACRO utc_year(epoch_seconds BIGINT)
    year(date_add(DATE '1970-01-01', CAST(floor(epoch_seconds / 86400) AS INT)));

CREATE TEMPORARY MACRO decoded(html STRING)
    reflect('org.apache.commons.text.StringEscapeUtils', 'unescapeHtml4', replace(html, '&apos;', '&#39;'));

CREATE TEMPORARY MACRO growth(earlier DOUBLE, later DOUBLE)
    IF(earlier > 0, (later - earlier) * 100 / earlier, NULL);

-- The inner rounding keeps an exact half from being lost to binary fractions.
CREATE TEMPORARY MACRO whole(x DOUBLE)
    CAST(round(round(x, 9)) AS BIGINT);
