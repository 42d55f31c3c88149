//! Finds out how a table is laid out, by reading its first lines with each separator.

use std::cmp::Reverse;
use std::path::Path;

use super::header::{self, Choice};
use super::records::{Record, Records};
use super::{Flaw, Located};

pub(super) const SEPARATORS: [u8; 4] = *b",;\t|";
/// How many records are looked at.
const SAMPLE: usize = 100;

pub(super) struct Layout<'a> {
    pub(super) separator: u8,
    pub(super) header: Record<'a>,
    /// Whether each row has one more cell at its start than the header.
    pub(super) lacks_index: bool,
}

/// What stands before the first line that could be a title or the header.
#[derive(Default)]
struct Preamble {
    /// From a line such as `sep=;`.
    separator: Option<u8>,
    last_comment: Option<usize>,
    end: usize,
}

/// The first lines, as one separator splits them.
struct Reading<'a> {
    separator: u8,
    fit: Fit,
    /// A flaw counts only if this reading fits best.
    layout: Result<Layout<'a>, Located>,
}

/// Earlier fields weigh more.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    wanted_columns: usize,
    split_lines: usize,
    lines_as_wide_as_header: usize,
    is_hinted: bool,
}

impl<'a> Layout<'a> {
    pub(super) fn detect(text: &'a str, name: &str, wanted: &[&str]) -> Result<Self, Located> {
        let preamble = Preamble::read(text)?;
        let read = |separator| Reading::new(text, &preamble, separator, wanted);
        if let Some(separator) = preamble.separator {
            return read(separator).layout;
        }
        // Files named `.csv` have any separator, so only the other names break a tie.
        let extension = Path::new(name).extension().unwrap_or_default().to_ascii_lowercase();
        let hint = (extension == "tsv" || extension == "tab").then_some(b'\t');
        let mut readings = SEPARATORS.map(read);
        for reading in &mut readings {
            reading.fit.is_hinted = hint == Some(reading.separator);
        }
        // The sort is stable, so that a single column is read with commas.
        readings.sort_by_key(|reading| Reverse(reading.fit));
        let [best, second, others @ ..] = readings;
        if best.fit.split_lines == 0 {
            // A broken quote in the header hides the separators after it.
            let mut layouts = others.iter().chain([&second]).map(|reading| &reading.layout);
            if let Some(Err(flaw)) = layouts.find(|it| matches!(it, Err((Flaw::UnclosedQuote, _))))
                && best.layout.as_ref().is_ok_and(|layout| !layout.header.is_quoted())
            {
                return Err(flaw.clone());
            }
        } else if best.fit == second.fit {
            let span = best.layout.map_or_else(|(_, span)| span, |layout| layout.header.span);
            return Err((Flaw::TwoSeparators(best.separator, second.separator), span));
        }
        best.layout
    }
}

impl Preamble {
    /// Goes by lines, because the quotes in a comment need not pair up.
    fn read(text: &str) -> Result<Self, Located> {
        let mut preamble = Self::default();
        for line in text.split_inclusive('\n') {
            let (start, content) = (preamble.end, line.trim());
            if content.starts_with("```") {
                return Err((Flaw::Markdown, start..start + line.trim_end().len()));
            } else if let Some(separator) = declared_separator(line) {
                preamble.separator = Some(separator);
            } else if content.starts_with('#') {
                preamble.last_comment = Some(start);
            } else if !content.is_empty() {
                break;
            }
            preamble.end += line.len();
        }
        Ok(preamble)
    }
}

fn declared_separator(line: &str) -> Option<u8> {
    let (key, value) = line.trim_start_matches('"').split_at_checked("sep=".len())?;
    let (&separator, padding) = value.as_bytes().split_first()?;
    let is_padding = |byte: &u8| *byte == separator || b"\" \n".contains(byte);
    let is_usable = separator == b'\t' || separator.is_ascii_punctuation() && separator != b'"';
    (key.eq_ignore_ascii_case("sep=") && is_usable && padding.iter().all(is_padding))
        .then_some(separator)
}

impl<'a> Reading<'a> {
    fn new(text: &'a str, preamble: &Preamble, separator: u8, wanted: &[&str]) -> Self {
        let (mut lines, mut flaw) = (Vec::new(), (Flaw::Empty, 0..0));
        for record in Records::new(text, preamble.end, separator).take(SAMPLE) {
            match record {
                Ok(line) => lines.push(line),
                Err(found) => flaw = found,
            }
        }
        let comment = preamble
            .last_comment
            .and_then(|start| Records::new(&text[..preamble.end], start, separator).next()?.ok());
        let choice = match comment.filter(|line| header::is_commented(line, &lines, wanted)) {
            Some(line) => {
                lines.insert(0, line);
                Some(Choice { index: 0, is_certain: true })
            }
            None => header::find(&lines, wanted),
        };
        match choice.and_then(|it| Some((lines.get(it.index..)?.split_first()?, it.is_certain))) {
            Some(((header, rows), is_certain)) => {
                Self::with_header(header, rows, is_certain, separator, wanted)
            }
            None => Self { separator, fit: Fit::default(), layout: Err(flaw) },
        }
    }

    fn with_header(
        header: &Record<'a>,
        rows: &[Record<'a>],
        is_certain: bool,
        separator: u8,
        wanted: &[&str],
    ) -> Self {
        let lacks_index = header::lacks_index(header, rows, separator)
            && (header.width > 1 || header.is_quoted() || separator == b'\t');
        let width = header.width + usize::from(lacks_index);
        let count = |is_counted: &dyn Fn(&&Record<'_>) -> bool| {
            if width > 1 { 1 + rows.iter().filter(is_counted).count() } else { 0 }
        };
        let fit = Fit {
            wanted_columns: header.hits(wanted),
            split_lines: count(&|row| row.width > 1),
            lines_as_wide_as_header: count(&|row| row.width == width),
            is_hinted: false,
        };
        let is_named = fit.wanted_columns > 0;
        // The first row could as well be the header, below a title that holds the separator.
        let may_be_title = lacks_index
            && !is_named
            && !header.is_quoted()
            && rows.first().is_some_and(Record::could_be_names);
        let layout = if !is_certain || may_be_title {
            Err((Flaw::TitleOrHeader, header.span.clone()))
        } else if !is_named && header::is_data(header, rows.first()) {
            Err((Flaw::NoHeader, header.span.clone()))
        } else {
            Ok(Layout { separator, header: header.clone(), lacks_index })
        };
        Self { separator, fit, layout }
    }
}
