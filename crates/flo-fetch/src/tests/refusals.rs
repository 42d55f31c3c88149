//! What is not unpacked.

use std::os::unix::fs::symlink;

use tar::EntryType;

use super::harness::Site;
use super::packing::{COMPRESSORS, Tar, gzip, zip};
use crate::{Error, Refusal};

/// Unpacking must fail, and change nothing.
#[track_caller]
fn failure(site: &mut Site, packed: &[u8]) -> Error {
    let before = site.tree();
    let error = site.unpack(packed).unwrap_err();
    assert_eq!(site.tree(), before);
    error
}

#[track_caller]
fn refusal(site: &mut Site, packed: &[u8]) -> Refusal {
    match failure(site, packed) {
        Error::Refused { refusal, .. } => refusal,
        other => panic!("{other}"),
    }
}

fn tar() -> Tar {
    Tar::default().file("good", "1")
}

#[test]
fn names_must_stay_inside() {
    let mut site = Site::new();
    let absolute = site.path("escaped").display().to_string();
    for (name, expected) in [
        (absolute.as_str(), Refusal::Absolute),
        ("../escaped", Refusal::Climbs),
        ("a/../b", Refusal::Climbs),
        ("a/.flo/state", Refusal::Internal),
        (".FLO", Refusal::Internal),
        ("good/below", Refusal::FileAndDirectory),
        (".", Refusal::FileAndDirectory),
    ] {
        assert_eq!(refusal(&mut site, &tar().file(name, "2").end()), expected);
        assert_eq!(refusal(&mut site, &zip(&[("good", 0o644, ""), (name, 0o644, "")])), expected);
    }
    assert_eq!(refusal(&mut site, &zip(&[("..\\escaped", 0o644, "")])), Refusal::Climbs);
}

#[test]
fn links_must_stay_inside() {
    let mut site = Site::new();
    site.write("precious", "mine");
    let absolute = site.path("precious").display().to_string();
    for (tar, expected) in [
        (tar().symlink("a", &absolute), Refusal::LeadsOutside),
        (tar().symlink("a/b", "../../precious"), Refusal::LeadsOutside),
        (tar().symlink("a", "b/..").symlink("b", "."), Refusal::LeadsOutside),
        (tar().symlink("a/b", "..").hard_link("c", "a/b"), Refusal::LeadsOutside),
        (tar().symlink("a", ".flo"), Refusal::LeadsOutside),
        (tar().symlink("a", "../..").file("a/escaped", ""), Refusal::ThroughLink),
        (tar().file("a/b", "").symlink("a", ".."), Refusal::FileAndDirectory),
        (tar().hard_link("a", &absolute), Refusal::StrayHardLink),
        (tar().hard_link("a", "../precious"), Refusal::StrayHardLink),
        (tar().hard_link("a", "missing"), Refusal::StrayHardLink),
        (tar().symlink("a", "../..").hard_link("b", "a/precious"), Refusal::StrayHardLink),
    ] {
        assert_eq!(refusal(&mut site, &tar.end()), expected);
    }
    assert_eq!(refusal(&mut site, &zip(&[("a", 0, "..")])), Refusal::LeadsOutside);
}

#[test]
fn links_that_were_there_are_no_way_out() {
    let mut site = Site::new();
    site.write("out/good", "mine");
    symlink("..", site.path("out/up")).unwrap();
    assert_eq!(refusal(&mut site, &tar().file("up/escaped", "").end()), Refusal::ThroughLink);
    assert_eq!(refusal(&mut site, &tar().symlink("a", "up/x").end()), Refusal::LeadsOutside);
}

#[test]
fn devices_and_pipes_are_refused() {
    for kind in [EntryType::Block, EntryType::Char, EntryType::Fifo] {
        let packed = tar().member(kind, "special", 0o644, "").end();
        assert_eq!(refusal(&mut Site::new(), &packed), Refusal::Special);
    }
}

#[test]
fn a_sparse_file_is_not_mistaken_for_its_map() {
    let sparse = tar().member(EntryType::XHeader, "x", 0o644, "22 GNU.sparse.major=1\n");
    let error = failure(&mut Site::new(), &sparse.file("a", "map").end());
    assert!(matches!(error, Error::Unsupported(_)), "{error}");
}

#[test]
fn a_cut_or_damaged_archive_is_an_error() {
    let whole = tar().file("b", "2").end();
    let mut broken = [514, 1024, 1100, 2048].map(|length| whole[..length].to_vec()).to_vec();
    let compressed = COMPRESSORS.iter().flat_map(|compress| [compress(&whole), compress(b"abc")]);
    for packed in compressed.chain([zip(&[("a", 0o644, "1")])]) {
        broken.extend([packed.len() / 2, packed.len() - 3].map(|length| packed[..length].to_vec()));
    }
    let mut wrong_checksum = gzip(&whole);
    *wrong_checksum.iter_mut().nth_back(6).unwrap() ^= 1;
    broken.push(wrong_checksum);
    for (index, packed) in broken.iter().enumerate() {
        let error = failure(&mut Site::new(), packed);
        assert!(matches!(error, Error::Damaged(_)), "{index}: {error}");
    }
}

#[test]
fn what_is_no_archive_is_described() {
    for (content, expected) in
        [("<!DOCTYPE html>Log in", "an HTML page"), ("a,b\n", "text"), ("", "empty")]
    {
        let error = failure(&mut Site::new(), content.as_bytes()).to_string();
        assert!(error.contains(&format!("it is {expected}, not an archive")), "{error}");
    }
}
