//! The form of errors, warnings and notes.

use std::fmt;

use annotate_snippets::renderer::DEFAULT_TERM_WIDTH;
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use flo_spec::Excerpt;

use crate::events::Message;

#[derive(Debug)]
pub(crate) struct Diagnostic {
    level: Level<'static>,
    headline: String,
    excerpts: Vec<Excerpt>,
    help: Option<String>,
    is_vital: bool,
}

impl Diagnostic {
    pub(crate) fn error(headline: impl ToString) -> Self {
        Self::new(Level::ERROR, headline.to_string())
    }

    pub(crate) fn warning(headline: impl ToString) -> Self {
        Self::new(Level::WARNING, headline.to_string())
    }

    pub(crate) fn note(headline: impl ToString) -> Self {
        Self::new(Level::NOTE, headline.to_string())
    }

    fn new(level: Level<'static>, headline: String) -> Self {
        Self { level, headline, excerpts: Vec::new(), help: None, is_vital: false }
    }

    pub(crate) fn into_warning(self) -> Self {
        Self { level: Level::WARNING, ..self }
    }

    pub(crate) fn at(mut self, excerpt: Option<Excerpt>) -> Self {
        self.excerpts.extend(excerpt);
        self
    }

    pub(crate) fn help(mut self, help: impl Into<Option<String>>) -> Self {
        self.help = help.into();
        self
    }

    pub(crate) fn vital(self) -> Self {
        Self { is_vital: true, ..self }
    }

    /// Whether even `-q` shows it.
    pub(crate) fn is_vital(&self) -> bool {
        self.is_vital || self.level == Level::ERROR
    }

    pub(crate) fn into_headline(self) -> String {
        self.headline
    }

    pub(crate) fn as_message(&self) -> Message<'_> {
        let level = match &self.level {
            level if *level == Level::ERROR => "error",
            level if *level == Level::WARNING => "warning",
            _ => "note",
        };
        let (file, line) = self.excerpts.first().map(|it| (&*it.file, it.line)).unzip();
        Message { level, text: &self.headline, help: self.help.as_deref(), file, line }
    }
}

/// With a width, as in `{:60}`, a long line of the file is cut to fit.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let snippets = self.excerpts.iter().map(|excerpt| {
            Snippet::source(&excerpt.text)
                .path(&excerpt.file)
                .line_start(excerpt.line)
                .annotation(AnnotationKind::Primary.span(excerpt.span.clone()))
        });
        let renderer = Renderer::styled().term_width(f.width().unwrap_or(DEFAULT_TERM_WIDTH));
        let title = self.level.clone().primary_title(&self.headline);
        f.write_str(&renderer.render(&[Group::with_title(title).elements(snippets)]))?;
        if let Some(help) = &self.help {
            let help = Group::with_title(Level::HELP.secondary_title(help));
            write!(f, "\n{}", renderer.render(&[help]))?;
        }
        Ok(())
    }
}
