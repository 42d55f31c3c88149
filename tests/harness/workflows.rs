//! Workflows that many topics share.

/// `in` → `count` → `report`. Inputs of one length give the same `count`.
pub(crate) const COUNT_THEN_REPORT: &str = "
    tasks:
      - creates: count
        depends: in
        command: ran count; echo $(wc -c < in) > count
      - creates: report
        depends: count
        command: ran report; echo $(cat count) bytes > report
";

/// `in` → `top` → `left` and `right` → `bottom`, and `apart` on its own.
pub(crate) const DIAMOND: &str = "
    command: ran {{creates}}; cat {{depends}} > {{creates}}
    tasks:
      - {creates: top, depends: in}
      - {creates: left, depends: top}
      - {creates: right, depends: top}
      - {creates: bottom, depends: [left, right]}
      - {creates: apart, command: ran apart; echo alone > apart}
";

/// `in/X.csv` → `out/X.txt` → `all`. More tasks can be appended.
pub(crate) const FAN: &str = "
    tasks:
      - {creates: all, depends: 'out/*.txt', command: 'ran all; cat {{depends}} > all'}
      - name: each
        foreach: in/*.csv
        creates: out/{{item|stem}}.txt
        depends: '{{item}}'
        command: ran {{item|stem}}; cp {{item}} {{creates}}";
