-- Users are numbered in id order, so the millions of candidate pairs are joined and grouped as integers.
WITH likers AS MATERIALIZED (
    SELECT user_id, (row_number() OVER (ORDER BY user_id))::INTEGER AS n, list(product_id) AS products
    FROM (SELECT DISTINCT user_id, product_id FROM reviews WHERE score >= 4 AND user_id IS NOT NULL AND product_id IS NOT NULL)
    GROUP BY user_id HAVING count(*) >= 3
), likes AS MATERIALIZED (
    SELECT n, unnest(products) AS product FROM likers
), pairs AS (
    SELECT a.n AS first, b.n AS second, list(a.product) AS shared
    FROM likes a JOIN likes b ON a.product = b.product AND a.n < b.n
    GROUP BY ALL HAVING count(*) >= 3
)
SELECT a.user_id, b.user_id, array_to_string(list_sort(shared), ',')
FROM pairs JOIN likers a ON a.n = first JOIN likers b ON b.n = second
ORDER BY first, second
