//! The parser's errors: their real causes, and how reading goes on after each.

use std::io::{Cursor, ErrorKind, Read};

use oxjsonld::JsonLdSyntaxError;
use oxttl::TurtleSyntaxError;

use super::context::Declared;
use super::feed::Break;
use super::json::Excess;
use super::quads::{QuadError, QuadParser};
use super::reader::{NOWHERE, TextReader};
use super::stand_in;
use crate::diagnostics::{Fault, ProblemKind};

const STATEMENT_LEFT_OUT: &str = "the rest of that statement was left out";
const CONFLICT_MARKERS: [&[u8]; 4] = [b"<<<<<<< ", b"||||||| ", b"=======", b">>>>>>> "];

impl<R: Read> TextReader<R> {
    pub(super) fn recover(&mut self, error: QuadError) {
        match error {
            QuadError::JsonLd(error) => self.json_error(&error),
            QuadError::Turtle(error) => self.turtle_error(&error),
            QuadError::Io(error) => self.broken_off(error.kind() == ErrorKind::OutOfMemory),
        }
    }

    /// The parser would repeat this error for ever, so it is the last.
    fn broken_off(&mut self, is_token_too_long: bool) {
        self.is_done = true;
        let mut tape = self.tape.lock();
        let (at, depth) = (tape.range().end, self.parser.options.limits.json_depth);
        match tape.feed.broken.take().filter(|_| !is_token_too_long) {
            Some(Break::Io(error)) => self.faults.end_with(Fault { at, error: error.into() }),
            Some(Break::NotUtf16) => self.faults.give_up(Fault::new(
                ProblemKind::Encoding,
                at,
                "these bytes are not UTF-16",
                "save the file again, as UTF-8",
            )),
            Some(Break::Json(Excess::Limit)) => self.faults.give_up(Fault::limit(
                at,
                format!("the JSON nests deeper than the limit of {depth} levels, or holds much of its content at great depth"),
            )),
            Some(Break::Json(Excess::Stack)) => {
                self.faults.give_up(out_of_stack(at, "the JSON nests too deep, or its context has too many terms,"));
            }
            Some(Break::DeepTripleTerm) => self.faults.give_up(out_of_stack(at, "triple terms nest too deep")),
            None => {
                let message =
                    "a string, IRI or comment that reaches this place is longer than the limit of 16 MiB";
                let help = "a closing quote or \">\" is probably missing; a value that is really so long can be read from RDF/XML";
                self.faults.give_up(Fault::new(ProblemKind::Limit, at, message, help));
            }
        }
    }

    fn json_error(&mut self, error: &JsonLdSyntaxError) {
        let text = error.to_string();
        self.progress.faulty_until = Some(0);
        if error.code().is_some_and(|code| self.contexts.is_cause_of(code)) {
            // Without its context, the document would seem to say nearly nothing.
            let fault = match self.contexts.missing() {
                Some(iri) => missing_context(iri),
                None => self.syntax_fault(&text, NOWHERE),
            };
            self.faults.end_with(fault);
            self.is_done = true;
        } else if let Some(range) = error.location() {
            // Broken JSON has no place at which to begin again. Its error puts the place before the cause.
            let cause = text.split_once(": ").map_or(text.as_str(), |(_, cause)| cause);
            self.faults.give_up(self.syntax_fault(cause, range.start.offset));
            self.is_done = true;
        } else {
            self.faults.recover(self.syntax_fault(&text, NOWHERE), "that part was left out");
        }
    }

    fn turtle_error(&mut self, error: &TurtleSyntaxError) {
        let at = self.progress.start + error.location().start.offset.saturating_sub(self.progress.directives);
        if let Some(quote) = self.unclosed_quote(at) {
            let message =
                format!("this is not valid {}: a string is not closed on its line", self.format.title());
            let help = "add its closing quote, or write a quote inside it as \\\"";
            self.faults.recover(Fault::new(ProblemKind::Syntax, quote, message, help), STATEMENT_LEFT_OUT);
            let line_end = self.line_end(quote);
            self.progress.faulty_until = Some(line_end);
            self.begin_again(line_end);
        } else if self.progress.faulty_until.is_none_or(|end| at > end) {
            // One mistake often trips the parser several times on its line, and only the first counts.
            self.progress.faulty_until = Some(self.line_end(at));
            self.faults.recover(self.syntax_fault(error.message(), at), STATEMENT_LEFT_OUT);
        }
    }

    fn line_end(&self, offset: u64) -> u64 {
        let tape = self.tape.lock();
        let offset = offset.max(tape.range().start);
        let (_, rest) = tape.split_at(offset);
        offset + memchr::memchr(b'\n', rest).unwrap_or(rest.len()) as u64
    }

