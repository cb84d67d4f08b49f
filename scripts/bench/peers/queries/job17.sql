WITH tagged AS MATERIALIZED (
    SELECT DISTINCT movie_id, genre FROM genres WHERE genre IS NOT NULL
), rated AS MATERIALIZED (
    SELECT user_id, movie_id, rating FROM ratings SEMI JOIN tagged USING (movie_id)
    WHERE user_id IS NOT NULL AND rating IS NOT NULL
), numbered AS MATERIALIZED (
    SELECT *, (dense_rank() OVER (ORDER BY genre))::INTEGER AS g FROM tagged
), critics AS (
    -- The greatest count wins, and among equals the smallest user.
    SELECT g, arg_max(user_id, (n << 32) - user_id) AS user_id, max(n) AS n
    FROM (SELECT g, user_id, count(*) AS n FROM rated JOIN numbered USING (movie_id) GROUP BY ALL)
    GROUP BY g
), seen AS (
    SELECT genre, user_id, n, rating, one_line(title) AS title, coalesce(popularity, 0) AS popularity, movie_id
    FROM rated JOIN critics USING (user_id) JOIN numbered USING (g, movie_id) LEFT JOIN one_per_id(movies) ON id = movie_id
)
SELECT genre, user_id, n,
    first(title ORDER BY rating DESC, popularity DESC, movie_id), max(rating),
    first(title ORDER BY rating, popularity DESC, movie_id), min(rating)
FROM seen
GROUP BY ALL
ORDER BY genre
