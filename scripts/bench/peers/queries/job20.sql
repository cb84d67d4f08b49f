SELECT year(date) AS year, count(*), sum(close), avg(close), min(close), max(close)
FROM prices WHERE date IS NOT NULL GROUP BY year ORDER BY year
