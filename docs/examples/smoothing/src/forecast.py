"""Predicts tomorrow's level as the mean of the last few days."""

import argparse
import csv
from statistics import fmean


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--window", type=int, required=True)
    window = parser.parse_args().window

    with open("data/levels.csv", newline="") as file:
        levels = [float(row["level"]) for row in csv.DictReader(file)]
    print(f"Day {len(levels) + 1}: {fmean(levels[-window:]):.1f} cm, from the last {window}")


if __name__ == "__main__":
    main()
