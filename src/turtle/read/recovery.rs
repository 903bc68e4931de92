//! After a slip: what really caused it, and where the next statement begins.
//!
//! Both go by how people write. A short string and an IRI end on their line. A statement ends with a dot, and
//! begins on a line that is indented no more than that of the statement before it. Where only one of those two
//! signs shows, the statement is tried, and unless it comes as far as an object, it counts as part of the broken one.

use super::lexer::{Bracket, Kind, Lexer, Token, line_end};
use super::machine::{Machine, Observer, Pause, Reading};
use super::problems::{Slip, is_long_string};
use super::state::{Next, Notation, State};
use super::window::{Window, boundary};
use crate::diagnostics::{Fault, Faults, ProblemKind};
use crate::model::chars::is_space;
use crate::parse::{GraphChoice, Graphs};
use crate::xml::conflict;

/// So far a line is looked at, for a file may be one line.
const NEAR: usize = 1024;

/// Which side of a git conflict is being read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Conflict {
    First,
    /// It is left out.
    Other,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Search {
    /// That of the broken statement.
    indent: usize,
    /// The next statement begins after this offset of the input.
    floor: u64,
    is_after_dot: bool,
    /// How many tokens have been passed.
    passed: usize,
}

impl State {
    /// Takes the broken statement back, and prepares to find the next. Reports the slip, unless it is of one that has been.
    ///
    /// `blamed` is the furthest offset that any slip has had. No text before it is tried again, so the time stays linear.
    pub fn recover(&mut self, slip: Slip, window: &Window, blamed: &mut Option<u64>, faults: &mut Faults) {
        let (text, start) = (window.text.as_str(), self.statement.at);
        let line = line_start(text, slip.at);
        let marker = marker(text, line).filter(|_| line >= start);
        let tried = self.search.take();
        let indent = tried.map_or_else(|| indentation(text, start), |search| search.indent);
        let resumption = slip.resumption;
        // The rest of a statement has a verb and an object, and then punctuation.
        let has_third_term = (self.frame.next == Next::Object || !self.outer.is_empty())
            && !text[slip.at..].starts_with([';', ',', '.', ']', ')', '|', '~']);
        let is_own = tried.is_none() || has_third_term || self.batch.triples.len() > self.statement.triples;
        let slip = if resumption.is_some() { slip } else { self.cause(slip, text, indent) };
        let at = window.offset(if marker.is_some() { line } else { slip.at });

        let is_new = blamed.is_none_or(|earlier| at > earlier) || resumption.is_some();
        let floor = window.offset(start).max(blamed.unwrap_or(0));
        *blamed = Some(at.max(blamed.unwrap_or(0)));
        self.abandon();
        if let Some(resumption) = resumption {
            self.at = resumption;
        } else {
            let floor = if marker.is_some() { floor.max(at) } else { floor };
            self.search = Some(Search { indent, floor, is_after_dot: true, passed: 0 });
            (self.at, self.frame.next) = (start, Next::Recovery);
        }

        let message = match (marker, slip.kind) {
            (Some(marker), _) if marker != '<' && self.context.conflict.is_some() => return,
            (Some(_), _) => {
                let fault = Fault::new(ProblemKind::Syntax, at, conflict::MESSAGE, conflict::HELP);
                return faults.recover(fault, "only the whole statements of its first side were read");
            }
            _ if !(is_new && is_own) => return,
            (_, ProblemKind::Syntax) => {
                format!("this is not valid {}: {}", self.settings.title(), slip.message)
            }
            _ => slip.message,
        };
        faults.recover(Fault::new(slip.kind, at, message, slip.help), "that statement was left out");
    }

