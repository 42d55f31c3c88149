//! Everything that can be wrong with a table, and the words for it.

use super::{MOST_COLUMNS, MOST_ROWS};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Flaw {
    #[error("the table is a workbook (xlsx or ods) or another zip file, and not text")]
    Workbook,
    #[error("the table is an Excel workbook (xls), and not text")]
    OldWorkbook,
    #[error("the table is compressed with gzip")]
    Gzip,
    #[error("the table is empty")]
    Empty,
    #[error("this is Markdown, and no part of a table")]
    Markdown,

    #[error("both {} and {} fit as the table's separator", plural(*.0), plural(*.1))]
    TwoSeparators(u8, u8),
    #[error("this row is separated by {}, unlike the header", plural(*.0))]
    OtherSeparator(u8),
    #[error("the quote that opens this cell is not closed at the cell's end")]
    UnclosedQuote,

    #[error("this line could be a title or the table's header")]
    TitleOrHeader,
    #[error("the table has no header: this line looks like data")]
    NoHeader,
    #[error("two columns are named `{}`", .0.escape_debug())]
    RepeatedColumn(String),
    #[error("this row has a value in column {0}, which has no name")]
    UnnamedColumn(usize),
    #[error("this row has {found} cells, but the header has {expected}")]
    TooManyCells { found: usize, expected: usize },
    #[error(
        "the rows above start with a label that the header leaves out, but this one is shorter"
    )]
    NoLabel,

    #[error("the header is repeated among the rows")]
    RepeatedHeader,
    #[error("this line looks like a comment, but stands among the rows")]
    Comment,
    #[error("this line looks like the columns' units, and not like a row")]
    Units,
    #[error("this line looks like a total or a footer, and not like a row")]
    Footer,

    #[error("the table has more than {MOST_ROWS} rows")]
    TooManyRows,
    #[error("the table has more than {MOST_COLUMNS} columns")]
    TooManyColumns,
    #[error("the header has far more columns than the rows fill")]
    TooSparse,
}

impl Flaw {
    pub(crate) fn help(&self) -> &'static str {
        match self {
            Self::Workbook | Self::OldWorkbook => "save it as CSV",
            Self::Gzip => "unpack it, or save it as CSV",
            Self::Empty => "a table needs a line that names its columns, even if it has no rows",
            Self::Markdown => "remove this line",
            Self::TwoSeparators(..) => "name the separator in a first line, such as `sep=;`",
            Self::OtherSeparator(_) => "use one separator throughout",
            Self::UnclosedQuote => {
                "close it; a quote within a quoted cell is written twice, as in `\"5\"\" disk\"`"
            }
            Self::TitleOrHeader => {
                "if it is a title, start it with `# `; if it is the header, use one of its columns \
                 by name, as in `{{item.sample}}`"
            }
            Self::NoHeader => {
                "add a line that names the columns; if this is that line, use one of its columns \
                 by name, as in `{{item.sample}}`"
            }
            Self::RepeatedColumn(_) => "rename one of them",
            Self::UnnamedColumn(_) => "name the column in the header, or remove it",
            Self::TooManyCells { found: 2, expected: 1 } => {
                "if that is a decimal comma, write a point, or add `sep=;` as the first line; other \
                 cells with a comma need double quotes"
            }
            Self::TooManyCells { .. } => {
                "put a cell that holds the separator in double quotes, or name the column in the \
                 header; a title above the header can start with `# `"
            }
            Self::NoLabel => "name the first column in the header",
            Self::RepeatedHeader => "remove this line; where tables are joined, keep one header",
            Self::Comment => "move it above the header; if it is a row, quote its first cell",
            Self::Units => "remove this line; if it is a row, move it down",
            Self::Footer => "remove this line; if it is a row, move it up",
            Self::TooManyRows => "each row is a task, so let one task work through many rows",
            Self::TooManyColumns | Self::TooSparse => "remove the columns that no task uses",
        }
    }
}

fn plural(separator: u8) -> &'static str {
    match separator {
        b',' => "commas",
        b';' => "semicolons",
        b'\t' => "tabs",
        _ => "pipes",
    }
}
