-- taste-pairs: pairs of users who like three or more of the same products.
WITH likes AS (
    -- Users with too few likes are dropped before they can be paired.
    SELECT reviewer, product
    FROM (
        SELECT reviewer, product, count(*) OVER (PARTITION BY reviewer) AS liked
        FROM (SELECT DISTINCT reviewer, product FROM reviews WHERE score >= /*min_score*/ 4 AND product IS NOT NULL) once
    ) counted
    WHERE liked >= /*min_common*/ 3
), pairs AS (
    SELECT a.reviewer AS one, b.reviewer AS other, concat_ws('\t', sort_array(collect_list(a.product))) AS shared
    FROM likes a JOIN likes b ON a.product = b.product
    WHERE a.reviewer < b.reviewer
    GROUP BY a.reviewer, b.reviewer
    HAVING count(*) >= /*min_common*/ 3
)
-- A comma or backslash inside an id is escaped before the tabs between ids become commas.
SELECT one, other, replace(regexp_replace(shared, '([,\\\\])', '\\\\$1'), '\t', ',') AS products
FROM pairs
ORDER BY one, other;
