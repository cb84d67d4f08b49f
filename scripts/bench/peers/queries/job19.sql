WITH chunk_counts AS (SELECT chunk, count(*) AS n FROM (SELECT unnest(chunks(line)) AS chunk FROM text) GROUP BY ALL)
SELECT word, sum(n)::BIGINT FROM (SELECT n, unnest(words(chunk)) AS word FROM chunk_counts)
GROUP BY word ORDER BY word
