//! What a job does on its node, in a file that only grows.
//!
//! A frame is a kind, the length of its content, a CRC-32 of both and of the content, and the
//! content. Over NFS, a reader may see the end of the file before the bytes there have arrived.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;

use crate::Report;

const BEGIN: u8 = b'b';
const OUTPUT: u8 = b'o';
const END: u8 = b'e';
const HEADER: usize = 9;
const LONGEST_CONTENT: usize = 1 << 20;

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Frame<'a> {
    Begin(usize),
    Output(&'a [u8]),
    End(Report),
}

pub(super) struct Reader {
    path: PathBuf,
    /// Of the first frame that it has not had.
    offset: u64,
}

impl Frame<'_> {
    pub(super) fn write(&self, file: &mut impl Write) -> io::Result<()> {
        match self {
            Self::Begin(step) => write(file, BEGIN, step.to_string().as_bytes()),
            Self::Output(all) => {
                all.chunks(LONGEST_CONTENT).try_for_each(|it| write(file, OUTPUT, it))
            }
            Self::End(report) => write(file, END, &serde_json::to_vec(report)?),
        }
    }
}

impl Reader {
    pub(super) fn new(path: PathBuf) -> Self {
        Self { path, offset: 0 }
    }

    /// Passes on the frames that have become whole, and tells whether there were any.
    pub(super) fn catch_up(&mut self, mut take: impl FnMut(Frame<'_>)) -> bool {
        let before = self.offset;
        // It is opened anew, since only that makes NFS look for changes.
        let Ok(mut file) = File::open(&self.path) else { return false };
        if file.seek(SeekFrom::Start(self.offset)).is_ok() {
            let (mut file, mut content) = (BufReader::new(file), Vec::new());
            while let Some(frame) = read(&mut file, &mut content) {
                take(frame);
                self.offset += (HEADER + content.len()) as u64;
            }
        }
        self.offset > before
    }
}

fn write(file: &mut impl Write, kind: u8, content: &[u8]) -> io::Result<()> {
    let length = (content.len() as u32).to_le_bytes();
    file.write_all(&[&[kind], &length[..], &checksum(kind, content), content].concat())
}

fn read<'a>(file: &mut impl Read, content: &'a mut Vec<u8>) -> Option<Frame<'a>> {
    let mut header = [0; HEADER];
    file.read_exact(&mut header).ok()?;
    let [kind, a, b, c, d, sum @ ..] = header;
    let length =
        Some(u32::from_le_bytes([a, b, c, d]) as usize).filter(|&it| it <= LONGEST_CONTENT)?;
    content.resize(length, 0);
    file.read_exact(content).ok().filter(|()| checksum(kind, content) == sum)?;
    match kind {
        BEGIN => Some(Frame::Begin(str::from_utf8(content).ok()?.parse().ok()?)),
        OUTPUT => Some(Frame::Output(content)),
        END => Some(Frame::End(serde_json::from_slice(content).ok()?)),
        _ => None,
    }
}

fn checksum(kind: u8, content: &[u8]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new();
    [&[kind], &content.len().to_string().into_bytes()[..], content]
        .iter()
        .for_each(|it| hasher.update(it));
    hasher.finalize().to_le_bytes()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_frame_arrives_once_however_the_file_grows() {
        let frames = [Frame::Begin(0), Frame::Output(b"one\0\n"), Frame::End(Report::default())];
        let mut whole = Vec::new();
        frames.iter().for_each(|frame| frame.write(&mut whole).unwrap());

        let scratch = tempfile::NamedTempFile::new().unwrap();
        let (mut reader, mut expected) = (Reader::new(scratch.path().into()), frames.iter());
        for length in 0..=whole.len() {
            for zeros in [0, whole.len() - length] {
                std::fs::write(scratch.path(), [&whole[..length], &vec![0; zeros]].concat())
                    .unwrap();
                reader.catch_up(|frame| assert_eq!(Some(&frame), expected.next()));
            }
        }
        assert_eq!(expected.next(), None);
    }
}
