-- summary-length: the mean number of words in the summaries of dramas, per five years.
WITH dramas AS (
    SELECT yr - yr % 5 AS since, trim(regexp_replace(summary, '(?U)\\s+', ' ')) AS summary
    FROM movies m JOIN genres g ON m.movie = g.movie
    WHERE genre = 'Drama' AND yr BETWEEN 2000 AND 2019
)
SELECT concat(since, '-', since + 4) AS years, avg(size(split(summary, ' '))) AS mean, count(*) AS movie_count
FROM dramas
WHERE summary <> ''
GROUP BY since
ORDER BY years;
