//! The parser's errors: their real causes, and how reading goes on after each.

use std::io::{ErrorKind, Read};

use oxrdfio::{RdfFormat, RdfParseError, RdfSyntaxError};

use super::tape::Break;
use super::{NOWHERE, TextTriples, json, quads, stand_in};
use crate::diagnostics::{Fault, ProblemKind};

const STATEMENT_LEFT_OUT: &str = "the rest of that statement was left out";
const CONFLICT_MARKERS: [&[u8]; 4] = [b"<<<<<<< ", b"||||||| ", b"=======", b">>>>>>> "];

#[derive(Debug, Default)]
pub(super) struct Progress {
    /// Where in the input the parser began.
    start: u64,
    /// How many bytes of our own directives it read before that, and all parsers together did.
    directives: u64,
    all_directives: u64,
    /// The offset of the end of the line that had the last error.
    faulty_until: Option<u64>,
}

impl Progress {
    pub fn has_failed(&self) -> bool {
        self.faulty_until.is_some()
    }
}

impl<R: Read> TextTriples<R> {
    pub(super) fn recover(&mut self, error: RdfParseError) {
        match error {
            RdfParseError::Syntax(error) if self.syntax == json::FORMAT => self.json_error(&error),
            RdfParseError::Syntax(error) => self.turtle_error(&error),
            RdfParseError::Io(error) => self.broken_off(error.kind() == ErrorKind::OutOfMemory),
        }
    }

    /// The parser would repeat this error for ever, so it is the last.
    fn broken_off(&mut self, is_token_too_long: bool) {
        self.is_done = true;
        let mut tape = self.tape.lock();
        let (at, depth) = (tape.range().end, self.options.limits.json_depth);
        match tape.broken.take().filter(|_| !is_token_too_long) {
            Some(Break::Io(error)) => self.faults.end_with(Fault { at, error: error.into() }),
            Some(Break::NotUtf16) => self.faults.give_up(Fault::new(
                ProblemKind::Encoding,
                at,
                "these bytes are not UTF-16",
                "save the file again, as UTF-8",
            )),
            Some(Break::TooDeep) => self.faults.give_up(Fault::limit(
                at,
                format!("the JSON nests deeper than the limit of {depth} levels, or holds much of its content at great depth"),
            )),
            None => {
                let message =
                    "a string, IRI or comment that reaches this place is longer than the limit of 16 MiB";
                let help = "a closing quote or \">\" is probably missing; a value that is really so long can be read from RDF/XML";
                self.faults.give_up(Fault::new(ProblemKind::Limit, at, message, help));
            }
        }
    }

    fn json_error(&mut self, error: &RdfSyntaxError) {
        let text = error.to_string();
        self.progress.faulty_until = Some(0);
        if let Some(at) = text.find(json::MISSING) {
            let help = "download the context, and supply it";
            self.faults.end_with(Fault::new(ProblemKind::MissingContext, NOWHERE, &text[at..], help));
            self.is_done = true;
        } else if text.contains("remote context") || text.contains("Remote context") {
            // Without its context, the document would seem to say nearly nothing.
            self.faults.end_with(self.syntax_fault(&text, NOWHERE));
            self.is_done = true;
        } else if let Some(range) = error.location() {
            // Broken JSON has no place at which to begin again.
            self.faults.give_up(self.syntax_fault(&text, range.start.offset));
            self.is_done = true;
        } else {
            self.faults.recover(self.syntax_fault(&text, NOWHERE), "that part was left out");
        }
    }

    fn turtle_error(&mut self, error: &RdfSyntaxError) {
        let Progress { start, directives, .. } = self.progress;
        let at =
            error.location().map_or(start, |range| start + range.start.offset.saturating_sub(directives));
        if let Some(quote) = self.unclosed_quote(at) {
            let message =
                format!("this is not valid {}: a string is not closed on its line", self.syntax.name());
            let help = "add its closing quote, or write a quote inside it as \\\"";
            self.faults.recover(Fault::new(ProblemKind::Syntax, quote, message, help), STATEMENT_LEFT_OUT);
            let line_end = self.line_end(quote);
            self.progress.faulty_until = Some(line_end);
            return self.begin_again(line_end);
        }
        // One mistake often trips the parser several times on its line.
        if self.progress.faulty_until.is_none_or(|end| at > end) {
            self.progress.faulty_until = Some(self.line_end(at));
            self.faults.recover(self.syntax_fault(&error.to_string(), at), STATEMENT_LEFT_OUT);
        }
    }

