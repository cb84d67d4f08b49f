-- Typed views of the files, for both engines. A cell that is not a number or a date becomes NULL,
-- so a header row, like a row with a missing value, is left out by the jobs.

CREATE VIEW reviews AS
SELECT nullif(productid, '') AS product, nullif(userid, '') AS reviewer,
    CAST(helpfulnessnumerator AS INT) AS helpful, CAST(helpfulnessdenominator AS INT) AS votes,
    CAST(score AS INT) AS score, utc_year(CAST(`time` AS BIGINT)) AS yr,
    coalesce(summary, '') AS summary, coalesce(text, '') AS text
FROM reviews_file;

CREATE VIEW prices AS
SELECT ticker, CAST(close AS DOUBLE) AS close, CAST(low AS DOUBLE) AS low, CAST(high AS DOUBLE) AS high,
    CAST(volume AS BIGINT) AS volume, CAST(`date` AS DATE) AS traded, year(CAST(`date` AS DATE)) AS yr
FROM prices_file
WHERE ticker <> '';

-- A ticker that is listed twice takes its smallest name and sector.
CREATE VIEW companies AS
SELECT ticker, name, sector
FROM (
    SELECT ticker, name, sector, row_number() OVER (PARTITION BY ticker ORDER BY name, sector) AS place
    FROM (SELECT ticker, decoded(name) AS name, sector FROM companies_file WHERE name <> '' AND sector <> '') named
) ranked
WHERE place = 1;

-- Of the rows with one id, the most popular counts.
CREATE VIEW movies AS
SELECT movie, title, summary, yr, cost, revenue, popularity
FROM (
    SELECT typed.*,
        row_number() OVER (PARTITION BY movie ORDER BY popularity DESC, title DESC, summary DESC) AS place
    FROM (
        SELECT CAST(id AS BIGINT) AS movie, coalesce(title, '') AS title, coalesce(summary, '') AS summary,
            CAST(substr(CAST(release_date AS STRING), 1, 4) AS INT) AS yr,
            CAST(cost AS DOUBLE) AS cost, CAST(revenue AS DOUBLE) AS revenue,
            coalesce(CAST(popularity AS DOUBLE), 0) AS popularity
        FROM movies_file
    ) typed
) ranked
WHERE place = 1 AND movie IS NOT NULL;

CREATE VIEW genres AS
SELECT DISTINCT CAST(movie_id AS BIGINT) AS movie, genre FROM genres_file WHERE genre <> '';

CREATE VIEW ratings AS
SELECT CAST(user_id AS BIGINT) AS rater, CAST(movie_id AS BIGINT) AS movie,
    CAST(rating AS DOUBLE) AS rating, CAST(`timestamp` AS BIGINT) AS rated_at
FROM ratings_file;

-- A row for each word. Tags become spaces and references are decoded. The text is then cut at
-- whatever is no letter, digit or mark, and at an apostrophe that does not stand between two of those.
CREATE VIEW words AS
SELECT yr, product, field, word
FROM (
    SELECT yr, product, field,
        replace(lower(decoded(regexp_replace(html, '<[a-zA-Z/][^<>]*>', ' '))), '\u2019', '\u0027') AS plain
    FROM (
        SELECT yr, product, 'text' AS field, text AS html FROM reviews
        UNION ALL
        SELECT yr, product, 'summary' AS field, summary AS html FROM reviews
    ) texts
) cleaned
LATERAL VIEW explode(
    split(plain, '[^\\pL\\pN\\pM\\x27]+|(?<![\\pL\\pN\\pM])\\x27|\\x27(?![\\pL\\pN\\pM])')
) pieces AS word
WHERE word <> '' AND yr IS NOT NULL;
