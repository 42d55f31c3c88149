jobs: auto
limit: 20000
size: 5000

tasks:
  - name: split
    description: Cut the numbers up to the limit into parts
    creates: out/parts
    command: |
      mkdir {{creates}}
      awk 'BEGIN { for (n = 1; n <= {{limit}}; n++) print n }' | split -l {{size}} - {{creates}}/

  # How many parts there are is known only once `split` has run.
  - name: search
    description: Find the longest Collatz sequence that starts in one part
    foreach: out/parts/*
    creates: out/best/{{item|basename}}.txt
    depends: [collatz.awk, "{{item}}"]
    command: awk -f {{depends}} > {{creates}}

  - name: merge
    description: Keep the best of all parts
    creates: out/longest.txt
    depends: out/best/*.txt
    command: sort -n {{depends}} | tail -n 1 > {{creates}}
