-- genre-ratings: per genre, the mean of the mean ratings of its movies.
WITH means AS (
    SELECT movie, avg(rating) AS mean FROM ratings WHERE rating IS NOT NULL GROUP BY movie
)
SELECT genre, avg(mean) AS mean, count(*) AS rated_movies
FROM means m JOIN genres g ON m.movie = g.movie
GROUP BY genre
ORDER BY genre;
