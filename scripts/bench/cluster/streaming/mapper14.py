"""Job 14 in plain Python: prints the user and the rating of each row."""

import csv
import sys


def main() -> None:
    for user, _movie, rating, _timestamp in csv.reader(sys.stdin):
        if rating != "rating":
            sys.stdout.write(f"{user}\t{rating}\n")


if __name__ == "__main__":
    main()
