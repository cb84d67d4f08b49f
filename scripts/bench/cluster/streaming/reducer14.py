"""Job 14 in plain Python: averages each user's ratings, and prints the share of users above 3."""

import sys
from itertools import groupby
from operator import itemgetter


def main() -> None:
    generous = users = 0
    for _user, records in groupby((line.split("\t") for line in sys.stdin), itemgetter(0)):
        ratings = [float(rating) for _, rating in records]
        generous += sum(ratings) / len(ratings) > 3
        users += 1
    if users:
        print(100 * generous / users, generous, users, sep="\t")


if __name__ == "__main__":
    main()
