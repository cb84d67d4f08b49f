"""Job 4 in plain Python: sums each word's counts, and prints each year's ten commonest words."""

import heapq
import sys
from itertools import groupby
from operator import itemgetter


def main() -> None:
    records = (line.split("\t") for line in sys.stdin)
    for year, of_year in groupby(records, itemgetter(0)):
        totals = (
            (sum(int(count) for _, _, count in of_word), word) for word, of_word in groupby(of_year, itemgetter(1))
        )
        # Words arrive in order, and nlargest keeps that order among equal totals.
        for total, word in heapq.nlargest(10, totals, key=itemgetter(0)):
            print(year, word, total, sep="\t")


if __name__ == "__main__":
    main()
