SELECT movie_id, genre, user_id, rating, timestamp
FROM ratings JOIN (SELECT DISTINCT * FROM genres WHERE genre IS NOT NULL) USING (movie_id)
WHERE user_id IS NOT NULL AND rating IS NOT NULL AND timestamp IS NOT NULL