    fn line_end(&self, offset: u64) -> u64 {
        let tape = self.tape.lock();
        let (offset, rest) = (offset.max(tape.range().start), tape.split_at(offset).1);
        offset + memchr::memchr(b'\n', rest).unwrap_or(rest.len()) as u64
    }

    /// The lenient parser lets a string run on over line ends, so one without its closing quote
    /// ends at the next string's beginning. This finds the opening quote, given the place just
    /// after that, or the place of a string that runs on to the end of the input.
    fn unclosed_quote(&self, at: u64) -> Option<u64> {
        let tape = self.tape.lock();
        let (before, after) = tape.split_at(at);
        let is_quote = |text: &[u8], place: usize| {
            text[place] == b'"' && text[..place].iter().rev().take_while(|&&b| b == b'\\').count() % 2 == 0
        };
        let opening = match before.trim_ascii_end().strip_suffix(b"\"") {
            Some(inside) if !self.options.is_strict => {
                let opening = (0..inside.len()).rev().find(|&place| is_quote(inside, place))?;
                let is_long = inside[..opening].ends_with(b"\"\"");
                (inside[opening..].contains(&b'\n') && !is_long).then_some(opening)?
            }
            _ if after.starts_with(b"\"") && !after.starts_with(b"\"\"") => {
                let is_closed = (1..after.len()).any(|place| is_quote(after, place));
                (!is_closed && after.contains(&b'\n')).then_some(before.len())?
            }
            _ => return None,
        };
        Some(tape.range().start + opening as u64).filter(|&offset| offset >= self.progress.start)
    }

    /// Reads on from this offset with a new parser. The old one would take all later text for
    /// strings, and all strings for text.
    fn begin_again(&mut self, offset: u64) {
        let mut directives = String::new();
        if matches!(self.syntax, RdfFormat::Turtle | RdfFormat::TriG) {
            directives = format!("BASE <{}>", self.quads.base_iri().unwrap_or(&stand_in::BASE));
            for (name, namespace) in self.quads.prefixes() {
                directives.extend(["PREFIX ", name, ":<", namespace, ">"]);
            }
        }
        self.progress.all_directives += directives.len() as u64;
        if self.progress.all_directives > self.options.limits.expansion_allowed(offset) {
            self.is_done = true;
            return self
                .faults
                .give_up(Fault::limit(offset, "too many strings are not closed to read on past each"));
        }
        (self.progress.start, self.progress.directives) = (offset, directives.len() as u64);
        self.tape.lock().rewind(offset);
        self.quads = quads(&self.options, self.syntax, directives, self.tape.share());
    }

    fn syntax_fault(&self, text: &str, at: u64) -> Fault {
        if at != NOWHERE && self.is_on_conflict_marker(at) {
            let help = "resolve the conflict, and remove its marker lines";
            return Fault::new(ProblemKind::Syntax, at, "this line marks an unresolved git conflict", help);
        }
        let cause = text
            .strip_prefix("Parser error ")
            .and_then(|rest| rest.split_once(": "))
            .map_or(text, |(_, cause)| cause);
        let help = if cause.contains("UTF-8") {
            "this format is always UTF-8: convert the file, probably from windows-1252"
        } else {
            "correct it, or name the right format"
        };
        let cause = stand_in::hidden(cause);
        Fault::new(
            ProblemKind::Syntax,
            at,
            format!("this is not valid {}: {cause}", self.syntax.name()),
            help,
        )
    }

    fn is_on_conflict_marker(&self, at: u64) -> bool {
        let tape = self.tape.lock();
        let line_start = memchr::memrchr(b'\n', tape.split_at(at).0).map_or(0, |end| end + 1);
        let line = tape.split_at(tape.range().start + line_start as u64).1;
        CONFLICT_MARKERS.iter().any(|marker| line.starts_with(marker))
    }
}
