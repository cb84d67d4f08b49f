-- What the jobs' queries share. `entities` maps HTML's named references to their characters.
CREATE MACRO utc_year(seconds) AS year(DATE '1970-01-01' + (seconds // 86400)::INTEGER);
CREATE MACRO one_line(text) AS regexp_replace(text, '[\t\r\n]', ' ', 'g');
CREATE MACRO growth(first, last) AS CASE WHEN first > 0 THEN (last - first) * 100 / first END;
CREATE MACRO whole(number) AS round(number)::BIGINT;

CREATE MACRO decoded(text) AS CASE WHEN contains(text, '&') THEN
    array_to_string(list_transform(regexp_extract_all(text, '&#?\w+;|&|[^&]+'), lambda piece: CASE
        WHEN regexp_full_match(piece, '&#(\d{1,6}|[xX][[:xdigit:]]{1,5});') THEN chr(('0' || piece[3:-2])::INTEGER)
        WHEN piece LIKE '&%;' THEN coalesce(getvariable('entities')[piece], piece)
        ELSE piece END), '')
    ELSE text END;

-- Splitting at spaces is far cheaper than a regular expression. So the word jobs count the
-- chunks between spaces first, and look for words in each distinct chunk only once.
CREATE MACRO chunks(text) AS string_split(
    CASE WHEN contains(text, '<') THEN regexp_replace(text, '<[a-zA-Z/][^<>]*>', ' ', 'g') ELSE text END, ' ');
CREATE MACRO words(chunk) AS
    regexp_extract_all(replace(lower(decoded(chunk)), '’', ''''), '[\pL\pN\pM]+(?:''[\pL\pN\pM]+)*');

CREATE MACRO top_words(texts) AS TABLE
    WITH chunk_counts AS (
        SELECT year, chunk, count(*) AS n
        FROM (SELECT year, unnest(chunks(text)) AS chunk FROM query_table(texts)) GROUP BY ALL
    )
    SELECT year, word, sum(n)::BIGINT AS total
    FROM (SELECT year, n, unnest(words(chunk)) AS word FROM chunk_counts)
    GROUP BY year, word
    QUALIFY row_number() OVER (PARTITION BY year ORDER BY total DESC, word) <= 10;

CREATE MACRO one_per_ticker(listed) AS TABLE
    SELECT DISTINCT ON (ticker) ticker, decoded(name) AS name, sector
    FROM query_table(listed) WHERE name IS NOT NULL AND sector IS NOT NULL ORDER BY ticker, 2, sector;

CREATE MACRO one_per_id(films) AS TABLE
    SELECT DISTINCT ON (id) * REPLACE (coalesce(popularity, 0) AS popularity), release_date[:4]::INTEGER AS year
    FROM query_table(films) ORDER BY id, coalesce(popularity, 0) DESC, title DESC, summary DESC;
