SELECT DISTINCT ON (year) year, id, one_line(title), growth(cost, revenue) AS profit
FROM one_per_id(movies)
WHERE year >= 2000 AND cost > 0 AND revenue > 0
ORDER BY year, profit DESC, id
