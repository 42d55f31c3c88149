//! bunzip2 on all cores, for as long as the input is made of flo's pieces.
//!
//! The input is cut wherever a stream seems to start. That is only a guess, so from the first cut
//! that is not a whole piece, one plain decoder takes all the rest. It thus gets the last stream,
//! any damage, and the archives of other programs.

use std::collections::VecDeque;
use std::io::{self, BufReader, Cursor, Read};
use std::sync::Arc;
use std::sync::mpsc::Receiver;

use bzip2::bufread::MultiBzDecoder;
use memchr::memmem;

use super::pieces::{self, PIECE};

/// The header of a `bzip2 -9` stream, and the mark of its first block.
const STREAM_START: &[u8] = b"BZh91AY&SY";

/// bzip2 adds about one percent to what it cannot compress.
const LONGEST_STREAM: usize = PIECE + PIECE / 16;

pub(crate) struct Decompressor<'a, R> {
    /// One piece, or the plain decoder.
    ready: Box<dyn Read + 'a>,
    /// `None` once the plain decoder has taken over.
    ahead: Option<Ahead<R>>,
}

/// The input that comes after what is ready, in the order of these fields.
struct Ahead<R> {
    underway: VecDeque<Cut>,
    uncut: Vec<u8>,
    unread: R,
}

struct Cut {
    stream: Arc<[u8]>,
    piece: Receiver<Option<Vec<u8>>>,
}

impl<R> Decompressor<'_, R> {
    pub(crate) fn new(compressed: R) -> Self {
        let ahead = Ahead { underway: VecDeque::new(), uncut: Vec::new(), unread: compressed };
        Self { ready: Box::new(io::empty()), ahead: Some(ahead) }
    }
}

impl<'a, R: Read + 'a> Read for Decompressor<'a, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.ready.read(buffer)?;
            let is_drained = count == 0 && !buffer.is_empty();
            let Some(ahead) = self.ahead.as_mut().filter(|_| is_drained) else { return Ok(count) };
            if let Some(piece) = ahead.next_piece()? {
                self.ready = Box::new(Cursor::new(piece));
            } else if let Some(ahead) = self.ahead.take() {
                self.ready = Box::new(MultiBzDecoder::new(BufReader::new(ahead.into_rest())));
            }
        }
    }
}

impl<R: Read> Ahead<R> {
    fn next_piece(&mut self) -> io::Result<Option<Vec<u8>>> {
        while self.underway.len() <= pieces::most_underway()
            && let Some(stream) = self.cut()?
        {
            let shared = Arc::clone(&stream);
            let piece = pieces::start(move || decompress(&shared));
            self.underway.push_back(Cut { stream, piece });
        }
        let piece = self.underway.front().and_then(|cut| cut.piece.recv().ok().flatten());
        Ok(piece.inspect(|_| drop(self.underway.pop_front())))
    }

    /// All up to the start of the next stream, if that is near.
    fn cut(&mut self) -> io::Result<Option<Arc<[u8]>>> {
        let room = LONGEST_STREAM - self.uncut.len();
        self.unread.by_ref().take(room as u64).read_to_end(&mut self.uncut)?;
        let end = memmem::find_iter(&self.uncut, STREAM_START).find(|&start| start > 0);
        Ok(end.map(|end| self.uncut.drain(..end).as_slice().into()))
    }

    fn into_rest(self) -> impl Read {
        let streams = self.underway.iter().map(|cut| &*cut.stream);
        let read_ahead = streams.chain([&*self.uncut]).collect::<Vec<_>>().concat();
        Cursor::new(read_ahead).chain(self.unread)
    }
}

/// `None` unless the stream is whole, and holds no more than a piece.
fn decompress(stream: &[u8]) -> Option<Vec<u8>> {
    let mut piece = Vec::with_capacity(PIECE + 1);
    MultiBzDecoder::new(stream).take(PIECE as u64 + 1).read_to_end(&mut piece).ok()?;
    (piece.len() <= PIECE).then_some(piece)
}
