//! Kills and interrupts at random moments of a parallel run.

use std::thread;
use std::time::Duration;

use fastrand::Rng;
use rustix::process::Signal;

use crate::harness::{Outcome, Project, eventually, seeds};

/// Each command appends in two steps, the second from a child. So whatever an earlier attempt has
/// left, or still writes, would show.
const WORKFLOW: &str = r#"
    depends: in
    command: |
      ran {{creates}}
      cat in >> {{creates}}
      (sleep 0.01; cat in >> {{creates}})
    tasks:
      - creates: a
      - creates: b
      - creates: c
      - creates: dir
        command: |
          ran dir
          cat in >> dir/d
          (sleep 0.01; cat in >> dir/d)
      - { creates: e, depends: [a, b] }
      - { creates: f, depends: [c, dir] }
      - { creates: g, depends: [e, f] }
      - { creates: idle, depends: [], command: touch idle }
    ignore: [in]
"#;

/// Each task, and the file that it writes.
const TASKS: [(&str, &str); 7] =
    [("a", "a"), ("b", "b"), ("c", "c"), ("dir", "dir/d"), ("e", "e"), ("f", "f"), ("g", "g")];
const JOBS: usize = 3;
const STOPS_PER_CASE: usize = 5;
const SIGNALS: [Signal; 5] = [Signal::KILL, Signal::KILL, Signal::INT, Signal::TERM, Signal::HUP];

#[test]
fn stops_at_random_moments_cost_only_the_running_tasks() {
    for seed in seeds(8) {
        let mut random = Rng::with_seed(seed);
        let project =
            Project::new(WORKFLOW).with_file("in", "0").with_file("dir/notes", "notes").built();
        for round in 1..=STOPS_PER_CASE {
            let story = format!("seed {seed}, round {round}");
            project.write("in", round.to_string());
            project.write(TASKS[random.usize(..TASKS.len())].1, &story);
            let before = outputs(&project);

            let stopped = stop_a_run(&project, &mut random, TASKS.len());
            project.flo("run idle").had_nothing_to_do();

            let (whole, recovered) = (round.to_string().repeat(2), outputs(&project));
            let next = project.flo(&format!("run -j{JOBS}"));
            for (((task, file), before), recovered) in TASKS.iter().zip(before).zip(recovered) {
                let is_finished = recovered == whole;
                assert!(is_finished || recovered == before, "{story}: broken {file}\n{stopped}");
                let ran_again = next.commands.iter().any(|command| command == task);
                assert_eq!(ran_again, !is_finished, "{story}: {task}\n{stopped}\n{next}");
                project.holds(file, &whole);
            }
            let repeated = next.commands.iter().filter(|task| stopped.commands.contains(task));
            assert!(repeated.count() <= JOBS, "{story}\n{stopped}\n{next}");
            assert!(project.contents_of(".").contains(&story), "{story}: the edit is lost");
            project.holds("dir/notes", "notes").flo("run").ran_nothing().never_warns();
        }
    }
}

fn outputs(project: &Project) -> [String; TASKS.len()] {
    TASKS.map(|(_, file)| project.read(file))
}

/// The moment is counted from the start of some task, so that it falls within the run on a machine
/// of any speed. The run must start at least so many `tasks`.
pub(super) fn stop_a_run(project: &Project, random: &mut Rng, tasks: usize) -> Outcome {
    let run = project.start(&format!("run -j{JOBS}"));
    let started = random.usize(..=tasks);
    assert!(eventually(|| project.read("../outside/ran").lines().count() >= started));
    thread::sleep(Duration::from_micros(random.u64(..15_000)));
    run.signal(SIGNALS[random.usize(..SIGNALS.len())]);
    run.finish()
}
