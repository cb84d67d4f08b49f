SELECT user_id, product_id, max(score) AS best
FROM reviews
WHERE user_id IS NOT NULL AND product_id IS NOT NULL AND score IS NOT NULL
GROUP BY user_id, product_id
QUALIFY row_number() OVER (PARTITION BY user_id ORDER BY best DESC, product_id) <= 5
ORDER BY user_id, best DESC, product_id
