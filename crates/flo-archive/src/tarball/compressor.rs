//! bzip2 on all cores.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::sync::mpsc::Receiver;

use bzip2::Compression;
use bzip2::write::BzEncoder;

use super::pieces::{self, PIECE};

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
        self.underway.push_back(pieces::start(move || compress(&piece)));
    }

    fn write_all_but(&mut self, count: usize) -> io::Result<()> {
        for receiver in self.underway.drain(..self.underway.len().saturating_sub(count)) {
            self.out.write_all(&receiver.recv().map_err(io::Error::other)??)?;
        }
        Ok(())
    }
}

impl<W: Write> Write for Compressor<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.piece.len() == PIECE {
            self.start_piece();
            self.write_all_but(pieces::most_underway())?;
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
