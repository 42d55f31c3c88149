//! What is unpacked, and how it meets what is already there.

use std::os::unix::fs::{MetadataExt, symlink};

use tar::EntryType;

use super::harness::Site;
use super::packing::{COMPRESSORS, Tar, bzip2, gzip, zip};
use crate::Error;

fn two_files() -> Vec<u8> {
    Tar::default().file("a", "1").file("dir/b", "2").end()
}

fn unpacked(packed: &[u8]) -> Vec<String> {
    let mut site = Site::new();
    site.unpack(packed).unwrap();
    site.tree()
}

#[test]
fn a_tar_is_known_under_any_compression_and_in_many_streams() {
    let tar = two_files();
    let mut forms = vec![tar.clone()];
    for compress in COMPRESSORS {
        forms.extend([compress(&tar), tar.chunks(300).flat_map(compress).collect()]);
    }
    forms.extend([gzip(&tar), bzip2(&tar)].map(|packed| [packed, vec![0; 700]].concat()));
    for form in forms {
        assert_eq!(unpacked(&form), ["out/a: 1", "out/dir/b: 2"]);
    }
}

#[test]
fn a_compressed_file_becomes_the_target() {
    for compress in COMPRESSORS {
        assert_eq!(unpacked(&[compress(b"ab"), compress(b"c")].concat()), ["out: abc"]);
        assert_eq!(unpacked(&compress(b"")), ["out: "]);
    }
}

#[test]
fn a_tar_may_have_the_quirks_of_real_ones() {
    let long = "n".repeat(150);
    let tar = Tar::default()
        .member(EntryType::XGlobalHeader, "pax_global_header", 0o666, "13 comment=x\n")
        .member(EntryType::Directory, "./", 0o755, "")
        .member(EntryType::Directory, "./locked/", 0o555, "")
        .file("./locked/a", "old")
        .file("./locked/a", "new")
        .hard_link("locked/a", "locked/a")
        .hard_link("same", "./locked/a")
        .symlink("locked/up", "../locked/../same")
        .symlink("loop", "loop")
        .file("old-style/", "")
        .member(EntryType::GNULongName, "././@LongLink", 0o644, &long)
        .file("short", "gnu")
        .member(EntryType::XHeader, "header", 0o644, "12 path=pax\n")
        .file("short", "pax");
    let expected = [
        "out/locked/a: new",
        "out/locked/up -> ../locked/../same",
        "out/loop -> loop",
        &format!("out/{long}: gnu"),
        "out/old-style/",
        "out/pax: pax",
        "out/same: new",
    ];
    assert_eq!(unpacked(&tar.end()), expected);
}

#[test]
fn a_zip_may_have_backslashes_links_and_old_names() {
    let mut packed = zip(&[("dir\\a", 0o644, "1"), ("link", 0, "dir/a"), ("caf#", 0o644, "2")]);
    for at in 3..packed.len() {
        if packed[..=at].ends_with(b"caf#") {
            packed[at] = 0x82;
        }
    }
    assert_eq!(unpacked(&packed), ["out/café: 2", "out/dir/a: 1", "out/link -> dir/a"]);
    assert_eq!(unpacked(&zip(&[])), ["out/"]);
    assert_eq!(unpacked(&zip(&[("/", 0o755, ""), ("a", 0o644, "1")])), ["out/a: 1"]);
}

#[test]
fn of_all_metadata_only_the_executable_bit_is_kept() {
    let file = EntryType::Regular;
    let tar = Tar::default().member(file, "tool", 0o6755, "").member(file, "data", 0o444, "");
    for packed in [tar.end(), zip(&[("tool", 0o755, ""), ("data", 0o444, "")])] {
        let mut site = Site::new();
        site.write("earlier", "");
        site.unpack(&packed).unwrap();
        let [tool, data, earlier] =
            ["out/tool", "out/data", "earlier"].map(|name| site.path(name).metadata().unwrap());
        assert_eq!((tool.mode() & 0o7700, data.mode()), (0o700, earlier.mode()));
        assert!(tool.mtime() >= earlier.mtime());
    }
}

#[test]
fn what_is_in_the_way_is_moved_and_the_rest_stays() {
    let mut site = Site::new();
    for name in ["disk/a/inner", "disk/dir/b", "disk/dir/mine", "disk/sub", "precious"] {
        site.write(name, "mine");
    }
    symlink("disk", site.path("out")).unwrap();
    symlink("../precious", site.path("disk/link")).unwrap();
    let tar = Tar::default().file("a", "1").file("dir/b", "2").file("link", "3").file("sub/c", "4");
    site.unpack(&tar.end()).unwrap();
    assert_eq!(site.moved.take(), ["out/a", "out/dir/b", "out/link", "out/sub"]);
    let expected = [
        "disk/a: 1",
        "disk/dir/b: 2",
        "disk/dir/mine: mine",
        "disk/link: 3",
        "disk/sub/c: 4",
        "out -> disk",
        "precious: mine",
    ];
    assert_eq!(site.tree(), expected);
}

#[test]
fn a_target_of_the_wrong_kind_is_moved() {
    for (there, packed) in [("out", two_files()), ("out/mine", gzip(b"abc"))] {
        let mut site = Site::new();
        site.write(there, "mine");
        site.unpack(&packed).unwrap();
        assert_eq!(site.moved.take(), ["out"]);
    }
}

#[test]
fn a_failure_to_make_way_takes_back_what_has_arrived() {
    let mut site = Site::new();
    site.write("out/z", "mine");
    site.immovable = Some("z");
    let outcome = site.unpack(&Tar::default().file("a", "").file("b/c", "").file("z", "").end());
    assert!(matches!(outcome, Err(Error::Disk { .. })), "{outcome:?}");
    assert_eq!(site.tree(), ["out/z: mine"]);
}

#[test]
fn a_stop_while_unpacking_leaves_nothing() {
    for reached in ["out", "out/a"] {
        let mut site = Site::new();
        site.stop_when = Box::new(move |site| site.path(reached).exists());
        assert!(matches!(site.unpack(&gzip(&two_files())), Err(Error::Stopped)));
        assert!(site.tree().is_empty());
    }
}
