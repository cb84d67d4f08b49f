WITH texts AS MATERIALIZED (
    SELECT utc_year(time) AS year, product_id, text FROM reviews WHERE time IS NOT NULL AND product_id IS NOT NULL
), leaders AS (
    SELECT year, product_id, count(*) AS reviews FROM texts GROUP BY year, product_id
    QUALIFY row_number() OVER (PARTITION BY year ORDER BY reviews DESC, product_id) <= 10
), chunk_counts AS (
    SELECT year, product_id, chunk, count(*) AS n
    FROM (SELECT year, product_id, unnest(chunks(text)) AS chunk FROM texts SEMI JOIN leaders USING (year, product_id))
    GROUP BY ALL
), best AS (
    SELECT year, product_id, word, sum(n)::BIGINT AS total
    FROM (SELECT year, product_id, n, unnest(words(chunk)) AS word FROM chunk_counts)
    WHERE length(word) >= 4
    GROUP BY year, product_id, word
    QUALIFY row_number() OVER (PARTITION BY year, product_id ORDER BY total DESC, word) <= 5
)
SELECT year, product_id, reviews, word, coalesce(total, 0)
FROM leaders LEFT JOIN best USING (year, product_id)
ORDER BY year, reviews DESC, product_id, total DESC, word
