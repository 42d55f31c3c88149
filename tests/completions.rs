//! `flo completions`, with Tab pressed in real shells. util-linux's `script` gives them a terminal.

use crate::harness::Project;

const WORKFLOW: &str = r#"
    tasks:
      - {creates: out/table.csv, command: ran it}
      - {creates: "two words", command: ran it}
      - {creates: "'tis \"so\"!'", command: ran it}
      - {creates: "run $(ran code) `ran code`; * \\", command: ran it}
      - {creates: "lr=0.1:best", command: ran it}
      - {creates: "-dash", command: ran it}
      - {name: fit, params: {method: {choices: [sgd, adam], description: "How: a word"}}, command: ran it}
    profiles: {small: }"#;

/// What is typed after `flo `, and the arguments that flo then gets.
const CASES: &[(&str, &[&str])] = &[
    ("sta\t--js\t", &["status", "--json"]),
    ("completions fi\t", &["completions", "fish"]),
    ("run ou\t--skip tw\t", &["run", "out/table.csv", "--skip", "two words"]),
    ("status --start-at ou\t", &["status", "--start-at", "out/table.csv"]),
    ("accept --only=ou\t", &["accept", "--only=out/table.csv"]),
    ("clean two\\ \t", &["clean", "two words"]),
    ("log \"two w\t", &["log", "two words"]),
    ("log \\'\t", &["log", "'tis \"so\"!'"]),
    ("log \"'\t", &["log", "'tis \"so\"!'"]),
    ("log ru\t", &["log", "run $(ran code) `ran code`; * \\"]),
    ("log \"ru\t", &["log", "run $(ran code) `ran code`; * \\"]),
    ("log 'ru\t", &["log", "run $(ran code) `ran code`; * \\"]),
    ("log lr=0.1:b\t", &["log", "lr=0.1:best"]),
    ("run me\ta\t--profile sm\t", &["run", "method=adam", "--profile", "small"]),
    ("status fi\tfit.m\ts\t", &["status", "fit", "fit.method=sgd"]),
    ("run --color ne\t--executor sl\t", &["run", "--color", "never", "--executor", "slurm"]),
    ("gr\tou\t--format me\t", &["graph", "out/table.csv", "--format", "mermaid"]),
    ("log ./\t", &["log", "./-dash"]),
    ("run -c other\\ one.y\tel\t", &["run", "-c", "other one.yaml", "elsewhere"]),
    ("--config=quote.y\trun '\t", &["--config=quote.yaml", "run", "'a'"]),
    ("run -c broken.yaml ou\t", &["run", "-c", "broken.yaml", "ou"]),
];

fn project() -> Project {
    Project::new(WORKFLOW)
        .with_file("other one.yaml", "{creates: elsewhere, command: ran it}")
        .with_file("quote.yaml", "{creates: \"'a'\", command: ran it}")
        .with_file("broken.yaml", "creates: [out")
}

/// `setup` loads the completions, and defines a `flo` that notes its arguments in `got`.
fn completes_every_case(shell: &str, setup: &str) {
    let project = project();
    let lines: String = CASES.iter().map(|(keys, _)| format!("flo {keys}\n")).collect();
    project.write("keys", format!("{setup}\n{lines}exit\n"));
    let session = project.sh(&format!("TERM=xterm script -qc '{shell}' /dev/null < keys"));
    session.started([]).never_says("error:");

    let got = project.read("got");
    let got: Vec<Vec<_>> = got.lines().map(|line| line.split_terminator('|').collect()).collect();
    assert_eq!(got, CASES.iter().map(|(_, arguments)| *arguments).collect::<Vec<_>>());
    assert!(!project.has(".flo"));
}

const NOTING_FLO: &str = "flo() { { printf '%s|' \"$@\"; echo; } >> got; }";

#[test]
#[ignore = "needs bash and script"]
fn bash_completes_commands_flags_and_ids() {
    let setup = format!("eval \"$(flo completions bash)\"; {NOTING_FLO}");
    completes_every_case("bash --norc", &setup);
}

#[test]
#[ignore = "needs zsh and script"]
fn zsh_completes_commands_flags_and_ids() {
    let setup =
        format!("autoload compinit; compinit -u; eval \"$(flo completions zsh)\"; {NOTING_FLO}");
    completes_every_case("zsh -f", &setup);
}

#[test]
#[ignore = "needs fish and script"]
fn fish_completes_commands_flags_and_ids() {
    let setup = "flo completions fish | source; \
                 function flo; begin; printf '%s|' $argv; echo; end >> got; end";
    completes_every_case("fish --no-config", setup);
}

#[test]
fn ids_come_from_a_parent_directory_or_a_later_flag() {
    let project = project().with_file("deep/file", "");
    let found = project.sh("cd deep; flo completions fish -- 'flo run ou' '' ''");
    assert_eq!(found.stdout, "out/table.csv\n");
    let named = project.sh("flo completions fish -- 'flo run ' ' -c \"other one.yaml\"' ''");
    assert_eq!(named.stdout, "elsewhere\n");
}

#[test]
fn use_takes_a_task_and_then_a_run() {
    let project = Project::new("{name: fit, command: ran it}").built();
    let offers = |word: &str| {
        project.sh(&format!("flo completions bash -- 'flo run {word}' '' '{word}'")).stdout
    };
    let run = project.flo("runs --ids").stdout;
    assert_eq!(offers("--use=f"), "--use=fit=\n");
    assert_eq!(offers("--use=fit="), format!("--use=fit={run:.8}\n"));
}

#[test]
fn a_broken_workflow_offers_nothing_and_says_nothing() {
    let asked = project().sh("flo completions bash -- 'flo run -c broken.yaml ' '' ''");
    assert_eq!((&*asked.stdout, &*asked.stderr), ("", ""));
}

#[test]
fn completing_works_beside_a_run_and_leaves_no_cache() {
    let project = Project::new("creates: out\ncommand: gate out; echo > out");
    let run = project.run_pausing_at("out", || {
        project.sh("rm -rf .flo/cache");
        assert_eq!(project.sh("flo completions zsh -- 'flo log ' '' ''").stdout, "out\n");
        assert!(!project.has(".flo/cache"));
    });
    run.succeeded();
}
