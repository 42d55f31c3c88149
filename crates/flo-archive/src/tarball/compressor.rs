//! bzip2 on all cores. Each piece is a stream of its own, and decoders read them as one.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::sync::mpsc::{self, Receiver};

use bzip2::Compression;
use bzip2::write::BzEncoder;

/// Just under one block of `bzip2 -9`, so that cutting costs next to no room.
pub(super) const PIECE: usize = 896_000;

/// It waits for rayon's threads, and so must not be used on one of them.
pub(crate) struct Compressor<W> {
    out: W,
    piece: Vec<u8>,
    /// In the order of the pieces.
    underway: VecDeque<Receiver<io::Result<Vec<u8>>>>,
}

impl<W: Write> Compressor<W> {
    pub(crate) fn new(out: W) -> Self {
        Self { out, piece: Vec::with_capacity(PIECE), underway: VecDeque::new() }
    }

    fn start_piece(&mut self) {
        let piece = std::mem::replace(&mut self.piece, Vec::with_capacity(PIECE));
        let (sender, receiver) = mpsc::channel();
        rayon::spawn(move || drop(sender.send(compress(&piece))));
        self.underway.push_back(receiver);
    }

    fn write_all_but(&mut self, pieces: usize) -> io::Result<()> {
        for receiver in self.underway.drain(..self.underway.len().saturating_sub(pieces)) {
            self.out.write_all(&receiver.recv().map_err(io::Error::other)??)?;
        }
        Ok(())
    }
}

impl<W: Write> Write for Compressor<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.piece.len() == PIECE {
            self.start_piece();
            // Enough that no thread runs dry while the oldest piece is a slow one.
            self.write_all_but(2 * rayon::current_num_threads())?;
        }
        let taken = bytes.len().min(PIECE - self.piece.len());
        self.piece.extend(&bytes[..taken]);
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        if !self.piece.is_empty() {
            self.start_piece();
        }
        self.write_all_but(0)?;
        self.out.flush()
    }
}

fn compress(piece: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder = BzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(piece)?;
    encoder.finish()
}
