-- sector-trends: volume, growth and mean daily price of each sector in each year.
WITH daily AS (
    SELECT coalesce(c.sector, 'N/A') AS sector, yr, traded, sum(close) AS price, sum(volume) AS volume
    FROM prices p LEFT JOIN companies c ON p.ticker = c.ticker
    WHERE yr BETWEEN /*first_year*/ 2004 AND /*last_year*/ 2018 AND close IS NOT NULL AND volume IS NOT NULL
    GROUP BY coalesce(c.sector, 'N/A'), yr, traded
), yearly AS (
    SELECT sector, yr, sum(volume) AS volume, avg(price) AS mean,
        min(named_struct('traded', traded, 'price', price)) AS opening,
        max(named_struct('traded', traded, 'price', price)) AS closing
    FROM daily
    GROUP BY sector, yr
)
SELECT sector, yr, volume, whole(growth(opening.price, closing.price)) AS gain, round(mean, 4) AS mean
FROM yearly
ORDER BY sector, yr;
