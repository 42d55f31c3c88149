//! Containers, the cluster and packages.

mod cluster;
mod containers;
mod docker;
mod formats;
mod images;
mod left_jobs;
mod packages;
mod real_cluster;
mod replays;
pub(crate) mod rigs;
mod settings;

use crate::harness::{Project, eventually};

/// A workflow that uses all that must be the same wherever it runs.
const STUDY: &str = r#"
    tasks:
      - name: count
        creates: out/count.txt
        depends: words.txt
        params: {unit: {default: "it's $words"}}
        env: {GREETING: "a b"}
        before: echo warming up
        command:
          - wc -w < words.txt | tr -d ' ' > {{creates}}
          - |
            echo "$GREETING" {{unit}} "$FLO_TASK" >&2
            echo "total: $(cat {{creates}})"
            echo source=file > "$FLO_VALUES"
        check: test -s {{creates}}
        after: echo "ended in $FLO_STATUS"
      - name: repeat
        foreach: [a, "b c"]
        creates: out/{{item}}/text
        depends: out/count.txt
        shell: sh
        command: echo {{item}} {{values.count.total}} | tee {{creates}}
      - name: settle
        creates: out/settled
        capture: {ready: {match: 'ready after (\d+)', stop: true}}
        command:
          - echo ready after 3; sleep 600
          - echo done > {{creates}}
"#;

impl Project {
    fn with_study(self) -> Self {
        self.with_workflow(STUDY).with_file("words.txt", "one two three\n")
    }

    /// Its outputs, and the values and logs of its tasks.
    fn results_of_study(&self) -> String {
        let tasks = "out/count.txt out/a/text 'out/b c/text' out/settled";
        let script = format!(
            "for it in {tasks}; do cat \"$it\"; flo log \"$it\"; flo list \"$it\" | grep -v container; done"
        );
        let results = self.sh(&script).stdout;
        assert!(results.contains("b c 3\n") && results.contains("ready: 3"), "{results}");
        results
    }

    #[track_caller]
    fn await_file(&self, path: &str) {
        assert!(eventually(|| self.has(path)), "`{path}` never came");
    }
}
