SELECT count_if(mean > 3) * 100 / count(*), count_if(mean > 3), count(*)
FROM (SELECT avg(rating) AS mean FROM ratings WHERE user_id IS NOT NULL GROUP BY user_id)
WHERE mean IS NOT NULL
HAVING count(*) > 0
