use std::path::Path;

use super::*;
use crate::ProjectPath;

const ROOT: &str = "/study";

fn glob(marked: &str) -> Glob {
    Glob::new(Path::new(ROOT), marked).unwrap().unwrap()
}

fn matches(pattern: &str, path: &str) -> bool {
    glob(pattern).among(path, false).any(|found| found.path == path)
}

fn wildcard(text: &str) -> Wildcard {
    Wildcard::new(&ProjectPath::new(Path::new(ROOT), &text.replace('*', "\0")))
}

#[test]
fn globs_match_as_in_the_shell() {
    for (pattern, hit, miss) in [
        ("in/*.csv", "in/a b.csv", "in/d/a.csv"),
        ("in/*.csv", "in/a.csv", "in/._a.csv"),
        ("./in//?.csv", "in/é.csv", "in/ab.csv"),
        ("/study/in/[a-c]", "in/b", "in/d"),
        ("in/[^a-c]", "in/d", "in/b"),
        ("d/**/*.{csv,tsv}", "d/x.tsv", "d/.hidden/x.tsv"),
        ("d/**", "d/e/f/x", "d"),
        ("{a,b/{c,d}}/x", "b/d/x", "b/x"),
        (r"a\*b*", "a*b1", "axb1"),
        ("*", "x", "../x"),
        ("/*", "/x", "x"),
    ] {
        assert!(matches(pattern, hit) && !matches(pattern, miss), "{pattern}");
    }
}

#[test]
fn data_in_a_glob_stands_for_itself() {
    assert!(matches("in/\0[a]*\0_*", "in/[a]*_1"));
    assert!(!matches("in/\0[a]*\0_*", "in/a_1"));
    assert!(!may_be_pattern("in/\0{a,b}\0"));
}

#[test]
fn text_without_a_wildcard_is_no_glob() {
    for text in ["a{b}", "a[1", "a]"] {
        assert!(Glob::new(Path::new(ROOT), text).unwrap().is_none(), "{text}");
    }
    assert!(Glob::new(Path::new(ROOT), &"{a,b}".repeat(40)).is_err());
}

#[test]
fn a_glob_knows_which_directories_it_reaches_into() {
    let reach = |path| glob("data/raw/*/x.csv").reach(path);
    assert_eq!(["data", "data/raw"].map(reach), [Reach::Surely; 2]);
    assert_eq!(reach("data/raw/a"), Reach::Likely);
    assert_eq!(["data/ra", "data/raw/a/b", "data/raw/a/x.csv"].map(reach), [Reach::No; 3]);
}

#[test]
fn a_wildcard_overlaps_the_globs_that_could_match_its_outputs() {
    for (output, pattern) in [
        ("out/*.txt", "out/a*"),
        ("out/*.txt", "**/*.txt"),
        ("out/*.d", "out/*.d/x.csv"),
        ("out/*", "out/a/b/*.csv"),
        ("*", "in/*.csv"),
    ] {
        assert!(wildcard(output).overlaps(&glob(pattern)), "{output} {pattern}");
    }
    for (output, pattern) in
        [("out/*.txt", "in/*.txt"), ("out/*.txt", "out/*.csv"), ("out/*.txt", "*.txt")]
    {
        assert!(!wildcard(output).overlaps(&glob(pattern)), "{output} {pattern}");
    }
}
