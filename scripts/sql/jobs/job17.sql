-- genre-critics: the user with the most ratings in each genre, and their best and worst movie in it.
WITH rated AS (
    SELECT genre, rater, r.movie, rating
    FROM ratings r JOIN genres g ON r.movie = g.movie
    WHERE rater IS NOT NULL AND rating IS NOT NULL
), critics AS (
    SELECT genre, rater, count(*) AS rating_count,
        row_number() OVER (PARTITION BY genre ORDER BY count(*) DESC, rater) AS place
    FROM rated
    GROUP BY genre, rater
), verdicts AS (
    SELECT r.genre, r.rater, rating_count, rating, translate(title, '\t\r\n', '   ') AS title,
        row_number() OVER (PARTITION BY r.genre ORDER BY rating DESC, coalesce(popularity, 0) DESC, r.movie) AS from_best,
        row_number() OVER (PARTITION BY r.genre ORDER BY rating, coalesce(popularity, 0) DESC, r.movie) AS from_worst
    FROM rated r
    JOIN critics c ON r.genre = c.genre AND r.rater = c.rater AND c.place = 1
    LEFT JOIN movies m ON r.movie = m.movie
)
SELECT genre, rater, rating_count,
    max(IF(from_best = 1, title, NULL)) AS best, max(rating) AS highest,
    max(IF(from_worst = 1, title, NULL)) AS worst, min(rating) AS lowest
FROM verdicts
GROUP BY genre, rater, rating_count
ORDER BY genre;
