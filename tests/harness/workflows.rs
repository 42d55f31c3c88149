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
