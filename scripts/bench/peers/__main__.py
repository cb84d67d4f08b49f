"""Runs one job on one peer and prints the seconds it took, without start-up and imports."""

import argparse
import time
from pathlib import Path


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench.peers", description=__doc__)
    parser.add_argument("peer", choices=["duckdb", "polars"])
    parser.add_argument("job", type=int)
    parser.add_argument("output", type=Path)
    parser.add_argument("inputs", nargs="+", metavar="TABLE=FILE")
    args = parser.parse_args()
    inputs = {table: Path(file) for table, _, file in (item.partition("=") for item in args.inputs)}

    # Importing only the peer in use keeps the other out of its peak memory.
    if args.peer == "duckdb":
        from .on_duckdb import prepare
    else:
        from .on_polars import prepare
    run = prepare(args.job, inputs, args.output)
    start = time.perf_counter()
    run()
    print(time.perf_counter() - start)


main()
