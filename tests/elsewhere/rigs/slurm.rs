//! A real Slurm with two nodes, on loopback. Its daemons need root.

use std::net::TcpListener;

use rustix::process::Signal;

use super::Counted;
use crate::harness::{Outcome, Project, Running, eventually};

pub(crate) struct Slurm {
    controller: Option<Running>,
    /// Each is killed when it is dropped.
    _others: Vec<Running>,
    home: Project,
}

impl Slurm {
    pub(crate) const ARRAY_LIMIT: usize = 64;

    pub(crate) fn start() -> Self {
        let home = Project::empty();
        let place = home.path("").display().to_string();
        let home = home.with_variable("SLURM_CONF", &format!("{place}slurm.conf"));
        home.write("slurm.conf", settings(&place, home.sh("hostname -s").stdout.trim()));
        home.sh(r#"mkdir bin spool state; head -c 1024 /dev/urandom > key; chmod 600 key
            for name in sbatch squeue scontrol scancel; do
                printf '#!/bin/sh\necho "%s $*" >> "%s/calls"\nexec %s "$@"\n' \
                    $name "$PWD" "$(command -v $name)" > bin/$name
            done
            chmod +x bin/*"#);
        let munge = "--key-file=key --socket=$PWD/munge.sock --pid-file=munge.pid --seed-file=seed";
        let mut others =
            vec![home.start_sh(&daemon(&format!("munged --force --foreground {munge}")))];
        assert!(eventually(|| home.has("munge.sock")));
        let controller = Some(home.start_sh(&daemon("slurmctld -D")));
        others.extend(
            ["n1", "n2"].map(|node| home.start_sh(&daemon(&format!("slurmd -D -N {node}")))),
        );
        let is_up = || home.try_sh("sinfo -h -t idle -o '%D %t'").stdout.trim() == "2 idle";
        assert!(
            eventually(is_up),
            "{}",
            others.iter().chain(&controller).map(Running::printed).collect::<String>()
        );
        Self { controller, _others: others, home }
    }

    pub(crate) fn serve(&self, project: Project) -> Project {
        let conf = self.home.path("slurm.conf");
        project
            .with_variable("SLURM_CONF", conf.to_str().unwrap())
            .with_programs(self.home.path("bin"))
    }

    /// Slurm's programs are not counted here.
    #[track_caller]
    pub(crate) fn sh(&self, script: &str) -> Outcome {
        self.home.sh(script)
    }

    /// The ids of the jobs in these states.
    pub(crate) fn jobs(&self, states: &str) -> Vec<String> {
        let listed = self.sh(&format!("squeue -h -r -t {states} -o %i")).stdout;
        listed.lines().map(str::to_owned).collect()
    }

    pub(crate) fn await_idle(&self) {
        assert!(eventually(|| self.jobs("PD,R,CG").is_empty()));
    }

    pub(crate) fn stop_controller(&mut self) {
        let controller = self.controller.take().unwrap();
        controller.signal(Signal::TERM);
        controller.finish();
    }

    pub(crate) fn start_controller(&mut self) {
        self.controller = Some(self.home.start_sh(&daemon("slurmctld -D")));
    }
}

impl Counted for Slurm {
    fn home(&self) -> &Project {
        &self.home
    }
}

impl Drop for Slurm {
    /// A job does not end with its daemon.
    fn drop(&mut self) {
        self.home.try_sh("scancel --me --full --signal=KILL");
    }
}

fn daemon(call: &str) -> String {
    format!("PATH=$PATH:/usr/sbin; exec {call}")
}

fn settings(place: &str, host: &str) -> String {
    let listeners = [(); 3].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
    let [controller, first, second] =
        listeners.each_ref().map(|it| it.local_addr().unwrap().port());
    let (node, limit) = (
        format!("NodeHostname={host} NodeAddr=127.0.0.1 CPUs=4 RealMemory=4000"),
        Slurm::ARRAY_LIMIT,
    );
    format!(
        "ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={controller}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket={place}munge.sock
SlurmUser=root
SlurmdSpoolDir={place}spool/%n
StateSaveLocation={place}state
SlurmctldPidFile={place}controller.pid
SlurmdPidFile={place}%n.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
DefMemPerCPU=100
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=1
MessageTimeout=4
MaxArraySize={limit}
NodeName=n1 Port={first} {node}
NodeName=n2 Port={second} {node}
PartitionName=main Nodes=n1,n2 Default=YES State=UP
PartitionName=short Nodes=n2 State=UP
"
    )
}
