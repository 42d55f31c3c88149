//! Where a task's values come from.

use crate::harness::Project;

/// The values of a task with these keys, as `status --json` has them.
#[track_caller]
fn values(keys: &str) -> String {
    let project = Project::new(&format!("name: it\n{}", keys.replace("\n        ", "\n")));
    project.flo("run").succeeded().never_warns();
    let status: serde_json::Value =
        serde_json::from_str(&project.flo("status --json").stdout).unwrap();
    status["tasks"][0]["values"].to_string()
}

#[test]
fn values_are_found_in_output_as_programs_print_it() {
    let keys = r"
        capture: {score: 'Score (\S+)'}
        command: |
          printf 'lo'; sleep 0.05; printf 'ss: 1e'; sleep 0.05; printf -- '-5\n'
          printf '\033[32macc\033[0m: nan\r\n' >&2
          printf ' 50%%\rScore 1\r100%%\r\377 Score \033[1m7e21\033[0m\n'
          printf 'zip: 00420'";
    assert_eq!(values(keys), r#"{"acc":"nan","loss":"1e-5","score":"7e21","zip":"00420"}"#);
}

#[test]
fn file_beats_a_pattern_and_a_pattern_beats_a_plain_line() {
    let keys = r#"
        capture: [{b: 'b is (\d)'}, 'c is (?<c>\value)']
        command:
          - 'printf "b is 2\nc is 2\na: 1\nb: 1\nc: 1"'
          - echo '{"c":3.0, "d":[1, "x"]}' > "$FLO_VALUES""#;
    assert_eq!(values(keys), r#"{"a":"1","b":"2","c":"3.0","d":["1","x"]}"#);
}

#[test]
fn only_the_command_gives_values_and_plain_lines_can_be_turned_off() {
    let keys = "
        before: 'echo a: 1'
        command: 'echo b: 1'
        check: 'echo c: 1'";
    assert_eq!(values(keys), r#"{"b":"1"}"#);
    let keys = "
        capture: false
        command: 'echo a: 1; echo b=2 > $FLO_VALUES'";
    assert_eq!(values(keys), r#"{"b":"2"}"#);
}

#[test]
fn stop_ends_the_command_and_its_children_as_a_success() {
    let keys = r"
        capture: {port: {match: 'on (\d+)', stop: true}}
        command:
          - sleep 600 & echo $! > child; echo on 4242; echo on 1; wait
          - 'echo alive: $(grep -sc ^State:.S /proc/$(cat child)/status | grep -c 1)'";
    assert_eq!(values(keys), r#"{"alive":"0","port":"4242"}"#);
}

#[test]
fn faulty_capture_is_an_error_with_its_place() {
    for (capture, words) in [
        ("{a: '(x'}", "unclosed group"),
        ("{a: '(?<=x)y'}", "look-around"),
        ("['x(y)']", "no named group"),
        (r"['(\key)']", "go together"),
        ("{a: {match: x, al: true}}", "did you mean `all`"),
        ("{a: }", "a mapping from names to patterns"),
    ] {
        let project = Project::new(&format!("name: it\ncommand: ran it\ncapture: {capture}"));
        project.flo("run").refused().says(words).says("flo.yaml:3");
    }
}

#[test]
fn faulty_values_file_does_not_cost_the_outputs() {
    let project = Project::new("{creates: out, command: echo done > out; echo oops > $FLO_VALUES}");
    project.flo("run").succeeded().warns_once("its line 1 is not `key=value`");
    project.holds("out", "done\n").flo("gc -n").never_says("draft");
}

#[test]
fn log_tries_the_present_patterns_without_a_rerun() {
    let project =
        Project::new("name: it\ncapture: {n: 'Sum (\\d+)'}\ncommand: ran it; echo Total 12")
            .built();
    project.flo("log it --values").ran_nothing().warns_once(r"matches `Sum (\d+)`");
    project.replace("flo.yaml", "Sum", "Total");
    assert_eq!(project.flo("log it --values").ran_nothing().never_warns().stdout, "n: 12\n");
    project.flo("run").ran(["it"]).says("its definition changed");
}

#[test]
fn series_is_that_of_the_last_success() {
    let project = Project::new("{name: it, depends: in, command: cat in; ! grep -q fail in}");
    project.write("in", "seed: 7\nstep: 1\nloss: 0.9\nstep: 2\nloss: 0.50\n");
    let series = "step,name,value\n,seed,7\n1,loss,0.9\n2,loss,0.50\n";
    project.flo("run").succeeded();
    project.write("in", "loss: 3\nfail\n");
    project.flo("run").exited(1);
    assert_eq!(project.flo("log it --series").stdout, series);
    project.write("in", "nothing\n");
    project.flo("run").succeeded();
    assert_eq!(project.flo("log it --series").says("no values").stdout, "");
    project.lists(".flo/series", []);
}

#[test]
fn flood_of_output_is_logged_whole_and_gives_its_last_value() {
    let project = Project::new(r#"{name: it, command: "seq 500000 | sed 's/^/n: /' | tee copy"}"#);
    project.sh("flo run > /dev/null; flo log it | cmp - copy; flo log | grep ^n: | cmp - copy");
    project.flo("list it").says("n: 500000");
}
