use flo_exec::Machine;

use super::*;

/// Eight bytes of memory, and the gpus `a` and `b`.
struct Bench {
    schedule: Schedule,
    pool: Pool,
    needs: Vec<Resources>,
    grants: Vec<(usize, Grant)>,
}

impl Bench {
    /// Each task is its resources, whether it is due, and the tasks that it needs.
    fn new(jobs: usize, tasks: &[(Resources, Due, &[usize])]) -> Self {
        let mut schedule = Schedule::default();
        schedule.slots.resize_with(tasks.len(), Slot::default);
        for (task, &(_, due, needs)) in tasks.iter().enumerate() {
            schedule.add(
                TaskId::new(task),
                task,
                needs.iter().copied().map(TaskId::new),
                |_, _| due,
            );
        }
        schedule.start();
        let pool = Pool::new(jobs, Machine { memory: 8, gpus: vec!["a".into(), "b".into()] });
        Self {
            schedule,
            pool,
            needs: tasks.iter().map(|it| it.0.clone()).collect(),
            grants: Vec::new(),
        }
    }

    fn independent(jobs: usize, needs: &[Resources]) -> Self {
        Self::new(jobs, &needs.iter().map(|it| (it.clone(), Due::Yes, &[][..])).collect::<Vec<_>>())
    }

    fn start(&mut self) -> Vec<usize> {
        let before = self.grants.len();
        while let Some((task, grant)) =
            self.schedule.next(&mut self.pool, |it| &self.needs[it.index()])
        {
            self.grants.push((task.index(), grant));
        }
        self.grants[before..].iter().map(|it| it.0).collect()
    }

    fn finish(&mut self, task: usize) -> Vec<usize> {
        let place = self.grants.iter().position(|it| it.0 == task).unwrap();
        self.pool.give_back(self.grants.remove(place).1);
        self.schedule.succeeded(TaskId::new(task));
        self.start()
    }
}

const SMALL: Resources = Resources::USUAL;

fn needing(cpus: u64, memory: u64, gpus: u64) -> Resources {
    Resources { cpus, memory, gpus, ..SMALL }
}

fn locking(locks: &[&str]) -> Resources {
    Resources { locks: locks.iter().map(|&lock| lock.into()).collect(), ..SMALL }
}

#[test]
fn a_skipped_task_keeps_the_order_around_it() {
    let mut bench =
        Bench::new(4, &[(SMALL, Due::Yes, &[]), (SMALL, Due::No, &[0]), (SMALL, Due::Yes, &[1])]);
    assert_eq!(bench.start(), [0]);
    assert_eq!(bench.finish(0), [2]);
}

#[test]
fn a_task_that_is_taken_holds_up_what_needs_it() {
    let mut bench = Bench::new(4, &[(SMALL, Due::Taken, &[]), (SMALL, Due::Yes, &[0])]);
    assert!(bench.start().is_empty());
    bench.schedule.succeeded(TaskId::new(0));
    assert_eq!(bench.start(), [1]);
}

#[test]
fn small_tasks_do_not_starve_a_big_one() {
    let mut bench = Bench::independent(3, &[SMALL, SMALL, needing(3, 0, 0), SMALL, SMALL]);
    assert_eq!(bench.start(), [0, 1]);
    assert!(bench.finish(0).is_empty());
    assert_eq!(bench.finish(1), [2]);
    assert_eq!(bench.finish(2), [3, 4]);
}

#[test]
fn a_wait_for_memory_or_a_gpu_idles_no_cpu() {
    for (big, half) in [(needing(1, 8, 0), needing(1, 4, 0)), (needing(1, 0, 2), needing(1, 0, 1))]
    {
        let mut bench = Bench::independent(3, &[half.clone(), big, half, SMALL, SMALL]);
        assert_eq!(bench.start(), [0, 3, 4]);
        assert_eq!(bench.finish(0), [1]);
        assert!(bench.finish(3).is_empty());
        assert_eq!(bench.finish(1), [2]);
    }
}

#[test]
fn a_task_that_needs_more_than_there_is_runs_alone() {
    for huge in [needing(9, 0, 0), needing(1, 9, 0), needing(1, 0, 3)] {
        let mut bench = Bench::independent(4, &[SMALL, huge, SMALL]);
        assert_eq!(bench.start(), [0]);
        assert_eq!(bench.finish(0), [1]);
        assert_eq!(bench.finish(1), [2]);
    }
}

#[test]
fn holders_of_a_lock_take_turns_and_others_go_on() {
    let tasks = [locking(&["x"]), locking(&["x", "y"]), locking(&["y"]), SMALL];
    let mut bench = Bench::independent(4, &tasks);
    assert_eq!(bench.start(), [0, 3]);
    assert_eq!(bench.finish(0), [1]);
    assert_eq!(bench.finish(1), [2]);
}

#[test]
fn each_gpu_goes_to_one_task_at_a_time() {
    let mut bench = Bench::independent(4, &[needing(1, 0, 1), needing(1, 0, 1), needing(1, 0, 1)]);
    assert_eq!(bench.start(), [0, 1]);
    assert_eq!(bench.finish(1), [2]);
    assert_eq!(bench.grants.iter().map(|it| it.1.gpus.concat()).collect::<Vec<_>>(), ["a", "b"]);
}
