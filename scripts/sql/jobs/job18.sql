-- rating-genres: every rating with each genre of its movie, in any order.
SELECT r.movie, genre, rater, rating, rated_at
FROM ratings r JOIN genres g ON r.movie = g.movie
WHERE rater IS NOT NULL AND rating IS NOT NULL AND rated_at IS NOT NULL;
