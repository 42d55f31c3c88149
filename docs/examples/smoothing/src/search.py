"""Tries moving averages of several lengths as forecasts of the next day's level."""

import argparse
import csv
from statistics import fmean


def error(levels: list[float], window: int, first_day: int, power: int) -> float:
    days = range(first_day, len(levels))
    return fmean(abs(levels[day] - fmean(levels[day - window : day])) ** power for day in days)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--windows", type=int, nargs="+", required=True)
    parser.add_argument("--loss", choices=["squared", "absolute"], required=True)
    parser.add_argument("--verbose", action="store_true")
    arguments = parser.parse_args()

    with open("data/levels.csv", newline="") as file:
        levels = [float(row["level"]) for row in csv.DictReader(file)]
    power = 2 if arguments.loss == "squared" else 1
    # All windows are judged on the same days.
    first_day = max(arguments.windows)
    errors = {window: error(levels, window, first_day, power) for window in arguments.windows}
    if arguments.verbose:
        for window, value in errors.items():
            print(f"{window} days give {value:.3f}")

    best = min(errors, key=lambda window: errors[window])
    print(f"The best window is {best}")
    print(f"loss: {errors[best]:.3f}")


if __name__ == "__main__":
    main()
