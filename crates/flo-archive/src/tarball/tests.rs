use std::ffi::OsStr;
use std::io::{self, ErrorKind, Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use bzip2::Compression;
use bzip2::read::{BzEncoder, MultiBzDecoder};

use super::pieces::PIECE;
use super::*;

fn tar(fill: impl FnOnce(&mut Writer<&mut Vec<u8>>) -> io::Result<()>) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut writer = Writer::new(&mut bytes);
    fill(&mut writer).and_then(|()| writer.finish()).unwrap();
    bytes
}

fn tar_of(name: &Path, data: &[u8]) -> Vec<u8> {
    tar(|tar| tar.file(name, Attributes::fresh(), data.len() as u64, data))
}

fn compressed(bytes: &[u8]) -> Vec<u8> {
    let mut out = Vec::new();
    let mut compressor = Compressor::new(&mut out);
    compressor.write_all(bytes).and_then(|()| compressor.flush()).unwrap();
    out
}

fn everything(mut source: impl Read) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    source.read_to_end(&mut bytes).ok().map(|_| bytes)
}

fn read(compressed: &[u8]) -> io::Result<Vec<(PathBuf, Kind, Vec<u8>)>> {
    let (mut reader, mut entries) = (Reader::new(Decompressor::new(compressed)), Vec::new());
    for entry in reader.entries()? {
        let (mut entry, mut data) = (entry?, Vec::new());
        entry.data.read_to_end(&mut data)?;
        entries.push((entry.path, entry.kind, data));
    }
    reader.finish().map(|()| entries)
}

#[test]
fn pieces_come_back_in_their_order() {
    let data: Vec<u8> = (0..40).flat_map(|byte| vec![byte; PIECE / 4]).collect();
    let entries = read(&compressed(&tar_of(Path::new("big"), &data))).unwrap();
    assert!(entries == [("big".into(), Kind::File, data)]);
}

#[test]
fn streams_of_any_size_read_as_with_a_plain_decoder() {
    let stream = |byte, length| {
        let data = io::repeat(byte).take(length as u64);
        everything(BzEncoder::new(data, Compression::best())).unwrap()
    };
    let [small, full, too_big, empty] =
        [stream(1, 9), stream(2, PIECE), stream(3, PIECE + 1), stream(4, 0)];
    let (torn, garbage) = (small[..20].to_vec(), b"garbage".to_vec());
    for middle in [&small, &full, &too_big, &empty, &torn, &garbage] {
        let whole = [&small, &full, middle, &full, &small].map(Vec::as_slice).concat();
        let plain = everything(MultiBzDecoder::new(&whole[..]));
        assert_eq!(plain.is_none(), [&torn, &garbage].contains(&middle));
        assert!(everything(Decompressor::new(&whole[..])) == plain);
    }
}

#[test]
fn names_and_links_keep_every_byte() {
    for length in [1, 99, 100, 101, 3000] {
        let name = PathBuf::from(OsStr::from_bytes(&vec![0xff; length]));
        let text = format!(".//{}", "/".repeat(length));
        let bytes = tar(|tar| tar.link(&name, Attributes::fresh(), Path::new(&text)));
        let entries = read(&compressed(&bytes)).unwrap();
        let [(path, Kind::Link(link), _)] = &entries[..] else { panic!("{entries:?}") };
        assert_eq!((path, link.as_os_str()), (&name, OsStr::new(&text)));
    }
}

#[test]
fn a_comment_of_any_length_comes_back() {
    let short = (85..95).map(|length| "=".repeat(length));
    for text in short.chain([format!("{}é and more", "a".repeat(COMMENT_PIECE - 1))]) {
        let mut comment = Vec::new();
        for (_, kind, _) in read(&compressed(&tar(|tar| tar.comment(&text)))).unwrap() {
            let Kind::Comment(piece) = kind else { panic!("{kind:?}") };
            comment.extend(piece);
        }
        assert!(comment == text.as_bytes());
    }
}

#[test]
fn a_cut_at_any_byte_is_noticed_even_between_streams() {
    let streams = tar_of(Path::new("a"), &[7; 700]);
    let whole: Vec<u8> = streams.chunks(256).flat_map(compressed).collect();
    assert_eq!(read(&whole).unwrap().len(), 1);
    for length in 0..whole.len() {
        assert_eq!(read(&whole[..length]).unwrap_err().kind(), ErrorKind::UnexpectedEof);
    }
}

#[test]
fn a_flipped_bit_never_gives_other_content() {
    let whole = compressed(&tar_of(Path::new("a"), b"some text"));
    let original = read(&whole).unwrap();
    for place in 0..whole.len() {
        let mut damaged = whole.clone();
        damaged[place] ^= 1 << (place % 8);
        assert!(read(&damaged).ok().is_none_or(|entries| entries == original), "byte {place}");
    }
}

#[test]
fn an_endless_name_is_not_read_into_memory() {
    let bytes = tar_of(Path::new(&"a".repeat(4 << 20)), b"");
    assert_eq!(read(&compressed(&bytes)).unwrap_err().to_string(), "a header is too long");
}
