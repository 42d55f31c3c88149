//! Against moto, a server of the S3 protocol.

use rustix::process::Signal;

use super::{TRAIN, prints, runs};
use crate::harness::{Project, Server, eventually};

const KEYS: [(&str, &str); 2] = [("AWS_ACCESS_KEY_ID", "test"), ("AWS_SECRET_ACCESS_KEY", "test")];
const PAGE: usize = 4;

/// A project whose remote is `s3://lab/team/runs` at this port of loopback.
pub(super) fn client_of(port: u16, workflow: &str) -> Project {
    let project = Project::new(workflow)
        .with_variable("FLO_REMOTE", "s3://lab/team/runs")
        .with_variable("AWS_ENDPOINT_URL", &format!("http://127.0.0.1:{port}"));
    KEYS.iter().fold(project, |project, (name, value)| project.with_variable(name, value))
}

impl Server {
    fn moto() -> Self {
        Self::start("sharing/s3_server.py", |python| {
            let python = python.envs(KEYS).env("AWS_EC2_METADATA_DISABLED", "true");
            python.env("MOTO_S3_DEFAULT_MAX_KEYS", PAGE.to_string())
        })
    }

    /// How many requests since the last `forget` have had all these words.
    fn saw<const N: usize>(&self, words: [&str; N]) -> usize {
        let requests = self.home.read("requests");
        requests.lines().filter(|line| words.iter().all(|word| line.contains(word))).count()
    }

    fn forget(&self) {
        self.home.write("requests", "");
    }
}

#[test]
#[ignore = "needs moto"]
fn two_pushes_at_once_fill_several_pages_which_are_pulled_and_reused() {
    let server = Server::moto();
    let [first, second, colleague, stranger] = [(); 4].map(|()| client_of(server.port, TRAIN));
    first.sh("for x in 1 2 3 4; do flo run x=$x --label first; done").never_warns();
    second.sh("for x in 4 5 6; do flo run x=$x; done");
    for push in [first.start("runs push"), second.start("runs push")] {
        push.finish().succeeded();
    }

    server.forget();
    first.flo("runs push").succeeded().says("up to date");
    assert!(server.saw(["PUT"]) == 0 && server.saw(["continuation-token", "content"]) > 0);

    server.forget();
    colleague.flo("runs pull").succeeded().says("9 runs").never_says("note");
    assert_eq!(server.saw(["continuation-token", "runs%2Fruns"]), 9_usize.div_ceil(PAGE) - 1);
    assert_eq!(runs(&colleague, "--label first"), runs(&first, ""));
    prints(&colleague, "runs cat 1 model", "model 6\n");

    server.forget();
    stranger.flo("run x=5").ran_nothing().never_warns();
    stranger.holds("model", "model 5\n");
    assert_eq!([server.saw(["runs%2Fruns"]), server.saw(["runs%2Ffingerprints"])], [0, 2]);

    stranger.flo("runs pull --remote s3://absent").refused().says("NoSuchBucket");
    stranger.flo("runs pull --remote s3://lab/team").refused().says("no `flo-remote`");
}

#[test]
#[ignore = "needs moto"]
fn big_file_goes_in_parts_and_an_interrupted_upload_is_taken_back() {
    let workflow =
        "{creates: big, cache: true, command: ran big; head -c 17000000 /dev/urandom > big}";
    let server = Server::moto();
    let (author, colleague) = (client_of(server.port, workflow), client_of(server.port, workflow));
    author.flo("run").ran(["big"]);

    server.home.write("hold", "");
    let push = author.start("runs push");
    assert!(eventually(|| server.saw(["partNumber"]) == 3));
    push.signal(Signal::INT);
    push.finish().exited(130);
    assert!(eventually(|| server.saw(["DELETE", "uploadId"]) == 1));
    assert_eq!(server.saw(["PUT", ".json"]), 0);

    server.home.remove("hold");
    server.forget();
    author.flo("runs push").succeeded().says("16.21 MiB");
    assert_eq!([server.saw(["PUT", "partNumber"]), server.saw(["POST", "uploadId"])], [3, 1]);
    colleague.flo("run").ran_nothing();
    colleague.sh(&format!("cmp big '{}'", author.path("big").display()));
}
