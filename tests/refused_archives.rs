//! A restore checks the whole archive before it changes anything.

use std::fs;
use std::io::Write;

use bzip2::Compression;
use bzip2::write::BzEncoder;
use tar::{EntryType, Header};

use crate::harness::{COUNT_THEN_REPORT, Project};

/// A kind, a name, and the content or the text of a link.
type Member<'a> = (EntryType, &'a str, &'a str);

/// As another program may write it, with a sound member ahead of these.
fn tarball(members: &[Member<'_>]) -> Vec<u8> {
    let mut tar = tar::Builder::new(BzEncoder::new(Vec::new(), Compression::fast()));
    for &(kind, name, text) in [(EntryType::Regular, "in", "archived")].iter().chain(members) {
        let is_link = matches!(kind, EntryType::Symlink | EntryType::Link);
        let (link, data) = if is_link { (text, "") } else { ("", text) };
        let mut header = Header::new_ustar();
        // `set_path` would refuse the names that matter here.
        let fields = header.as_old_mut();
        fields.name.as_mut_slice().write_all(name.as_bytes()).unwrap();
        fields.linkname.as_mut_slice().write_all(link.as_bytes()).unwrap();
        header.set_entry_type(kind);
        header.set_mode(0o644);
        header.set_size(data.len() as u64);
        header.set_cksum();
        tar.append(&header, data.as_bytes()).unwrap();
    }
    tar.into_inner().and_then(BzEncoder::finish).unwrap()
}

fn with_comment(comment: &str) -> Vec<u8> {
    // The length counts itself, and has three digits thanks to the padding.
    let record = format!("200 comment={comment:187}\n");
    tarball(&[(EntryType::XGlobalHeader, "pax_global_header", &record)])
}

fn project() -> Project {
    let project = Project::new(COUNT_THEN_REPORT).with_file("in", "abc");
    project.with_file("../outside/file", "theirs").built()
}

#[track_caller]
fn refuses(project: &Project, archive: &[u8], reason: &str) {
    project.write("given.tar.bz2", archive);
    let everything = || project.sh("find . ! -name lock ! -type d -exec cksum {} + | sort").stdout;
    let before = everything();
    project.flo("archive --restore given.tar.bz2").refused().says("`given.tar.bz2`").says(reason);
    assert_eq!(everything(), before);
    project.holds("../outside/file", "theirs");
}

#[test]
fn archive_that_is_cut_short_or_damaged() {
    let project = project().archived();
    let mut whole = fs::read(project.path(&project.archives()[0])).unwrap();
    project.write("in", "newer");
    for length in [0, whole.len() / 2, whole.len() - 1] {
        refuses(&project, &whole[..length], "cut short");
    }
    let in_last_checksum = whole.len() - 2;
    whole[in_last_checksum] ^= 1;
    refuses(&project, &whole, "damaged");
    refuses(&project, b"some other file", "no tar.bz2");
}

#[test]
fn name_that_leaves_the_project() {
    let project = project();
    let absolute = project.path("").with_file_name("outside/file");
    for name in ["../outside/file", "a/../../outside/file", absolute.to_str().unwrap()] {
        refuses(&project, &tarball(&[(EntryType::Regular, name, "x")]), "no path within");
    }
}

#[test]
fn member_behind_a_link_of_the_archive() {
    let (link, file) =
        ((EntryType::Symlink, "a", "../outside"), (EntryType::Regular, "a/file", "x"));
    refuses(&project(), &tarball(&[link, file]), "behind a link");
    refuses(&project(), &tarball(&[file, link]), "behind a link");
}

#[test]
fn name_that_is_both_a_link_and_a_file() {
    let members = [(EntryType::Symlink, "a", "../outside/file"), (EntryType::Regular, "a", "x")];
    refuses(&project(), &tarball(&members), "twice");
}

#[test]
fn hard_link_to_a_file_outside() {
    refuses(&project(), &tarball(&[(EntryType::Link, "a", "../outside/file")]), "hard link");
}

#[test]
fn internal_file_that_is_no_record() {
    refuses(&project(), &tarball(&[(EntryType::Regular, ".flo/pending.csv", "x")]), "no record");
}

#[test]
fn manifest_that_would_remove_a_file_outside() {
    let manifest = r#"flo-archive,1 {"workflows": [], "directories": [], "above": [],
        "missing": ["../outside/file"], "withheld": []}"#;
    refuses(&project(), &with_comment(&manifest.replace('\n', "")), "no path within");
}

#[test]
fn newer_format_of_the_archive_or_its_records() {
    refuses(&project(), &with_comment("flo-archive,2 {}"), "format version 2");
    let records = (EntryType::Regular, ".flo/state.csv", "flo-state,2\n");
    refuses(&project(), &tarball(&[records]), "version 2");
}
