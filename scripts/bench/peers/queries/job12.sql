WITH listed AS MATERIALIZED (
    SELECT *, (dense_rank() OVER (ORDER BY name, sector))::INTEGER AS company FROM one_per_ticker(companies)
), daily AS (
    SELECT company, date, sum(close) AS price
    FROM prices JOIN listed USING (ticker)
    WHERE date BETWEEN '2016-01-01' AND '2018-12-31' AND close IS NOT NULL
    GROUP BY ALL
), yearly AS (
    SELECT company, year(date) AS year, whole(growth(arg_min(price, date), arg_max(price, date))) AS change
    FROM daily GROUP BY ALL
), trends AS MATERIALIZED (
    SELECT company, name, sector, string_agg(year || ':' || change, ',' ORDER BY year) AS trend
    FROM yearly JOIN (SELECT DISTINCT company, name, sector FROM listed) USING (company)
    GROUP BY ALL HAVING count(change) = 3
)
SELECT a.trend, one_line(a.name), a.sector, one_line(b.name), b.sector
FROM trends a JOIN trends b ON a.trend = b.trend AND a.company < b.company AND a.name <> b.name AND a.sector <> b.sector
ORDER BY ALL
