-- year-words: the ten most frequent words in the review texts of each year.
SELECT yr, word, uses
FROM (
    SELECT yr, word, count(*) AS uses, row_number() OVER (PARTITION BY yr ORDER BY count(*) DESC, word) AS place
    FROM words
    WHERE field = 'text' AND length(word) >= /*min_length*/ 1
    GROUP BY yr, word
) ranked
WHERE place <= /*top*/ 10
ORDER BY yr, uses DESC, word;
