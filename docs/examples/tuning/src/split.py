"""Splits the penguins by season, and prints both parts as JSON with scaled measurements."""

import argparse
import csv
import json
import statistics

MEASUREMENTS = ["bill_length_mm", "bill_depth_mm", "flipper_length_mm", "body_mass_g"]
SPECIES = ["Chinstrap", "Gentoo"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table")
    parser.add_argument("--season", required=True)
    arguments = parser.parse_args()
    with open(arguments.table, newline="") as table:
        birds = [bird for bird in csv.DictReader(table) if bird["sex"] != "NA"]
    known = [bird for bird in birds if bird["year"] != arguments.season]
    held_out = [bird for bird in birds if bird["year"] == arguments.season]

    # The scale comes from the known birds alone, or it would give the others away.
    columns = {name: [float(bird[name]) for bird in known] for name in MEASUREMENTS}
    scales = {name: statistics.NormalDist.from_samples(it) for name, it in columns.items()}

    def example(bird: dict[str, str]) -> tuple[list[float], bool]:
        sizes = [scale.zscore(float(bird[name])) for name, scale in scales.items()]
        species = [float(bird["species"] == name) for name in SPECIES]
        return [1.0, *sizes, *species], bird["sex"] == "male"

    parts = {"known": known, "held_out": held_out}
    print(json.dumps({name: [example(bird) for bird in part] for name, part in parts.items()}))


if __name__ == "__main__":
    main()
