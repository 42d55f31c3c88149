use std::fs;

use super::*;

const MEMINFO: (&str, &str) = ("proc/meminfo", "MemTotal:       8 kB\nMemFree:    1 kB\n");
const VERSION_2: (&str, &str) =
    ("proc/self/mountinfo", "35 24 0:30 / /sys/fs/cgroup rw shared:9 - cgroup2 cgroup2 rw\n");

fn machine(files: &[(&str, &str)], visible_gpus: Option<&str>) -> Machine {
    let root = tempfile::tempdir().unwrap();
    for (path, content) in files {
        let path = root.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    Machine::under(root.path(), visible_gpus)
}

#[test]
fn an_unknown_machine_sets_no_limit_and_has_no_gpu() {
    assert_eq!(machine(&[], None), Machine { memory: u64::MAX, gpus: Vec::new() });
}

#[test]
fn this_machine_is_known() {
    assert!((1 << 20..u64::MAX).contains(&Machine::detect().memory));
}

#[test]
fn a_limit_above_the_physical_memory_does_not_count() {
    let group = ("proc/self/cgroup", "0::/\n");
    let limit = ("sys/fs/cgroup/memory.max", "9000\n");
    assert_eq!(machine(&[MEMINFO, VERSION_2, group, limit], None).memory, 8192);
}

#[test]
fn the_least_limit_of_all_ancestors_counts() {
    let files = [
        MEMINFO,
        VERSION_2,
        ("proc/self/cgroup", "0::/jobs/7/step\n"),
        ("sys/fs/cgroup/jobs/7/step/memory.max", "max\n"),
        ("sys/fs/cgroup/jobs/7/memory.max", "5000\n"),
        ("sys/fs/cgroup/jobs/memory.max", "4000\n"),
        ("sys/fs/cgroup/other/memory.max", "1\n"),
    ];
    assert_eq!(machine(&files, None).memory, 4000);
}

#[test]
fn a_container_of_version_1_sees_its_own_group_at_the_top() {
    let mounts = "1 0 0:1 /box /sys/fs/cgroup/cpu ro - cgroup cgroup rw,cpu\n\
                  2 0 0:2 /a\\134x2db /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n";
    let files = [
        MEMINFO,
        ("proc/self/mountinfo", mounts),
        ("proc/self/cgroup", "5:cpu:/box\n4:memory:/a\\x2db/inner\n0::/\n"),
        ("sys/fs/cgroup/memory/inner/memory.limit_in_bytes", "9223372036854771712\n"),
        ("sys/fs/cgroup/memory/memory.limit_in_bytes", "3000\n"),
    ];
    assert_eq!(machine(&files, None).memory, 3000);
}

#[test]
fn devices_are_counted_from_zero() {
    let devices = ["dev/nvidia3", "dev/nvidia12", "dev/nvidiactl", "dev/nvidia-uvm"];
    assert_eq!(machine(&devices.map(|path| (path, "")), None).gpus, ["0", "1"]);
}

#[test]
fn the_variable_beats_the_devices() {
    let gpus = |list| machine(&[("dev/nvidia0", "")], Some(list)).gpus;
    assert_eq!(gpus("2, GPU-8932f937,-1,3"), ["2", "GPU-8932f937"]);
    assert!(["", "-1", "NoDevFiles"].into_iter().all(|list| gpus(list).is_empty()));
}
