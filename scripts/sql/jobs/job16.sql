-- summary-length: the mean number of words in the summaries of dramas, per five years.
WITH dramas AS (
    SELECT yr - (yr - /*first_year*/ 2000) % /*period*/ 5 AS since,
        trim(regexp_replace(summary, '(?U)\\s+', ' ')) AS summary
    FROM movies m JOIN genres g ON m.movie = g.movie
    WHERE genre = /*genre*/ 'Drama' AND yr BETWEEN /*first_year*/ 2000 AND /*last_year*/ 2019
)
SELECT printf('%04d-%04d', since, least(since + /*period*/ 5 - 1, /*last_year*/ 2019)) AS years,
    avg(size(split(summary, ' '))) AS mean, count(*) AS movie_count
FROM dramas
WHERE summary <> ''
GROUP BY since
ORDER BY years;
