SELECT genre, avg(mean), count(*)
FROM (SELECT movie_id, avg(rating) AS mean FROM ratings GROUP BY movie_id)
JOIN (SELECT DISTINCT * FROM genres WHERE genre IS NOT NULL) USING (movie_id)
WHERE mean IS NOT NULL
GROUP BY genre
ORDER BY genre
