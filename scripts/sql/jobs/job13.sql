-- top-profit: the movie of each year with the highest profit on its cost.
SELECT yr, movie, translate(title, '\t\r\n', '   ') AS title, profit
FROM (
    SELECT yr, movie, title, profit, row_number() OVER (PARTITION BY yr ORDER BY profit DESC, movie) AS place
    FROM (
        SELECT yr, movie, title, growth(cost, revenue) AS profit
        FROM movies
        WHERE yr BETWEEN /*first_year*/ 2000 AND /*last_year*/ 9999 AND cost > 0 AND revenue > 0
    ) known
) ranked
WHERE place = 1
ORDER BY yr;