    /// The grammar notices a missing quote or dot only later. This looks back for one.
    fn cause(&self, slip: Slip, text: &str, indent: usize) -> Slip {
        let tokens = Lexer::new(text, self.statement.at).filter(|token| token.kind != Kind::Comment);
        let mut latest = [None; 4];
        for token in tokens.take_while(|token| token.start < slip.at) {
            latest = [latest[1], latest[2], latest[3], Some(token)];
        }
        for token in latest.into_iter().flatten() {
            match token.kind {
                Kind::String if line_end(text, token.start) < token.end.min(slip.at) => {
                    return Slip::unclosed_string(token.start);
                }
                Kind::LongString if ends_at_an_opening(text, token) => {
                    return Slip::unclosed_long_string(token.start);
                }
                Kind::IriRef if text[token.span()].contains(" ;") => return Slip::unclosed_iri(token.start),
                _ => {}
            }
        }
        let line = line_start(text, slip.at).max(self.statement.at);
        let after_long = latest.iter().flatten().rfind(|token| token.kind == Kind::LongString);
        let is_at_term = Lexer::new(text, slip.at).next().is_none_or(|token| can_begin_statement(token.kind));
        if slip.is_unexpected
            && (margin(text, slip.at).is_none() || !is_at_term)
            && has_open_quote(text, line.max(after_long.map_or(0, |token| token.end.min(slip.at))))
        {
            let help = "add the quote that is missing, or write a quote inside a string as \\\"";
            return Slip::new(slip.at, "the quotes of this line do not pair up", help);
        }
        let begins_statement = |at: usize| margin(text, at).is_some_and(|margin| margin <= indent);
        let is_after_object =
            slip.is_unexpected && self.frame.next == Next::Annotation && self.frame.bracket.is_none();
        match latest {
            _ if !is_after_object => slip,
            [.., Some(last)] if is_at_term && (begins_statement(slip.at) || slip.at == text.len()) => {
                Slip::new(last.end, "the statement has no \".\" at its end", "add the dot")
            }
            [_, Some(semicolon), Some(verb), _]
                if semicolon.kind == Kind::Semicolon && begins_statement(verb.start) =>
            {
                let message = "a new statement seems to follow this \";\"";
                Slip::new(semicolon.start, message, "end the statement with \".\" in its place")
            }
            [.., Some(last)] if is_at_term && margin(text, slip.at).is_some() => {
                Slip { at: last.end, ..slip }
            }
            _ => slip,
        }
    }
}

impl<O: Observer> Machine<'_, O> {
    /// Passes one token of a broken statement, unless the next statement begins with it.
    pub(super) fn skip_token(&mut self) -> Reading {
        let (text, start) = (self.lexer.text, self.lexer.at);
        let Some(mut search) = self.state.search.filter(|_| start < text.len()) else {
            return self.resume(None);
        };
        let is_past_floor = self.window.offset(start) > search.floor;
        let margin = margin(text, start);
        if let Some(marker) = marker(text, start) {
            let conflict = &mut self.state.context.conflict;
            *conflict = match (marker, *conflict) {
                ('<', _) | (_, None) if is_past_floor => return self.resume(None),
                ('<', _) => Some(Conflict::First),
                ('=' | '|', Some(_)) => Some(Conflict::Other),
                _ => None,
            };
            self.lexer.at = line_end(text, start);
            return Ok(());
        }

        let token = self.rough_token()?;
        let notation = self.state.settings.notation;
        if is_past_floor && self.state.context.conflict != Some(Conflict::Other) {
            let is_outdented = margin.is_some_and(|margin| margin <= search.indent);
            let ends_graph = token.kind == Kind::Close(Bracket::Graph) && self.state.context.graph.is_some();
            let (is_sure, is_likely) = if notation.is_line_based() {
                (margin.is_some(), false)
            } else if search.is_after_dot {
                (is_outdented || ends_graph, margin.is_some() || !has_open_quote(text, start))
            } else {
                // A bracket is more often an object, on a line of its own.
                let is_set_off = || {
                    text[..start]
                        .bytes()
                        .rev()
                        .take_while(|&byte| is_space(byte.into()))
                        .filter(|&byte| byte == b'\n')
                        .count()
                        > 1
                };
                (ends_graph, is_outdented && (!matches!(token.kind, Kind::Open(_)) || is_set_off()))
            };
            if is_sure || (is_likely && can_begin_statement(token.kind)) {
                self.lexer.at = start;
                return self.resume((!is_sure).then_some(search));
            }
        }
        if token.kind == Kind::Open(Bracket::Graph) && notation == Notation::TriG && search.passed <= 2 {
            // The name of this graph is what was broken.
            let is_wanted = self.state.settings.graphs == Graphs::All;
            self.state.context.graph =
                Some(if is_wanted { GraphChoice::Wanted } else { GraphChoice::Unwanted });
            return self.resume(None);
        }
        search.is_after_dot = token.kind == Kind::Dot
            || (token.kind == Kind::Unclosed && self.text(token).trim_end().ends_with('.'));
        search.passed += 1;
        self.state.search = Some(search);
        Ok(())
    }

    fn resume(&mut self, trial: Option<Search>) -> Reading {
        (self.state.frame.next, self.state.search) = (Next::Statement, trial);
        Ok(())
    }

    /// The next token, as far as its author can have meant it to reach.
    fn rough_token(&mut self) -> Reading<Token> {
        let text = self.lexer.text;
        let mut token = self.lexer.token_on_line();
        let is_long = is_long_string(self.text(token));
        let may_go_on =
            token.end == text.len() && !self.window.is_last && token.end - token.start <= self.value_size();
        if self.runs_past_its_line(token) {
            token = Token { kind: Kind::Unclosed, end: line_end(text, token.start), ..token };
        } else if may_go_on && token.kind == Kind::Unclosed {
            return Err(Pause::NeedsText);
        } else if is_long && (token.kind == Kind::Unclosed || ends_at_an_opening(text, token)) {
            token = Token { kind: Kind::Stray, end: token.start + 3, ..token };
        }
        self.lexer.at = token.end;
        Ok(token)
    }
}

