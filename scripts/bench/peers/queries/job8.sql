SELECT product_id, utc_year(time) AS year, avg(score)
FROM reviews
WHERE year BETWEEN 2003 AND 2012 AND product_id IS NOT NULL AND score IS NOT NULL
GROUP BY ALL
ORDER BY product_id, year
