//! Appends members to a tar.
//!
//! Names and links go in byte for byte. `tar::Builder` would tidy a link's text, and refuses some
//! long names that are not UTF-8.

use std::fs::Metadata;
use std::io::{self, Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use tar::{Builder, EntryType, Header};

use super::{COMMENT_KEY, COMMENT_PIECE};

pub(crate) struct Writer<W: Write>(Builder<W>);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Attributes {
    pub(crate) mode: u32,
    /// In seconds since 1970.
    pub(crate) modified: u64,
}

impl Attributes {
    const PLAIN: Self = Self { mode: 0o644, modified: 0 };

    pub(crate) fn of(metadata: &Metadata) -> Self {
        Self { mode: metadata.mode() & 0o777, modified: metadata.mtime().try_into().unwrap_or(0) }
    }

    pub(crate) fn fresh() -> Self {
        Self { modified: chrono::Utc::now().timestamp().try_into().unwrap_or(0), ..Self::PLAIN }
    }
}

impl<W: Write> Writer<W> {
    pub(crate) fn new(out: W) -> Self {
        Self(Builder::new(out))
    }

    /// It must be one line, since the `tar` crate reads no other.
    pub(crate) fn comment(&mut self, mut text: &str) -> io::Result<()> {
        while !text.is_empty() {
            let (piece, rest) = text.split_at(text.floor_char_boundary(COMMENT_PIECE));
            let record = pax_record(COMMENT_KEY, piece);
            self.meta(Header::new_ustar(), EntryType::XGlobalHeader, record.as_bytes())?;
            text = rest;
        }
        Ok(())
    }

    /// `data` must give exactly `size` bytes.
    pub(crate) fn file(
        &mut self,
        name: &Path,
        attributes: Attributes,
        size: u64,
        data: impl Read,
    ) -> io::Result<()> {
        let header = filled(Header::new_gnu(), EntryType::Regular, attributes, size);
        self.member(header, name.as_os_str().as_bytes(), data)
    }

    pub(crate) fn directory(&mut self, name: &Path, attributes: Attributes) -> io::Result<()> {
        let header = filled(Header::new_gnu(), EntryType::Directory, attributes, 0);
        self.member(header, &[name.as_os_str().as_bytes(), b"/"].concat(), io::empty())
    }

    pub(crate) fn link(
        &mut self,
        name: &Path,
        attributes: Attributes,
        text: &Path,
    ) -> io::Result<()> {
        let mut header = filled(Header::new_gnu(), EntryType::Symlink, attributes, 0);
        let field = &mut header.as_old_mut().linkname;
        self.set(field, text.as_os_str().as_bytes(), EntryType::GNULongLink)?;
        self.member(header, name.as_os_str().as_bytes(), io::empty())
    }

    pub(crate) fn finish(self) -> io::Result<()> {
        self.0.into_inner()?.flush()
    }

    fn member(&mut self, mut header: Header, name: &[u8], data: impl Read) -> io::Result<()> {
        self.set(&mut header.as_old_mut().name, name, EntryType::GNULongName)?;
        header.set_cksum();
        self.0.append(&header, data)
    }

    /// What is too long for its `field` goes ahead, in an entry of the type `long`.
    fn set(&mut self, field: &mut [u8], text: &[u8], long: EntryType) -> io::Result<()> {
        let fits = text.len().min(field.len());
        field[..fits].copy_from_slice(&text[..fits]);
        if fits < text.len() {
            self.meta(Header::new_gnu(), long, &[text, b"\0"].concat())?;
        }
        Ok(())
    }

    fn meta(&mut self, blank: Header, kind: EntryType, data: &[u8]) -> io::Result<()> {
        let is_pax = kind == EntryType::XGlobalHeader;
        let name = if is_pax { "pax_global_header" } else { "././@LongLink" };
        let header = filled(blank, kind, Attributes::PLAIN, data.len() as u64);
        self.member(header, name.as_bytes(), data)
    }
}

fn filled(mut header: Header, kind: EntryType, attributes: Attributes, size: u64) -> Header {
    header.set_entry_type(kind);
    header.set_mode(attributes.mode);
    header.set_mtime(attributes.modified);
    header.set_uid(0);
    header.set_gid(0);
    header.set_size(size);
    header
}

/// It starts with its own length, whose digits count too.
fn pax_record(key: &str, value: &str) -> String {
    let rest = format!(" {key}={value}\n");
    let with_digits_of = |number: usize| rest.len() + number.to_string().len();
    format!("{}{rest}", with_digits_of(with_digits_of(rest.len())))
}
