//! A project with each kind of output, and with files of a person among them.

use std::borrow::Borrow;

use tempfile::TempDir;

use crate::harness::Project;

/// The commands append, so that whatever an earlier attempt has left would show.
const WORKFLOW: &str = "
    depends: in
    command: ran {{creates}}; cat in >> {{creates}}
    tasks:
      - creates: file
      - creates: edited
      - creates: far/file
      - creates: dir
        command: |
          ran dir
          mkdir -p dir/sub
          cat in >> dir/edited
          cat in >> dir/sub/$(cat in)
          . $OUTSIDE/mishap
      - creates: kept
        keep: true
        command: ran kept; cp in kept
      - creates: report
        depends: [file, kept]
        command: ran report; cat file kept >> report
      - creates: idle
        depends: []
        command: touch idle
";

const EDITS: [(&str, &str); 2] = [("edited", "an edit"), ("dir/edited", "another edit")];

pub(super) struct Study {
    pub(super) project: Project,
    /// On another file system.
    _far: TempDir,
}

impl Borrow<Project> for Study {
    fn borrow(&self) -> &Project {
        &self.project
    }
}

impl Study {
    /// Built from the input `old`.
    pub(super) fn built() -> Self {
        let (project, far) = (Project::new(WORKFLOW), TempDir::new_in("/dev/shm").unwrap());
        project.sh(&format!("ln -s {} far", far.path().display()));
        project.write("../outside/mishap", "");
        Self {
            project: project.with_file("in", "old").with_file("dir/notes", "notes").built(),
            _far: far,
        }
    }

    pub(super) fn with_edits(self) -> Self {
        EDITS.iter().for_each(|(path, edit)| self.project.write(path, edit));
        self
    }

    pub(super) fn with_new_input(self) -> Self {
        self.project.write("in", "new");
        self
    }

    /// Archived as it is, and then built from the input `new` by an edited workflow file.
    pub(super) fn with_archive_and_newer_work(self) -> Self {
        self.project.flo("archive").succeeded();
        self.project.replace("flo.yaml", "tasks:", "tasks: # edited");
        let study = self.with_new_input();
        study.project.flo("run").succeeded();
        study.with_edits()
    }

    /// Shell code for the end of the task `dir`.
    pub(super) fn with_mishap(self, code: &str) -> Self {
        self.project.write("../outside/mishap", code);
        self
    }

    /// Has flo recover, through a command that writes and touches no other output.
    #[track_caller]
    pub(super) fn recover(&self) {
        self.project.flo("run idle").succeeded();
        assert!(!self.project.has(".flo/pending.csv"));
        self.project.lists(".flo/aside", []);
    }

    /// Each output is whole: as before the run, or as after it.
    #[track_caller]
    pub(super) fn check_last_good_outputs(&self) {
        let project = &self.project;
        for (path, old) in [("file", "old"), ("far/file", "old"), EDITS[0], EDITS[1]] {
            assert!([old, "new"].contains(&&*project.read(path)), "`{path}` is broken");
        }
        let is_new = project.read("dir/edited") == "new";
        project.lists("dir/sub", [if is_new { "new" } else { "old" }]);
    }

    /// The outputs are those of a run from nothing.
    #[track_caller]
    pub(super) fn check_built_from(&self, input: &str) {
        let project = &self.project;
        for path in
            ["file", "edited", "far/file", "dir/edited", &format!("dir/sub/{input}"), "kept"]
        {
            project.holds(path, input);
        }
        project
            .lists("dir/sub", [input])
            .holds("report", &input.repeat(2))
            .holds("dir/notes", "notes");
        project.flo("run").ran_nothing().never_warns();
    }

    #[track_caller]
    pub(super) fn check_edits_survive(&self) {
        let everything = self.project.contents_of(".");
        for (_, edit) in EDITS {
            assert!(everything.iter().any(|content| content == edit), "{edit:?} is lost");
        }
    }
}
