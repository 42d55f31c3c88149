//! Hashes one file in constant memory, on all cores if it is big.
//!
//! It reads, and maps no memory: a mapped file that is cut short would end flo with SIGBUS.

use std::cell::RefCell;
use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;

use blake3::Hasher;
use blake3::hazmat::{self, ChainingValue, HasherExt, Mode};

use super::meter::{Meter, Metered};
use crate::Digest;

/// Small enough to be in the processor's cache still when it is hashed.
const BUFFER: usize = 512 << 10;
/// The most that one thread takes on at a time. Long runs let the system read ahead.
const PIECE: u64 = 8 << 20;

/// The digest of a file that should have `size` bytes, and the number of bytes behind it.
pub(crate) fn hash(file: &File, size: u64, meter: &Meter) -> io::Result<(Digest, u64)> {
    let reader = Reader { file, progress: meter.begin(size) };
    if size > PIECE {
        match reader.halves(0, size) {
            Ok((left, right)) => {
                return Ok((hazmat::merge_subtrees_root(&left, &right, Mode::Hash).into(), size));
            }
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {}
            Err(error) => return Err(error),
        }
    }
    // The size may be untrue (`/proc`), but a file that keeps growing must not hold flo for ever.
    let mut hasher = Hasher::new();
    let size = reader.feed(&mut hasher, 0, size.saturating_add(PIECE))?;
    Ok((hasher.finalize().into(), size))
}

struct Reader<'a> {
    file: &'a File,
    progress: Metered<'a>,
}

impl Reader<'_> {
    /// The two children of the node of blake3's tree that covers this range.
    fn halves(&self, start: u64, length: u64) -> io::Result<(ChainingValue, ChainingValue)> {
        let split = hazmat::left_subtree_len(length);
        let (left, right) = rayon::join(
            || self.subtree(start, split),
            || self.subtree(start + split, length - split),
        );
        Ok((left?, right?))
    }

    fn subtree(&self, start: u64, length: u64) -> io::Result<ChainingValue> {
        self.progress.may_go_on()?;
        if length > PIECE {
            let (left, right) = self.halves(start, length)?;
            return Ok(hazmat::merge_subtrees_non_root(&left, &right, Mode::Hash));
        }
        let mut hasher = Hasher::new();
        if self.feed(hasher.set_input_offset(start), start, length)? < length {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        Ok(hasher.finalize_non_root())
    }

    /// Hashes up to `limit` bytes from `start`, and returns how many there were.
    fn feed(&self, hasher: &mut Hasher, start: u64, limit: u64) -> io::Result<u64> {
        thread_local!(static SPACE: RefCell<Vec<u8>> = RefCell::new(vec![0; BUFFER]));
        SPACE.with_borrow_mut(|buffer| {
            let mut done = 0;
            while done < limit {
                self.progress.may_go_on()?;
                let wanted = (limit - done).min(BUFFER as u64) as usize;
                match self.file.read_at(&mut buffer[..wanted], start + done) {
                    Ok(0) => break,
                    Ok(count) => {
                        hasher.update(&buffer[..count]);
                        self.progress.advance(count as u64);
                        done += count as u64;
                    }
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    Err(error) => return Err(error),
                }
            }
            Ok(done)
        })
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    fn file_of(size: u64) -> (File, Digest) {
        let bytes: Vec<u8> = (0..=250).collect::<Vec<_>>().repeat(size as usize / 251 + 1);
        let bytes = &bytes[..size as usize];
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(bytes).unwrap();
        (file, Digest::of(bytes))
    }

    #[test]
    fn pieces_give_the_plain_digest() {
        for size in [0, 1, BUFFER as u64, PIECE, PIECE + 1, 2 * PIECE, 3 * PIECE + 1025] {
            let (file, digest) = file_of(size);
            assert_eq!(hash(&file, size, &Meter::default()).unwrap(), (digest, size));
        }
    }

    #[test]
    fn unwanted_hashing_is_given_up_unless_somebody_insists() {
        let ((file, digest), meter) = (file_of(7), Meter::default());
        meter.give_up_when(|| true);
        assert_eq!(hash(&file, 7, &meter).unwrap_err().kind(), io::ErrorKind::Interrupted);
        assert_eq!(meter.insist_on(|| hash(&file, 7, &meter)).unwrap(), (digest, 7));
    }

    #[test]
    fn a_file_that_was_cut_short_gives_the_digest_of_what_is_left() {
        let (file, digest) = file_of(PIECE + 7);
        let meter = Meter::default();
        assert_eq!(hash(&file, 3 * PIECE, &meter).unwrap(), (digest, PIECE + 7));
        assert_eq!(meter.read(), (3 * PIECE, 3 * PIECE));
    }
}
