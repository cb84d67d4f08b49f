SELECT user_id, round(avg(if(helpfulness_denominator = 0, 0, helpfulness_numerator / helpfulness_denominator)), 10) AS mean
FROM reviews
WHERE user_id IS NOT NULL AND helpfulness_numerator IS NOT NULL AND helpfulness_denominator IS NOT NULL
GROUP BY user_id
ORDER BY mean DESC, user_id
