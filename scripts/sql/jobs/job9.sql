-- product-pairs: pairs of products, and how many users reviewed both.
WITH reviewed AS (SELECT DISTINCT reviewer, product FROM reviews)
SELECT a.product AS one, b.product AS other, count(*) AS reviewers
FROM reviewed a JOIN reviewed b ON a.reviewer = b.reviewer
WHERE a.product < b.product
GROUP BY a.product, b.product
HAVING count(*) >= /*min_common*/ 1
ORDER BY one, other;
