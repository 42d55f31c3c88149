//! Decompresses a file, however many streams it was written in.

use std::io::{self, BufRead, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use lzma_rust2::XzReader;

use super::format::Compression;

/// What `zstd --long=31` needs. Only a file that asks for such a window gets one.
const ZSTD_WINDOW_LOG: u32 = if usize::BITS < 64 { 30 } else { 31 };

pub(super) fn decompress<'a>(
    compression: Compression,
    source: impl BufRead + 'a,
) -> io::Result<Box<dyn Read + 'a>> {
    Ok(match compression {
        Compression::Gzip => Box::new(Streams::new(source, GzDecoder::new, GzDecoder::into_inner)),
        Compression::Bzip2 => Box::new(Streams::new(source, BzDecoder::new, BzDecoder::into_inner)),
        Compression::Xz => Box::new(XzReader::new(source, true)),
        Compression::Zstd => {
            let mut decoder = zstd::Decoder::with_buffer(source)?;
            decoder.window_log_max(ZSTD_WINDOW_LOG)?;
            Box::new(decoder)
        }
    })
}

/// One stream after another. The libraries' own readers for that fail on the zeros with which some
/// tars pad what they have compressed.
struct Streams<R, D> {
    decoder: Option<D>,
    open: fn(R) -> D,
    close: fn(D) -> R,
}

impl<R, D> Streams<R, D> {
    fn new(source: R, open: fn(R) -> D, close: fn(D) -> R) -> Self {
        Self { decoder: Some(open(source)), open, close }
    }
}

impl<R: BufRead, D: Read> Read for Streams<R, D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.decoder {
            let count = decoder.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            if let Some(mut source) = self.decoder.take().map(self.close)
                && has_more_than_zeros(&mut source)?
            {
                self.decoder = Some((self.open)(source));
            }
        }
        Ok(0)
    }
}

/// Skips the zeros that come next.
fn has_more_than_zeros(source: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = source.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => source.consume(zeros),
        }
    }
}
