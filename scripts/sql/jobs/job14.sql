-- generous-users: the share of users whose mean rating is above 3.
WITH means AS (
    SELECT avg(rating) AS mean FROM ratings WHERE rater IS NOT NULL AND rating IS NOT NULL GROUP BY rater
)
SELECT CAST(generous AS DOUBLE) * 100 / raters AS share, generous, raters
FROM (SELECT sum(IF(mean > /*above*/ 3, 1, 0)) AS generous, count(*) AS raters FROM means) counted
WHERE raters > 0;
