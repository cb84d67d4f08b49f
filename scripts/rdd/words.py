"""Millrace's `natural` words, and the ranking of them that jobs 4 and 7 share."""

import functools
import re
import sys
import unicodedata

from .cells import decoded
from .steps import best_of_each, count_each, in_order
from .tables import RDD

TAG = re.compile(r"<[a-zA-Z/][^<>]*>")
ASCII_WORD = re.compile(r"[a-z0-9]+(?:'[a-z0-9]+)*")


@functools.cache
def unicode_word() -> re.Pattern[str]:
    """Python's patterns have a class for letters and digits, but none for marks."""
    marks = "".join(chr(code) for code in range(sys.maxunicode) if unicodedata.category(chr(code))[0] == "M")
    run = rf"(?:[^\W_]|[{marks}])+"
    return re.compile(f"{run}(?:'{run})*")


def words(markup: str, min_length: int) -> list[str]:
    plain = decoded(TAG.sub(" ", markup)).replace("\N{RIGHT SINGLE QUOTATION MARK}", "'").lower()
    pattern = ASCII_WORD if plain.isascii() else unicode_word()
    return [word for word in pattern.findall(plain) if len(word) >= min_length]


def top_words(texts: RDD, top: int, min_length: int) -> RDD:
    """From (year, text), each year's most frequent words as (year, word, count)."""
    uses = count_each(texts.flatMapValues(lambda text: words(text, min_length)))
    rows = best_of_each(uses, top).map(lambda row: (row[0], *row[1]))
    return in_order(rows, lambda row: (row[0], -row[2], row[1]))
