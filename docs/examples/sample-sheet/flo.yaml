tasks:
  - name: measure
    description: Count the bases in one sample's reads
    foreach: {rows: samples.csv}
    creates: out/{{item.sample}}.tsv
    depends: [gc.awk, "{{item.reads}}"]
    command: awk -v sample={{item.sample}} -v site={{item.site}} -f {{depends}} > {{creates}}

  - name: summary
    description: Rank the samples by their share of G and C
    creates: out/summary.txt
    depends: measure
    command: LC_ALL=C sort -r {{depends}} > {{creates}}
    check: test -s {{creates}}
