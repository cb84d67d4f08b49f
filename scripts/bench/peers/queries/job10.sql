-- One number orders rows by date and then by close, which is cheaper than comparing pairs.
WITH days AS (
    SELECT *, (date - DATE '1998-01-01') * 1e7 AS day FROM prices
    WHERE date BETWEEN '1998-01-01' AND '2018-12-31'
        AND ticker IS NOT NULL AND close IS NOT NULL AND low IS NOT NULL AND high IS NOT NULL AND volume IS NOT NULL
), tickers AS (
    SELECT ticker, growth(arg_min(close, day - close), arg_max(close, day + close)) AS change,
        min(low) AS low, max(high) AS high, avg(volume) AS volume
    FROM days GROUP BY ticker
)
SELECT row_number() OVER (ORDER BY change DESC, ticker) AS rank, ticker, whole(change), round(low, 4), round(high, 4), round(volume, 4)
FROM tickers WHERE change IS NOT NULL
ORDER BY rank LIMIT 10
