//! Reads the commands, words and here-documents of shell code. `expansion` reads what starts with a
//! quote, a `$` or a backtick.
//!
//! It refuses nothing: whatever is left open ends with the code, and the shell will say so.

use super::slot::{Context, HOLE, Lead, Position, Slot, Unquotable};
use crate::limits;
use crate::typography::Lookalike;

/// The words after which a command still has to start.
const OPENERS: [&str; 10] =
    ["!", "{", "do", "elif", "else", "if", "then", "time", "until", "while"];

#[derive(Debug, Default)]
pub(super) struct Findings {
    /// One for each hole, in order.
    pub(super) slots: Vec<Slot>,
    /// The first character outside quotes that was probably meant as syntax.
    pub(super) lookalike: Option<Lookalike>,
    /// The literal words, if they were asked for.
    words: Option<Vec<String>>,
}

/// Reads `code`, whose holes stand for `data`.
pub(super) fn scan(code: &str, data: &[&str]) -> Findings {
    let mut found = Findings::default();
    Lexer::new(code, data, &mut found, 0).commands(false);
    found
}

pub(super) fn words(code: &str) -> Vec<String> {
    let mut found = Findings { words: Some(Vec::new()), ..Findings::default() };
    Lexer::new(code, &[], &mut found, 0).commands(false);
    found.words.unwrap_or_default()
}

#[derive(Debug, Default)]
pub(super) struct Word {
    /// Without quotes and expansions.
    pub(super) text: String,
    pub(super) is_quoted: bool,
    pub(super) is_expanded: bool,
}

/// What the operator before a word makes of it.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Argument,
    Source,
    Target,
    Delimiter { strips_tabs: bool },
}

struct HereDocument {
    delimiter: String,
    strips_tabs: bool,
    is_expanded: bool,
}

