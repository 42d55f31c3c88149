"""Fits a logistic regression by stochastic gradient descent, and scores it on held-out birds."""

import argparse
import json
import math
import random
import statistics
from pathlib import Path

Example = tuple[list[float], bool]


def chance_of_male(weights: list[float], features: list[float]) -> float:
    odds = sum(weight * feature for weight, feature in zip(weights, features))
    return 1 / (1 + math.exp(-max(-30.0, min(30.0, odds))))


def fit(examples: list[Example], rate: float, decay: float, epochs: int) -> list[float]:
    weights, dice = [0.0] * len(examples[0][0]), random.Random(0)
    for _ in range(epochs):
        for features, is_male in sorted(examples, key=lambda _: dice.random()):
            error = chance_of_male(weights, features) - is_male
            weights = [w - rate * (error * x + decay * w) for w, x in zip(weights, features)]
    return weights


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("birds", type=Path)
    parser.add_argument("model", type=Path)
    parser.add_argument("--rate", type=float, required=True)
    parser.add_argument("--decay", type=float, required=True)
    parser.add_argument("--epochs", type=int, required=True)
    arguments = parser.parse_args()
    birds: dict[str, list[Example]] = json.loads(arguments.birds.read_text())

    weights = fit(birds["known"], arguments.rate, arguments.decay, arguments.epochs)
    arguments.model.write_text(json.dumps({"weights": weights}) + "\n")

    guesses = [(chance_of_male(weights, sizes), is_male) for sizes, is_male in birds["held_out"]]
    chances_of_truth = [chance if is_male else 1 - chance for chance, is_male in guesses]
    print(f"loss: {statistics.fmean(-math.log(chance) for chance in chances_of_truth):.4f}")
    print(f"accuracy: {statistics.fmean(chance > 0.5 for chance in chances_of_truth):.3f}")


if __name__ == "__main__":
    main()