    /// The lenient parser lets a string run on over line ends, so one without its closing quote
    /// ends at the next string's beginning. This finds the opening quote, given the place just
    /// after that, or the place of a string that runs on to the end of the input.
    fn unclosed_quote(&self, at: u64) -> Option<u64> {
        let tape = self.tape.lock();
        let (before, after) = tape.split_at(at);
        let opening = match before.trim_ascii_end().strip_suffix(b"\"") {
            Some(inside) if !self.parser.options.is_strict => start_of_string_over_lines(inside)?,
            _ if is_string_to_the_end(after) => before.len(),
            _ => return None,
        };
        Some(tape.range().start + opening as u64).filter(|&offset| offset >= self.progress.start)
    }

    /// Reads on from this offset with a new parser. The old one would take all later text for
    /// strings, and all strings for text.
    fn begin_again(&mut self, offset: u64) {
        let directives = Declared::of(&self.quads).directives();
        self.progress.all_directives += directives.len() as u64;
        if self.progress.all_directives > self.parser.options.limits.expansion_allowed(offset) {
            self.is_done = true;
            self.faults.give_up(Fault::limit(offset, "too many strings are not closed to read on past each"));
            return;
        }
        self.tape.lock().rewind(offset);
        self.begin_at(offset, directives);
    }

    /// Begins a new parser, which reads the directives and then the tape, whose next byte has this offset.
    pub(super) fn begin_at(&mut self, offset: u64, directives: String) {
        self.progress.start = offset;
        self.progress.directives = directives.len() as u64;
        let bytes = Cursor::new(directives).chain(self.tape.share());
        self.quads =
            QuadParser::new(self.format, self.parser.options.is_strict, self.contexts.clone(), bytes);
    }

    fn syntax_fault(&self, cause: &str, at: u64) -> Fault {
        let is_placed = at != NOWHERE;
        if is_placed && self.is_on_conflict_marker(at) {
            let help = "resolve the conflict, and remove its marker lines";
            return Fault::new(ProblemKind::Syntax, at, "this line marks an unresolved git conflict", help);
        }
        let help = if is_placed && self.is_near_other_encoding(at) {
            "this format is always UTF-8: convert the file, probably from windows-1252"
        } else {
            "correct it, or name the right format"
        };
        let message = format!("this is not valid {}: {}", self.format.title(), stand_in::hidden(cause));
        Fault::new(ProblemKind::Syntax, at, message, help)
    }

    fn is_on_conflict_marker(&self, at: u64) -> bool {
        let tape = self.tape.lock();
        let line = tape.line_and_rest(at);
        CONFLICT_MARKERS.iter().any(|marker| line.starts_with(marker))
    }

    /// Whether the line has bytes that are not UTF-8. A character that the window cuts in two is none.
    fn is_near_other_encoding(&self, at: u64) -> bool {
        let tape = self.tape.lock();
        let rest = tape.line_and_rest(at);
        let line = rest.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
        str::from_utf8(line).is_err_and(|error| error.error_len().is_some())
    }
}

fn out_of_stack(at: u64, cause: &str) -> Fault {
    let help = "if you trust this input, read it on a thread with a stack of 1 GiB";
    Fault::new(ProblemKind::Limit, at, format!("{cause} for the stack of this thread"), help)
}

fn missing_context(iri: &str) -> Fault {
    let message = format!("the document needs the JSON-LD context <{iri}>, and those are never fetched");
    Fault::new(ProblemKind::MissingContext, NOWHERE, message, "download the context, and supply it")
}

/// Whether the byte at this index is a quote that no backslash escapes.
fn is_quote(text: &[u8], index: usize) -> bool {
    let backslashes = || text[..index].iter().rev().take_while(|&&byte| byte == b'\\').count();
    text[index] == b'"' && backslashes() % 2 == 0
}

/// Where the string that is open at the end of the text begins, if it is a short one with a line end in it.
fn start_of_string_over_lines(text: &[u8]) -> Option<usize> {
    let opening = (0..text.len()).rev().find(|&index| is_quote(text, index))?;
    let is_long = text[..opening].ends_with(b"\"\"");
    (text[opening..].contains(&b'\n') && !is_long).then_some(opening)
}

/// Whether the text begins a short string that passes a line end and is never closed.
fn is_string_to_the_end(text: &[u8]) -> bool {
    let is_short = text.starts_with(b"\"") && !text.starts_with(b"\"\"");
    is_short && !(1..text.len()).any(|index| is_quote(text, index)) && text.contains(&b'\n')
}
