-- trend-twins: companies of different sectors that grew alike in each of three years.
WITH daily AS (
    SELECT name, sector, yr, named_struct('traded', traded, 'price', sum(close)) AS quote
    FROM prices p JOIN companies c ON p.ticker = c.ticker
    WHERE yr BETWEEN /*first_year*/ 2016 AND /*last_year*/ 2018 AND close IS NOT NULL
    GROUP BY name, sector, yr, traded
), yearly AS (
    SELECT name, sector, yr, whole(growth(opening.price, closing.price)) AS gain
    FROM (SELECT name, sector, yr, min(quote) AS opening, max(quote) AS closing FROM daily GROUP BY name, sector, yr) ends
), trends AS (
    SELECT name, sector, concat_ws(',', sort_array(collect_list(concat(yr, ':', gain)))) AS trend
    FROM yearly
    GROUP BY name, sector
    HAVING count(gain) = /*last_year*/ 2018 - /*first_year*/ 2016 + 1
)
SELECT a.trend, translate(a.name, '\t\r\n', '   ') AS one, a.sector AS one_sector,
    translate(b.name, '\t\r\n', '   ') AS other, b.sector AS other_sector
FROM trends a JOIN trends b ON a.trend = b.trend
WHERE a.name < b.name AND a.sector <> b.sector
ORDER BY a.trend, one, one_sector, other, other_sector;
