-- top-stocks: the ten tickers whose close grew most.
WITH tickers AS (
    -- Structs compare field by field: by date, and on one date the highest close wins.
    SELECT ticker, min(low) AS lowest, max(high) AS highest, avg(volume) AS mean_volume,
        min(named_struct('traded', traded, 'negated', -close)) AS opening,
        max(named_struct('traded', traded, 'close', close)) AS closing
    FROM prices
    WHERE yr BETWEEN /*first_year*/ 1998 AND /*last_year*/ 2018
        AND close IS NOT NULL AND low IS NOT NULL AND high IS NOT NULL AND volume IS NOT NULL
    GROUP BY ticker
), grown AS (
    SELECT ticker, growth(-opening.negated, closing.close) AS gain, lowest, highest, mean_volume FROM tickers
), ranked AS (
    SELECT row_number() OVER (ORDER BY gain DESC, ticker) AS place, grown.* FROM grown WHERE gain IS NOT NULL
)
SELECT place, ticker, whole(gain) AS gain,
    round(lowest, 4) AS lowest, round(highest, 4) AS highest, round(mean_volume, 4) AS mean_volume
FROM ranked
WHERE place <= /*top*/ 10
ORDER BY place;
