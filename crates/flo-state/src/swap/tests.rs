use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;

use super::*;
use crate::{Files, Walk};

struct Fixture {
    root: Root,
    swaps: Swaps,
    _directory: tempfile::TempDir,
}

impl Fixture {
    /// Each file holds its own name.
    fn with(files: &[&str]) -> Self {
        let directory = tempfile::tempdir().unwrap();
        let root = Root::open(directory.path()).unwrap();
        root.create_internal().unwrap();
        let fixture = Self { root, swaps: Swaps::default(), _directory: directory };
        files.iter().for_each(|file| fixture.write(file, file));
        fixture
    }

    fn write(&self, path: &str, text: &str) {
        fs::create_dir_all(self.root.join(path).parent().unwrap()).unwrap();
        fs::write(self.root.join(path), text).unwrap();
    }

    /// The contents of the files below `directory`.
    fn files(&self, directory: &str) -> Vec<String> {
        let found =
            Files::walk(&self.root, Path::new(directory), Walk::Everything, |_| true).unwrap();
        let files = found.iter().filter(|found| found.stat.is_file());
        files
            .map(|found| fs::read_to_string(self.root.join(directory).join(&*found.name)).unwrap())
            .collect()
    }

    /// The directory `d`, in which a name tells its fate.
    fn site(&self) -> Site {
        let found = Files::walk(&self.root, Path::new("d"), Walk::Output, |_| true).unwrap();
        let fate = |name: &Path| match name.file_name().unwrap().to_str().unwrap() {
            "mine" => Fate::Stay,
            "edited" => Fate::Trash,
            _ => Fate::Discard,
        };
        let entries: Vec<_> =
            found.iter().map(|found| (found, fate(Path::new(&found.name)))).collect();
        Site::directory("d", &self.root.lstat("d").unwrap().unwrap(), Fate::Discard, &entries)
    }

    fn begin(&self) -> Swap<'_> {
        self.swaps.begin(&self.root, AttemptId::fresh(), None, vec![self.site()]).unwrap()
    }
}

const MIXED: [&str; 5] = ["d/a/edited", "d/a/old", "d/b/mine", "d/b/old", "d/old"];

#[test]
fn a_directory_moves_as_one_unless_something_in_it_stays() {
    let moves = |files| {
        let site = Fixture::with(files).site();
        site.moves.iter().map(|step| step.name.to_str().unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(moves(&MIXED), ["old", "b/old", "a/edited", "a"]);
    assert_eq!(moves(&MIXED[..2]), ["a/edited", ""]);
}

#[test]
fn a_commit_destroys_only_what_was_to_be_discarded() {
    let fixture = Fixture::with(&MIXED);
    fixture.begin().commit().unwrap();
    fixture.swaps.close(&fixture.root);
    assert_eq!(fixture.files("d"), ["d/b/mine"]);
    assert_eq!(fixture.files(".flo"), ["*\n", "d/a/edited"]);
}

#[test]
fn an_undo_brings_all_back_and_keeps_what_appeared() {
    let fixture = Fixture::with(&MIXED);
    let swap = fixture.begin();
    fixture.write("d/old", "half");
    fixture.write("d/b/new/x", "more");
    swap.undo(None, Leftovers::Partial("d")).unwrap();
    fixture.swaps.close(&fixture.root);
    assert_eq!(fixture.files("d"), MIXED);
    assert_eq!(fixture.files(".flo/partial"), ["more", "half"]);
    assert_eq!(Area::Trash.bins(&fixture.root).unwrap(), []);
}

#[test]
fn an_undo_does_not_follow_a_link_that_took_a_directorys_place() {
    let fixture = Fixture::with(&["d/mine", "d/old", "reference/data"]);
    let swap = fixture.begin();
    fs::remove_dir_all(fixture.root.join("d")).unwrap();
    symlink("reference", fixture.root.join("d")).unwrap();
    swap.undo(None, Leftovers::Discard).unwrap();
    assert_eq!(fixture.files("reference"), ["reference/data"]);
    assert_eq!(fixture.files("d"), ["d/old"]);
}

#[test]
fn recovery_loses_nothing_wherever_the_journal_is_cut() {
    let fixture = Fixture::with(&MIXED);
    drop(fixture.begin());
    let whole = fixture.root.read(PENDING).unwrap().unwrap().len();

    for length in [0, 5, whole / 2, whole - 2, whole - 1, whole] {
        let fixture = Fixture::with(&MIXED);
        drop(fixture.begin());
        fs::File::options()
            .write(true)
            .open(fixture.root.join(PENDING))
            .unwrap()
            .set_len(length as u64)
            .unwrap();
        recover(&fixture.root, &Default::default()).unwrap();

        let mut kept = [fixture.files("d"), fixture.files(".flo/trash")].concat();
        kept.sort();
        assert_eq!(kept, MIXED, "at {length}");
        assert_eq!(fixture.files("d") == MIXED, length >= whole - 1, "at {length}");
        assert_eq!(recover(&fixture.root, &Default::default()).unwrap().1, []);
    }
}
