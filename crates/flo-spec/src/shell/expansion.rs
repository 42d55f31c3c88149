//! The part of the lexer that reads quotes, escapes and expansions within a word.

use super::lexer::{Lexer, Word, is_name_byte};
use super::slot::{Context, HOLE, Lead, Position, Unquotable};

impl Lexer<'_> {
    /// Reads a hole, quotation, escape or expansion, if one starts here.
    pub(super) fn quoting_or_expansion(&mut self, word: &mut Word, context: Context) -> bool {
        let in_double_quotes = !matches!(context, Context::Bare(_));
        let takes_single_quotes =
            matches!(context, Context::Bare(_) | Context::QuotedExpansion { is_pattern: true });
        match self.peek() {
            Some(HOLE) => {
                word.is_expanded = true;
                self.hole(self.at, context, Lead::None);
            }
            Some(b'\\' | b'$') if self.hole_with_lead(context) => word.is_expanded = true,
            Some(b'\\') => self.escape(word, in_double_quotes),
            Some(b'$') => self.dollar(word, in_double_quotes),
            Some(b'`') => {
                word.is_expanded = true;
                self.nested(|lexer| lexer.backticks(in_double_quotes));
            }
            Some(b'\'') if takes_single_quotes => self.single_quotes(word),
            Some(b'"') => self.nested(|lexer| lexer.double_quotes(word)),
            _ => return false,
        }
        true
    }

    /// Reads a backslash, a `$` or a `$name`, if a hole follows it directly.
    pub(super) fn hole_with_lead(&mut self, context: Context) -> bool {
        let start = self.at;
        let (length, lead) = match self.rest() {
            [b'\\', HOLE, ..] => (1, Lead::Backslash),
            [b'$', rest @ ..] if !rest.first().is_some_and(u8::is_ascii_digit) => {
                let length = rest.iter().take_while(|&&byte| is_name_byte(byte)).count();
                if rest.get(length) != Some(&HOLE) {
                    return false;
                }
                (1 + length, Lead::Dollar(self.code[start + 1..][..length].to_owned()))
            }
            _ => return false,
        };
        self.at += length;
        self.hole(start, context, lead);
        true
    }

    fn escape(&mut self, word: &mut Word, in_double_quotes: bool) {
        self.at += 1;
        if self.eat("\n") {
            return;
        }
        word.is_quoted = true;
        if in_double_quotes && !matches!(self.peek(), Some(b'$' | b'`' | b'"' | b'\\')) {
            word.text.push('\\');
        }
        self.literal(word);
    }

    fn single_quotes(&mut self, word: &mut Word) {
        self.at += 1;
        let end =
            memchr::memchr(b'\'', self.rest()).map_or(self.code.len(), |length| self.at + length);
        word.is_quoted = true;
        word.text.push_str(&self.code[self.at..end]);
        self.opaque_until(end, Context::SingleQuotes);
        self.eat("'");
    }

    fn double_quotes(&mut self, word: &mut Word) {
        self.at += 1;
        word.is_quoted = true;
        while self.peek().is_some() && !self.eat("\"") {
            if !self.quoting_or_expansion(word, Context::DoubleQuotes) {
                self.literal(word);
            }
        }
    }

    fn dollar(&mut self, word: &mut Word, in_double_quotes: bool) {
        self.at += 1;
        if self.eat("(") {
            self.parentheses();
        } else if self.eat("{") {
            self.nested(|lexer| lexer.parameter(in_double_quotes));
        } else if !in_double_quotes && self.eat("'") {
            self.dollar_quotes();
        } else if self.peek().is_some_and(|byte| is_name_byte(byte) || b"@*#?-$!".contains(&byte)) {
            self.literal(&mut Word::default());
        } else {
            return word.text.push('$');
        }
        word.is_expanded = true;
    }

    /// `$'…'`, in which bash reads escapes and older versions of dash do not.
    fn dollar_quotes(&mut self) {
        let context = Context::Unquotable(Unquotable::DollarQuotes);
        while let Some(byte) = self.peek() {
            match byte {
                b'\'' => return self.at += 1,
                HOLE => self.hole(self.at, context, Lead::None),
                b'\\' if self.hole_with_lead(context) => {}
                b'\\' => self.at = self.code.len().min(self.at + 2),
                _ => self.at += 1,
            }
        }
    }

    /// Reads on from just after a `${`.
    fn parameter(&mut self, in_double_quotes: bool) {
        let first_slot = self.found.slots.len();
        self.at +=
            usize::from(matches!(self.peek(), Some(b'#' | b'!' | b'@' | b'*' | b'?' | b'$')));
        self.at += self.rest().iter().take_while(|&&byte| is_name_byte(byte)).count();
        let (is_pattern, unquotable) = match self.rest() {
            [b':', b'-' | b'=' | b'+' | b'?', ..] | [b'-' | b'=' | b'+' | b'?', ..] => {
                (false, None)
            }
            [b':' | b'[', ..] => (false, Some(Unquotable::Arithmetic)),
            [HOLE, ..] => (false, Some(Unquotable::VariableName)),
            _ => (true, None),
        };
        let mut context = if in_double_quotes {
            Context::QuotedExpansion { is_pattern }
        } else {
            Context::Bare(Position { is_syntax: is_pattern, ..Position::default() })
        };
        let mut word = Word::default();
        while self.peek().is_some() && !self.eat("}") {
            if !self.quoting_or_expansion(&mut word, context) {
                if self.peek() == Some(b'\'') {
                    context = Context::Unquotable(Unquotable::AmbiguousQuotes);
                }
                self.literal(&mut word);
            }
        }
        if let Some(place) = unquotable {
            self.refuse_slots_from(first_slot, place);
        }
    }

    /// Reads on from between two `(`, if they close together and so are not two subshells.
    pub(super) fn arithmetic(&mut self) -> bool {
        let mut open = 0_usize;
        let inner_end = self.rest().iter().position(|byte| {
            open = open + usize::from(*byte == b'(') - usize::from(*byte == b')');
            open == 0
        });
        let end = match inner_end {
            Some(end) if self.rest().get(end + 1) == Some(&b')') => self.at + end + 2,
            Some(_) => return false,
            None => self.code.len(),
        };
        self.opaque_until(end, Context::Unquotable(Unquotable::Arithmetic));
        true
    }

    /// The shell takes one level of escapes off the text in backticks, and then reads it afresh.
    fn backticks(&mut self, in_double_quotes: bool) {
        self.at += 1;
        let mut inner = String::new();
        // Where in `inner` a backslash was taken off.
        let mut removed = Vec::new();
        let start = self.at;
        while let Some(character) = self.code[self.at..].chars().next() {
            self.at += character.len_utf8();
            match (character, self.peek()) {
                ('`', _) => break,
                ('\\', Some(next))
                    if b"$`\\".contains(&next) || in_double_quotes && next == b'"' =>
                {
                    removed.push(inner.len());
                    inner.push(char::from(next));
                    self.at += 1;
                }
                _ => inner.push(character),
            }
        }
        let first_slot = self.found.slots.len();
        Lexer::new(&inner, self.data, self.found, self.depth).commands(false);
        let outer = |offset| start + offset + removed.partition_point(|&escape| escape < offset);
        for slot in &mut self.found.slots[first_slot..] {
            slot.span = outer(slot.span.start)..outer(slot.span.end);
            slot.backticks.push(in_double_quotes);
        }
    }
}
