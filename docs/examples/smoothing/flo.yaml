profiles:
  test:
    description: Two weeks of readings, and a short search
    paths: {data/levels.csv: data/fortnight.csv}
    params: {windows: [1, 3]}

tasks:
  - name: search
    description: Find the window that best predicts the next day
    depends: [src/search.py, data/levels.csv]
    params:
      windows: {default: [1, 2, 3, 5, 8, 13], min: 1, description: The numbers of days to try}
      loss: {default: squared, choices: [squared, absolute]}
      verbose: {arg-switch: true, affects-output: false}
    capture: {window: 'The best window is (\d+)'}
    command: python3 src/search.py {{args}}

  - creates: out/forecast.txt
    description: Predict tomorrow's level with that window
    depends: [src/forecast.py, data/levels.csv, search]
    command: python3 src/forecast.py --window {{values.search.window}} > {{creates}}
