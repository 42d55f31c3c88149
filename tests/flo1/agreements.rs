//! Workflows on which the two must do the same.

use super::Twins;

const WORD_COUNT: &str = r#"
    ---
    creates: work/words.txt
    depends: [src/split.sh, book.txt]
    command:
      - ran words
      - mkdir -p work
      - sh {{depends|join(' ')}} > {{creates}}
    ---
    creates: work/ranking.txt
    depends: work/words.txt
    top: 2
    command: ran ranking; sort {{depends}} | uniq -c | sort -rn | head -n {{top+1}} > {{creates}}
    ---
    creates: work/total.txt
    depends: work/words.txt
    command: ran total; wc -l < {{depends}} > {{creates}}
    ---
    creates: report.txt
    depends: [work/ranking.txt, work/total.txt]
    command:
      - ran report; cat {{depends[:2]|join(' ')}} > {{creates}}
      - cp {{creates}} {{creates.replace('.txt', '.bak')}}
"#;

const EVERY_TASK: [&str; 4] = ["words", "ranking", "total", "report"];

fn word_count() -> Twins {
    let twins = Twins::new(WORD_COUNT);
    twins.sh(r#"mkdir src; echo 'tr " " "\n" < "$1"' > src/split.sh; echo to be or not to be > book.txt"#);
    twins.both_run("", EVERY_TASK);
    twins
}

#[test]
#[ignore = "needs flo 1.0"]
fn edits_rerun_the_same_tasks() {
    let twins = word_count();
    twins.both_run("", []);
    twins.sh("touch book.txt work/*").both_run("", []);
    twins.sh("echo that is it >> book.txt").both_run("", EVERY_TASK);
    twins.sh("echo '# Splits at spaces.' >> src/split.sh").both_run("", ["words"]);
    twins.edit_workflow(".bak", ".old").both_run("", ["report"]);
    twins.sh("rm work/words.txt").both_run("", ["words"]);
    twins.edit_workflow("top: 2", "top: 3").edit_workflow("wc -l", "wc -c");
    twins.both_run("", ["ranking", "total", "report"]);
}

#[test]
#[ignore = "needs flo 1.0"]
fn selections_choose_the_same_tasks() {
    let twins = word_count();
    twins.both_run("-f work/total.txt", ["words", "total"]);
    twins.both_run("-f --start-at work/ranking.txt", ["ranking", "report"]);
    twins.both_run("-f --start-at work/words.txt work/ranking.txt", ["words", "ranking"]);
    twins.both_run("-f --only work/total.txt", ["total"]);
    twins.both_run("-f --skip work/total.txt", ["words", "ranking", "report"]);
}

#[test]
#[ignore = "needs flo 1.0"]
fn forced_runs_have_the_same_order() {
    let (old, new) = word_count().flo("run --force");
    old.ran(EVERY_TASK);
    new.ran(EVERY_TASK);
}

#[test]
#[ignore = "needs flo 1.0"]
fn global_variables_and_directories_work_alike() {
    let twins = Twins::new(
        r#"
        year: 7
        sites: [north, south]
        tasks:
          - creates: "tables-{{'%02d'|format(year)}}"
            depends: raw
            command:
              - ran tables; mkdir -p {{creates}}
              - "{% for site in sites %}sort raw/* > {{creates}}/{{site|upper}}; {% endfor %}"
          - creates: summary
            depends: "tables-{{'%02d'|format(year)}}"
            command: ran summary; cat {{depends}}/* > {{creates}}{% if year > 5 %}; echo late >> summary{% endif %}
        "#,
    );
    twins.sh("mkdir raw; echo b > raw/1").both_run("", ["tables", "summary"]);
    twins.both_run("", []);
    twins.sh("echo a > raw/2").both_run("", ["tables", "summary"]);
    twins.edit_workflow("year: 7", "year: 4").both_run("", ["tables", "summary"]);
}

#[test]
#[ignore = "needs flo 1.0"]
fn failure_gives_the_same_exit_code_and_keeps_finished_work() {
    let twins = word_count();
    twins.edit_workflow("ran report;", "ran report; exit 7;");
    twins.edit_workflow("top: 2", "top: 3").edit_workflow("wc -l", "wc -c");
    let (old, new) = twins.flo("run");
    assert_eq!(old.exited(7).sorted_commands(), new.exited(7).sorted_commands());
    twins.edit_workflow("exit 7;", "true;").both_run("", ["report"]);
}
