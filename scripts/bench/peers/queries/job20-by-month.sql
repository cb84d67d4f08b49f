WITH totals AS (
    SELECT ticker, date_trunc('month', date) AS month, count(*), sum(close), avg(close), min(close), max(close)
    FROM prices WHERE ticker IS NOT NULL AND date IS NOT NULL GROUP BY ALL
)
SELECT * REPLACE (strftime(month, '%Y-%m') AS month) FROM totals ORDER BY ticker, totals.month
