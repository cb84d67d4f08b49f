WITH daily AS (
    SELECT coalesce(sector, 'N/A') AS sector, date, sum(close) AS price, sum(volume) AS volume
    FROM prices LEFT JOIN one_per_ticker(companies) USING (ticker)
    WHERE date BETWEEN '2004-01-01' AND '2018-12-31' AND ticker IS NOT NULL AND close IS NOT NULL AND volume IS NOT NULL
    GROUP BY ALL
)
SELECT sector, year(date), sum(volume), whole(growth(arg_min(price, date), arg_max(price, date))), round(avg(price), 4)
FROM daily
GROUP BY ALL
ORDER BY 1, 2
