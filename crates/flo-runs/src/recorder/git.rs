//! The commit that a project is at, and what has changed since.

use std::path::Path;
use std::time::{Duration, Instant};

use flo_engine::Project;
use flo_exec::{Exit, Program, Query};
use flo_state::Digest;

use crate::history::inbox::Letter;

/// With tracked data, git may set out to hash all of it.
const PATIENCE: Duration = Duration::from_secs(2);
const MOST_BYTES: usize = 1 << 20;
const CUT: &[u8] = b"\n[flo has cut this diff at 1 MiB]\n";

/// It has nothing if there is no git, or no commit yet.
#[derive(Debug, Default)]
pub(super) struct Git {
    pub(super) commit: Option<String>,
    pub(super) diff: Option<Digest>,
}

impl Git {
    /// The diff itself goes into the `letter`.
    pub(super) fn of(project: &Project, letter: &mut Letter) -> Self {
        let root = project.root().path();
        if !root.ancestors().any(|directory| directory.join(".git").exists()) {
            return Self::default();
        }
        let (commit, whole) = std::thread::scope(|scope| {
            let commit = scope.spawn(|| git(root, &["rev-parse", "--verify", "--quiet", "HEAD"]));
            let whole = diff(root, &[]);
            (commit.join().ok().flatten(), whole)
        });
        let diff = whole.filter(|it| !it.is_empty()).and_then(|it| without_secrets(project, it));
        let diff = diff.filter(|it| !it.is_empty()).inspect(|diff| letter.blob(diff));
        Self {
            commit: commit.map(|it| String::from_utf8_lossy(it.trim_ascii()).into_owned()),
            diff: diff.map(|diff| Digest::of(&diff)),
        }
    }
}

/// A file that only a command names may hold a password, and runs get shared.
fn without_secrets(project: &Project, whole: Vec<u8>) -> Option<Vec<u8>> {
    let root = project.root();
    let top = root.path().ancestors().find(|directory| directory.join(".git").exists())?;
    let mut excluded = Vec::new();
    for name in project.forgotten_inputs(project.workflow().task_ids()) {
        let spellings = [root.join(&name), root.join(root.real_path(Path::new(&name)))];
        let inside = spellings.iter().filter_map(|it| it.strip_prefix(top).ok()?.to_str());
        excluded.extend(inside.map(|path| format!(":(top,exclude,literal){path}")));
    }
    excluded.dedup();
    if excluded.is_empty() { Some(whole) } else { diff(root.path(), &excluded) }
}

fn diff(root: &Path, excluded: &[String]) -> Option<Vec<u8>> {
    let options = ["--patch", "--no-color", "--no-ext-diff", "--no-textconv"];
    // Unlike `git diff`, this never writes to the index, and heeds no setting for its looks.
    let command = ["diff-index"].into_iter().chain(options).chain(["HEAD", "--", ":(top)"]);
    let command: Vec<_> = command.chain(excluded.iter().map(String::as_str)).collect();
    let mut diff = git(root, &command)?;
    if diff.len() > MOST_BYTES {
        diff.truncate(MOST_BYTES);
        diff.extend(CUT);
    }
    Some(diff)
}

/// What it prints, up to a little more than [`MOST_BYTES`].
fn git(directory: &Path, arguments: &[&str]) -> Option<Vec<u8>> {
    let call: Vec<_> = ["git"].iter().chain(arguments).map(|&word| word.to_owned()).collect();
    let deadline = Some(Instant::now() + PATIENCE);
    let query = Query { program: Program::Call(&call), directory, environment: &[], deadline };
    let mut answer = Vec::new();
    let mut keep = |bytes: &[u8]| {
        if answer.len() <= MOST_BYTES {
            answer.extend(bytes);
        }
    };
    let exit = flo_exec::ask(&query, &|| None, &mut keep, &mut |_| {});
    matches!(exit, Ok(Exit::SUCCESS)).then_some(answer)
}
