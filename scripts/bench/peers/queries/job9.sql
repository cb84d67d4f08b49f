WITH reviewed AS MATERIALIZED (SELECT DISTINCT user_id, product_id FROM reviews)
SELECT a.product_id, b.product_id, count(*)
FROM reviewed a JOIN reviewed b ON a.user_id = b.user_id AND a.product_id < b.product_id
GROUP BY ALL
ORDER BY 1, 2
