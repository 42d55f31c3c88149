use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;

use flo_spec::Location;
use tempfile::TempDir;

use crate::support::assert_says;

fn directory_with(files: &[&str]) -> TempDir {
    let directory = tempfile::tempdir().unwrap();
    fs::create_dir(directory.path().join("sub")).unwrap();
    files.iter().for_each(|name| fs::write(directory.path().join(name), "").unwrap());
    directory
}

#[test]
fn the_nearest_workflow_above_is_found() {
    let project = directory_with(&["flo.yml"]);
    let location = Location::find(&project.path().join("sub"), None).unwrap();
    assert_eq!(location.root, project.path().canonicalize().unwrap());
    assert_eq!((&*location.name, &*location.shown), ("flo.yml", Path::new("../flo.yml")));
}

#[test]
fn a_linked_workflow_belongs_to_the_directory_of_the_link() {
    let project = directory_with(&["shared.yaml"]);
    symlink("../shared.yaml", project.path().join("sub/flo.yaml")).unwrap();
    let location = Location::find(project.path(), Some(Path::new("sub"))).unwrap();
    assert!(location.root.ends_with("sub"));
}

#[test]
fn what_is_ambiguous_or_misnamed_is_reported() {
    let fails = |files, config: Option<&str>| {
        Location::find(directory_with(files).path(), config.map(Path::new)).unwrap_err()
    };
    assert_says(&fails(&["flo.yaml", "flo.yml"], None), "both");
    assert_says(&fails(&["Flo.yaml.txt"], Some(".")), "rename `Flo.yaml.txt`");
    assert_says(&fails(&[], Some("other.yaml")), "cannot read `other.yaml`");
    assert_says(&fails(&[], Some("/dev/null")), "not a regular file");
}
