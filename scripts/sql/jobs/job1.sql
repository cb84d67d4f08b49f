-- top-products: the ten most reviewed products of each year, with their five most frequent words.
WITH leaders AS (
    SELECT yr, product, review_count
    FROM (
        SELECT yr, product, count(*) AS review_count,
            row_number() OVER (PARTITION BY yr ORDER BY count(*) DESC, product) AS place
        FROM reviews
        WHERE yr IS NOT NULL AND product IS NOT NULL
        GROUP BY yr, product
    ) ranked
    WHERE place <= /*top*/ 10
), frequent AS (
    SELECT w.yr, w.product, word, count(*) AS uses,
        row_number() OVER (PARTITION BY w.yr, w.product ORDER BY count(*) DESC, word) AS place
    FROM words w JOIN leaders l ON w.yr = l.yr AND w.product = l.product
    WHERE field = 'text' AND length(word) >= /*min_length*/ 4
    GROUP BY w.yr, w.product, word
)
SELECT l.yr, l.product, review_count, word, coalesce(uses, 0) AS word_count
FROM leaders l LEFT JOIN frequent f ON l.yr = f.yr AND l.product = f.product AND f.place <= /*top_words*/ 5
ORDER BY l.yr, review_count DESC, l.product, word_count DESC, word;
