tasks:
  - name: split
    description: Hold one season out, and scale the measurements
    creates: out/birds.json
    depends: [src/split.py, ../penguins/data/penguins.csv]
    params:
      season: {default: 2009, choices: [2007, 2008, 2009], description: The year to hold out}
    command: python3 src/split.py ../penguins/data/penguins.csv {{args}} > {{creates}}

  - name: train
    description: Learn to tell a penguin's sex from its measurements
    creates: out/model.json
    depends: [src/train.py, out/birds.json]
    params:
      rate: {default: 0.001, type: float, min: 0, description: The size of a step}
      decay: {default: 0, type: float, min: 0, description: The penalty on large weights}
      epochs: {default: 20, type: int, min: 1}
    command: python3 src/train.py out/birds.json {{creates}} {{args}}