pub(super) struct Lexer<'a> {
    pub(super) code: &'a str,
    pub(super) at: usize,
    pub(super) data: &'a [&'a str],
    pub(super) found: &'a mut Findings,
    pub(super) depth: usize,
    /// Those whose text starts after the present line.
    here_documents: Vec<HereDocument>,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(
        code: &'a str,
        data: &'a [&str],
        found: &'a mut Findings,
        depth: usize,
    ) -> Self {
        Self { code, at: 0, data, found, depth, here_documents: Vec::new() }
    }

    /// Reads to the end of the code, or past the `)` that closes the present parentheses.
    pub(super) fn commands(&mut self, in_parentheses: bool) {
        let (mut starts_command, mut role) = (true, Role::Argument);
        // Within `case`, a `)` ends a pattern.
        let mut open_cases = 0_usize;
        let mut word = Word::default();
        while let Some(byte) = self.peek() {
            if let Some(redirection) = self.redirection() {
                role = redirection;
                continue;
            }
            match byte {
                b' ' | b'\t' => self.at += 1,
                b'\\' if self.eat("\\\n") => {}
                b'#' => self.opaque_until(self.line_end(), Context::Comment),
                b'\n' | b';' | b'&' | b'|' | b'(' | b')' => {
                    self.at += 1;
                    match byte {
                        b'\n' => self.here_document_texts(),
                        b'(' => self.parentheses(),
                        b')' if in_parentheses && open_cases == 0 => return,
                        _ => {}
                    }
                    (starts_command, role) = (true, Role::Argument);
                }
                _ => {
                    let (start, first_slot) = (self.at, self.found.slots.len());
                    self.word(&mut word, starts_command && role == Role::Argument);
                    let written = &self.code[start..self.at];
                    if self.is_at_redirection() && written.bytes().all(|byte| byte.is_ascii_digit())
                    {
                        continue;
                    }
                    if starts_command && role == Role::Argument {
                        match written {
                            "case" => open_cases += 1,
                            "esac" => open_cases = open_cases.saturating_sub(1),
                            _ => {}
                        }
                        starts_command = OPENERS.contains(&written) || is_assignment(written);
                    }
                    self.use_word(&word, role, first_slot);
                    role = Role::Argument;
                }
            }
        }
    }

    /// Reads on from just after a `(`.
    pub(super) fn parentheses(&mut self) {
        if self.peek() == Some(b'(') && self.arithmetic() {
            return;
        }
        self.nested(|lexer| lexer.commands(true));
    }

    fn redirection(&mut self) -> Option<Role> {
        const OPERATORS: [(&str, Role); 10] = [
            ("<<<", Role::Source),
            ("<<-", Role::Delimiter { strips_tabs: true }),
            ("<<", Role::Delimiter { strips_tabs: false }),
            ("<&", Role::Target),
            ("<>", Role::Target),
            ("<", Role::Source),
            (">>", Role::Target),
            (">&", Role::Target),
            (">|", Role::Target),
            (">", Role::Target),
        ];
        if !self.is_at_redirection() {
            return None;
        }
        OPERATORS.into_iter().find(|(operator, _)| self.eat(operator)).map(|(_, role)| role)
    }

    fn word(&mut self, word: &mut Word, starts_command: bool) {
        word.text.clear();
        (word.is_quoted, word.is_expanded) = (false, false);
        let mut position = Position { starts_command, ..Position::default() };
        while let Some(character) = self.code[self.at..].chars().next() {
            if matches!(character, ' ' | '\t' | '\n' | ';' | '&' | '|' | '(' | ')' | '<' | '>') {
                break;
            }
            if self.quoting_or_expansion(word, Context::Bare(position)) {
                continue;
            }
            match character {
                '{' => position.after_brace = true,
                '~' => position.is_syntax = word.text.is_empty(),
                '/' => (position.starts_command, position.is_syntax) = (false, false),
                '=' => position.starts_command = false,
                _ if character.is_ascii() => {}
                _ => self.note_lookalike(character, word),
            }
            self.literal(word);
        }
    }

    fn note_lookalike(&mut self, character: char, word: &Word) {
        let rest = &self.code[self.at + character.len_utf8()..];
        let lookalike = Lookalike::of(character).filter(|lookalike| match lookalike {
            Lookalike::Quote('’') => !word.text.ends_with(char::is_alphanumeric),
            Lookalike::Dash(_) => word.text.is_empty() && rest.starts_with(char::is_alphabetic),
            _ => true,
        });
        self.found.lookalike = self.found.lookalike.or(lookalike);
    }

    fn use_word(&mut self, word: &Word, role: Role, first_slot: usize) {
        match (role, &mut self.found.words) {
            (Role::Delimiter { strips_tabs }, _) => {
                self.refuse_slots_from(first_slot, Unquotable::Delimiter);
                let (delimiter, is_expanded) = (word.text.clone(), !word.is_quoted);
                self.here_documents.push(HereDocument { delimiter, strips_tabs, is_expanded });
            }
            (Role::Argument | Role::Source, Some(words)) if !word.is_expanded => {
                words.push(word.text.clone());
            }
            _ => {}
        }
    }

    fn here_document_texts(&mut self) {
        for document in std::mem::take(&mut self.here_documents) {
            let place = Unquotable::HereDocument { is_expanded: document.is_expanded };
            let mut is_continued = false;
            while self.peek().is_some() {
                let (mut line, first_slot) =
                    (&self.code[self.at..self.line_end()], self.found.slots.len());
                if document.strips_tabs {
                    line = line.trim_start_matches('\t');
                }
                self.opaque_until(self.line_end(), Context::Unquotable(place));
                self.eat("\n");
                if line == document.delimiter && !is_continued {
                    break;
                }
                if self.found.slots.len() > first_slot
                    && self.filled(line, first_slot) == document.delimiter
                {
                    self.refuse_slots_from(first_slot, Unquotable::Delimiter);
                }
                let backslashes = line.len() - line.trim_end_matches('\\').len();
                is_continued = document.is_expanded && backslashes % 2 == 1;
            }
        }
    }

    /// `line` with the data in its holes.
    fn filled(&self, line: &str, first_slot: usize) -> String {
        let data = self.data.iter().skip(first_slot).copied();
        let mut pieces = line.split(char::from(HOLE));
        let first = pieces.next().into_iter();
        first.chain(data.zip(pieces).flat_map(<[_; 2]>::from)).collect()
    }

    /// Passes over text in which only the holes matter, and the leads if the shell expands it.
    pub(super) fn opaque_until(&mut self, end: usize, context: Context) {
        let is_expanded = matches!(
            context,
            Context::Unquotable(
                Unquotable::HereDocument { is_expanded: true } | Unquotable::Arithmetic
            )
        );
        while self.at < end {
            match self.peek() {
                Some(HOLE) => self.hole(self.at, context, Lead::None),
                Some(b'\\' | b'$') if is_expanded && self.hole_with_lead(context) => {}
                Some(b'\\') if is_expanded => self.at = end.min(self.at + 2),
                _ => self.at += 1,
            }
        }
    }

    /// Notes the hole at the present position, whose lead starts at `start`.
    pub(super) fn hole(&mut self, start: usize, mut context: Context, lead: Lead) {
        self.at += 1;
        if let Context::Bare(position) = &mut context {
            position.before_redirection = self.is_at_redirection();
        }
        self.found.slots.push(Slot { span: start..self.at, context, lead, backticks: Vec::new() });
    }

    pub(super) fn refuse_slots_from(&mut self, first: usize, place: Unquotable) {
        for slot in &mut self.found.slots[first..] {
            slot.context = Context::Unquotable(place);
        }
    }

    /// Calls `read` one level deeper, or gives up on the rest of the code.
    pub(super) fn nested(&mut self, read: impl FnOnce(&mut Self)) {
        if self.depth >= limits::NESTING {
            return self
                .opaque_until(self.code.len(), Context::Unquotable(Unquotable::DeepNesting));
        }
        self.depth += 1;
        read(self);
        self.depth -= 1;
    }

    /// Moves one character into `word`.
    pub(super) fn literal(&mut self, word: &mut Word) {
        if let Some(character) = self.code[self.at..].chars().next() {
            word.text.push(character);
            self.at += character.len_utf8();
        }
    }

    pub(super) fn peek(&self) -> Option<u8> {
        self.rest().first().copied()
    }

    pub(super) fn rest(&self) -> &'a [u8] {
        &self.code.as_bytes()[self.at..]
    }

    pub(super) fn eat(&mut self, text: &str) -> bool {
        let is_there = self.rest().starts_with(text.as_bytes());
        self.at += if is_there { text.len() } else { 0 };
        is_there
    }

    fn is_at_redirection(&self) -> bool {
        matches!(self.peek(), Some(b'<' | b'>'))
    }

    fn line_end(&self) -> usize {
        memchr::memchr(b'\n', self.rest()).map_or(self.code.len(), |length| self.at + length)
    }
}

pub(super) fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

fn is_assignment(word: &str) -> bool {
    word.split_once('=').is_some_and(|(name, _)| !name.is_empty() && name.bytes().all(is_name_byte))
}