fn can_begin_statement(kind: Kind) -> bool {
    use Bracket::{Collection, PropertyList, Reified};
    matches!(
        kind,
        Kind::IriRef
            | Kind::PrefixedName
            | Kind::Label
            | Kind::Word
            | Kind::AtWord
            | Kind::Open(PropertyList | Collection | Reified)
    )
}

/// Whether the last quotes of a long string look like the first of another: they follow a space, and text follows them.
fn ends_at_an_opening(text: &str, string: Token) -> bool {
    let can_follow = |token: Token| match token.kind {
        Kind::Open(bracket) => bracket == Bracket::Annotation,
        kind => matches!(
            kind,
            Kind::AtWord
                | Kind::Carets
                | Kind::Semicolon
                | Kind::Comma
                | Kind::Dot
                | Kind::Tilde
                | Kind::Close(_)
        ),
    };
    text[..string.end - 3].ends_with([' ', '\t'])
        && !Lexer::new(text, string.end).find(|token| token.kind != Kind::Comment).is_none_or(can_follow)
}

/// Whether a short string begins between here and the end of the line, and does not end there.
fn has_open_quote(text: &str, from: usize) -> bool {
    let near = &text[..boundary(text, from + NEAR)];
    let end = line_end(near, from);
    let is_open = |token: Token| {
        token.kind == Kind::Unclosed
            && near[token.span()].starts_with(['"', '\''])
            && !is_long_string(&near[token.span()])
    };
    (end < near.len() || near.len() == text.len()) && Lexer::new(&near[..end], from).any(is_open)
}

/// The character of git's conflict marker, if one begins a line here.
fn marker(text: &str, at: usize) -> Option<char> {
    let line = (margin(text, at) == Some(0) && text[at..].starts_with(['<', '|', '=', '>']))
        .then(|| &text[at..line_end(text, at)])?;
    conflict::marker(line).map(|(character, _)| character)
}

/// How far a token is indented, if it is the first of its line.
fn margin(text: &str, at: usize) -> Option<usize> {
    let before = text[..at].trim_end_matches([' ', '\t']);
    (before.is_empty() || before.ends_with(['\n', '\r'])).then_some(at - before.len())
}

/// How far the line of this offset is indented.
fn indentation(text: &str, at: usize) -> usize {
    let line = &text[line_start(text, at)..at];
    line.len() - line.trim_start_matches([' ', '\t']).len()
}

/// Where the line of this offset begins, or the offset itself if that is far.
fn line_start(text: &str, at: usize) -> usize {
    let from = boundary(text, at.saturating_sub(NEAR));
    text[from..at].rfind(['\n', '\r']).map_or(if from == 0 { 0 } else { at }, |end| from + end + 1)
}
