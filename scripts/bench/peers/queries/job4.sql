WITH texts AS (SELECT utc_year(time) AS year, text FROM reviews WHERE time IS NOT NULL)
FROM top_words(texts)
ORDER BY year, total DESC, word
