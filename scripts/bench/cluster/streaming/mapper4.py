"""Job 4 in plain Python: prints the year and a 1 for each word of each review."""

import csv
import html
import re
import sys
import time

TAG = re.compile(r"<[a-zA-Z/][^<>]*>")
WORD = re.compile(r"[^\W_]+(?:'[^\W_]+)*")


def main() -> None:
    for *_, seconds, _summary, text in csv.reader(sys.stdin):
        if seconds == "Time":
            continue
        year = time.gmtime(int(seconds)).tm_year
        plain = html.unescape(TAG.sub(" ", text)).lower().replace("\u2019", "'")
        sys.stdout.write("".join([f"{year}\t{word}\t1\n" for word in WORD.findall(plain)]))


if __name__ == "__main__":
    main()
