WITH dramas AS (
    SELECT year // 5 * 5 AS period, len(regexp_extract_all(summary, '[^\s\pZ]+')) AS words
    FROM one_per_id(movies)
    WHERE year BETWEEN 2000 AND 2019 AND id IN (SELECT movie_id FROM genres WHERE genre = 'Drama')
)
SELECT period || '-' || (period + 4), avg(words), count(*)
FROM dramas WHERE words > 0
GROUP BY period
ORDER BY period
