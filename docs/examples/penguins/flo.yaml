# Do penguins with longer bills have shallower ones? And does a bill give away the species?

# Birds measured before this year train the classifier, and the others test it.
test_year: 2009

tasks:
  - creates: out/birds.txt
    depends: [src/clean.awk, data/penguins.csv]
    command: awk -f {{depends}} > {{creates}}

  - creates: out/trends.txt
    depends: [src/trends.awk, out/birds.txt]
    command:
      - awk -f {{depends}} > {{creates}}
      - sort -o {{creates}} {{creates}}

  - creates: out/centres.txt
    depends: [src/train.awk, out/birds.txt]
    command:
      - awk -v test_year={{test_year}} -f {{depends}} > {{creates}}
      - sort -o {{creates}} {{creates}}

  - creates: out/guesses.txt
    depends: [src/classify.awk, out/centres.txt, out/birds.txt]
    command: awk -v test_year={{test_year}} -f {{depends}} > {{creates}}

  - creates: out/bills.svg
    depends: [src/chart.awk, out/birds.txt, out/trends.txt]
    command: awk -f {{depends}} > {{creates}}

  - creates: out/report.txt
    depends: [src/report.awk, out/trends.txt, out/guesses.txt]
    command:
      - awk -f {{depends}} > {{creates}}
      - cat {{creates}}
