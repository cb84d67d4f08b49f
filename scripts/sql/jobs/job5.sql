-- favourites: the five products that each user scored highest.
SELECT reviewer, product, best
FROM (
    SELECT reviewer, product, max(score) AS best,
        row_number() OVER (PARTITION BY reviewer ORDER BY max(score) DESC, product) AS place
    FROM reviews
    WHERE reviewer IS NOT NULL AND product IS NOT NULL AND score IS NOT NULL
    GROUP BY reviewer, product
) ranked
WHERE place <= /*top*/ 5
ORDER BY reviewer, best DESC, product;
