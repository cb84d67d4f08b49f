-- helpful-users: the mean share of helpful votes on the reviews of each user.
SELECT reviewer, round(avg(IF(votes = 0, 0, CAST(helpful AS DOUBLE) / votes)), 10) AS mean
FROM reviews
WHERE reviewer IS NOT NULL AND helpful IS NOT NULL AND votes IS NOT NULL
GROUP BY reviewer
ORDER BY mean DESC, reviewer;
