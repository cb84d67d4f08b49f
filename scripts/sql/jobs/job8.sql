-- product-scores: the mean score of each product in each year.
SELECT product, yr, avg(score) AS mean
FROM reviews
WHERE yr BETWEEN /*first_year*/ 2003 AND /*last_year*/ 2012 AND product IS NOT NULL AND score IS NOT NULL
GROUP BY product, yr
ORDER BY product, yr;
