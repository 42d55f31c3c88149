//! Has indicatif lay out a line, without letting it near the terminal.
//!
//! indicatif erases by counting lines back from the cursor. That hits the wrong lines as soon as
//! anyone else has moved the cursor: a prompt, the echo of Ctrl-C, the shell after Ctrl-Z.

use std::sync::Arc;
use std::{io, mem};

use anstream::adapter::strip_str;
use anstream::{AutoStream, ColorChoice};
use flo_diagram::elided;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle, TermLike};
use parking_lot::Mutex;

/// One line of the live display.
pub(super) struct Line {
    /// Work done and work in all, for a bar in front of the text.
    pub(super) progress: Option<(u64, u64)>,
    pub(super) text: String,
}

impl Line {
    /// The line with its colours, cut to `width` columns.
    pub(super) fn render(self, width: u16) -> String {
        let (template, message) = match self.progress {
            Some(_) => {
                (format!("{{bar:{}.cyan/dim}} {{wide_msg}}", (width / 4).min(20)), self.text)
            }
            None => {
                ("  {wide_msg:.dim}".to_owned(), elided(&self.text, width.saturating_sub(2).into()))
            }
        };
        let Ok(style) = ProgressStyle::with_template(&template) else { return String::new() };
        let (done, total) = self.progress.unwrap_or_default();
        let text = Arc::default();
        let target =
            ProgressDrawTarget::term_like(Box::new(Canvas { width, text: Arc::clone(&text) }));
        let bar = ProgressBar::with_draw_target(Some(total), target)
            .with_style(style)
            .with_position(done)
            .with_message(message);
        bar.force_draw();
        let text = mem::take(&mut *text.lock());
        let has_colour = AutoStream::choice(&io::stdout()) != ColorChoice::Never;
        if has_colour {
            text.trim_end().to_owned()
        } else {
            strip_str(&text).to_string().trim_end().to_owned()
        }
    }
}

#[derive(Debug)]
struct Canvas {
    width: u16,
    text: Arc<Mutex<String>>,
}

impl TermLike for Canvas {
    fn width(&self) -> u16 {
        self.width
    }

    fn write_str(&self, text: &str) -> io::Result<()> {
        self.text.lock().push_str(text);
        Ok(())
    }

    fn write_line(&self, text: &str) -> io::Result<()> {
        self.write_str(text)
    }

    fn move_cursor_up(&self, _: usize) -> io::Result<()> {
        Ok(())
    }

    fn move_cursor_down(&self, _: usize) -> io::Result<()> {
        Ok(())
    }

    fn move_cursor_left(&self, _: usize) -> io::Result<()> {
        Ok(())
    }

    fn move_cursor_right(&self, _: usize) -> io::Result<()> {
        Ok(())
    }

    fn clear_line(&self) -> io::Result<()> {
        Ok(())
    }

    fn flush(&self) -> io::Result<()> {
        Ok(())
    }
}
