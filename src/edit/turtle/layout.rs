//! The white space between the tokens of a valid file.
//!
//! Where either a space or a line break reads well, the author's choice stays, unless the line would be too wide.
//! Since a break is never taken away there, laying out twice changes nothing.

use std::cell::Cell;
use std::ops::Range;

use crate::source::feed::count_line_ends;
use crate::turtle::read::{Bracket, Kind, Lexer, Token};

/// To indent further would make the size of a deep file quadratic.
const MOST_LEVELS: usize = 40;

/// However wide a line may be, a bracket is measured only so far.
const WIDEST: usize = 4096;

/// A statement, or a bracket that is open in it.
#[derive(Clone, Copy)]
struct Frame {
    bracket: Option<Bracket>,
    /// The level of its predicates or members. Its closing bracket has one less.
    level: usize,
    /// Whether it stays on one line, as far as comments let it.
    is_flat: bool,
    next: Role,
}

/// What a term is in its frame.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Subject,
    FirstVerb,
    Verb,
    FirstObject,
    /// After a comma, or in a collection.
    Object,
    /// After an object: a datatype, or a reifier.
    Supplement,
    /// Of a directive, before its last.
    Argument,
}

/// What stands before a token. A level is also that of a line which a comment makes it begin.
#[derive(Clone, Copy)]
enum Gap {
    None(usize),
    Space(usize),
    Line(usize),
}

pub(super) struct Layout<'a> {
    text: &'a str,
    unit: &'a str,
    width: usize,
    line_end: &'a str,
    frame: Frame,
    outer: Vec<Frame>,
    /// The latest token that is no comment.
    previous: Token,
    /// Whether the author has a line break before it.
    was_broken: bool,
    /// Where the latest token or comment ends.
    end: usize,
    /// The state of the new text's last line.
    level: usize,
    column: usize,
    begins_line: bool,
    /// Whether the latest statement has several lines, and so wants a blank one after it.
    is_tall: bool,
}

impl<'a> Layout<'a> {
    pub fn new(text: &'a str, unit: &'a str, width: usize) -> Self {
        let line_end = match text.find(['\n', '\r']).map(|at| &text.as_bytes()[at..]) {
            Some([b'\r', b'\n', ..]) => "\r\n",
            Some([b'\r', ..]) => "\r",
            _ => "\n",
        };
        Self {
            text,
            unit,
            width: width.min(WIDEST),
            line_end,
            frame: Frame { bracket: None, level: 1, is_flat: false, next: Role::Subject },
            outer: Vec::new(),
            previous: Token { kind: Kind::End, start: 0, end: 0 },
            was_broken: false,
            end: 0,
            level: 0,
            column: 0,
            begins_line: true,
            is_tall: false,
        }
    }

    /// Gives `replace` each stretch of white space, in order, with what it should be. It stops if that says no,
    /// and says whether it came to the end.
    pub fn run(mut self, mut replace: impl FnMut(Range<usize>, &str) -> bool) -> bool {
        let goes_on = Cell::new(true);
        let mut replace = |gap: Range<usize>, new: &str| goes_on.set(goes_on.get() && replace(gap, new));
        let mut comments = Vec::new();
        for token in Lexer::new(self.text, 0).take_while(|_| goes_on.get()) {
            if token.kind == Kind::Comment {
                comments.push(token);
                continue;
            }
            let is_broken = self.breaks(self.previous.end..token.start) > 0;
            let gap = self.gap_before(token, is_broken);
            let (Gap::None(level) | Gap::Space(level) | Gap::Line(level)) = gap;
            let gap = if comments.is_empty() { gap } else { Gap::Line(level) };
            // A comment before a closing bracket belongs to its inside.
            let inner = level + usize::from(matches!(token.kind, Kind::Close(_)));
            self.comments(&mut comments, inner, &mut replace);
            self.put(token, gap, &mut replace);
            self.take(token);
            (self.previous, self.was_broken) = (token, is_broken);
        }
        self.comments(&mut comments, 0, &mut replace);
        replace(self.end..self.text.len(), if self.end == 0 { "" } else { self.line_end });
        goes_on.get()
    }

    fn comments(
        &mut self,
        comments: &mut Vec<Token>,
        level: usize,
        replace: &mut impl FnMut(Range<usize>, &str),
    ) {
        for comment in comments.drain(..) {
            let ends_line = self.end > 0 && self.breaks(self.end..comment.start) == 0;
            self.put(comment, if ends_line { Gap::Space(level) } else { Gap::Line(level) }, replace);
        }
    }

    fn gap_before(&self, token: Token, is_broken: bool) -> Gap {
        let Frame { bracket, level, is_flat, next } = self.frame;
        let line_if =
            |is_wanted: bool, level| if is_wanted && !is_flat { Gap::Line(level) } else { Gap::Space(level) };
        let is_after_opening = matches!(self.previous.kind, Kind::Open(_));
        // After a comment, a comma or a semicolon has to begin a line. It is not left alone there.
        let is_led = self.begins_line && matches!(self.previous.kind, Kind::Comma | Kind::Semicolon);
        match (token.kind, next) {
            (_, Role::Subject) if bracket.is_none() => Gap::Line(0),
            (Kind::Close(_), _) if is_after_opening => Gap::None(level - 1),
            (Kind::Close(_), _) => line_if(true, level - 1),
            _ if is_attached(self.previous, token) => Gap::None(level + 1),
            // Some end each predicate's line alike, so that a diff shows only the new one.
            (Kind::Dot, Role::Verb) => line_if(is_broken, level),
            (Kind::Dot | Kind::Semicolon, _) | (_, Role::Argument | Role::Subject) => Gap::Space(level),
            _ if is_led => Gap::Space(level),
            _ if bracket == Some(Bracket::Collection) => {
                line_if(is_after_opening || is_broken || !self.fits(token), level)
            }
            (_, Role::FirstVerb) => {
                // As the printer has it, a type may stand on the line that opens its node.
                line_if(is_broken || (bracket.is_some() && &self.text[token.span()] != "a"), level)
            }
            (_, Role::Verb) => line_if(true, level),
            (_, Role::Object) => line_if(is_broken || self.was_broken || !self.fits(token), level + 1),
            (_, Role::FirstObject | Role::Supplement) => line_if(is_broken, level + 1),
        }
    }

    /// Follows the grammar past a token.
    fn take(&mut self, token: Token) {
        let Frame { bracket, level, is_flat, next } = self.frame;
        let is_in_list = bracket == Some(Bracket::Collection);
        self.frame.next = match (token.kind, next) {
            (Kind::Close(_), _) => {
                self.frame = self.outer.pop().unwrap_or(self.frame);
                return;
            }
            (Kind::Dot, _) => Role::Subject,
            (Kind::Semicolon, _) => Role::Verb,
            (Kind::Comma, _) => Role::Object,
            _ if is_in_list => Role::Object,
            (Kind::Word, Role::Subject) => Role::Argument,
            // PREFIX, BASE and VERSION have no dot.
            (Kind::IriRef | Kind::String, Role::Argument) => Role::Subject,
            (_, Role::Argument) => Role::Argument,
            (Kind::AtWord, Role::Subject) => Role::Supplement,
            (_, Role::Subject) => Role::FirstVerb,
            (_, Role::FirstVerb | Role::Verb) => Role::FirstObject,
            _ => Role::Supplement,
        };
        if let Kind::Open(opened) = token.kind {
            let is_quoted = is_quoted(opened);
            let inner = Frame {
                bracket: Some(opened),
                level: 1 + if next == Role::Subject { self.level } else { self.level.max(level) },
                is_flat: is_flat || is_quoted || self.stays_on_line(token),
                next: if is_quoted { Role::Subject } else { Role::FirstVerb },
            };
            self.outer.push(std::mem::replace(&mut self.frame, inner));
        }
    }

    /// Whether the bracket that has just been put is on one line, and fits.
    fn stays_on_line(&self, opening: Token) -> bool {
        self.flat_width(opening).is_some_and(|width| self.column - opening.span().len() + width <= self.width)
    }

    /// Whether an object can follow on this line, after a space. Of one with several lines, only the first token counts.
    fn fits(&self, first: Token) -> bool {
        let first_line = || self.text[first.span()].chars().take_while(|&c| c != '\n' && c != '\r').count();
        self.column + 1 + self.flat_width(first).unwrap_or_else(first_line) <= self.width
    }

    /// How wide a term is, if it is on one line and not wider than one.
    fn flat_width(&self, first: Token) -> Option<usize> {
        let (mut width, mut depth, mut quoted, mut previous) = (0, 0, 0, None::<Token>);
        for token in Lexer::new(self.text, first.start) {
            let is_attached = previous.is_none_or(|previous| is_attached(previous, token));
            if depth == 0 && (!is_attached || token.kind == Kind::Comma) {
                break;
            }
            width += usize::from(!is_attached) + self.text[token.span()].chars().take(WIDEST + 1).count();
            // Some line breaks are taken away in any case.
            let is_broken = !is_attached && quoted == 0 && self.breaks(previous?.end..token.start) > 0;
            if width > self.width || is_broken || token.kind == Kind::Comment || self.breaks(token.span()) > 0
            {
                return None;
            }
            match token.kind {
                Kind::Open(bracket) => {
                    (depth, quoted) = (depth + 1, quoted + usize::from(is_quoted(bracket)))
                }
                Kind::Close(bracket) => {
                    (depth, quoted) = (depth - 1, quoted - usize::from(is_quoted(bracket)))
                }
                _ => {}
            }
            previous = Some(token);
        }
        Some(width)
    }

    fn put(&mut self, token: Token, gap: Gap, replace: &mut impl FnMut(Range<usize>, &str)) {
        let old = self.end..token.start;
        self.begins_line = matches!(gap, Gap::Line(_));
        match gap {
            Gap::None(_) => replace(old, ""),
            Gap::Space(_) => {
                replace(old, " ");
                self.column += 1;
            }
            Gap::Line(level) => {
                let is_between = self.frame.next == Role::Subject && self.frame.bracket.is_none();
                let is_at_bracket = matches!(token.kind, Kind::Close(_))
                    || (matches!(self.previous.kind, Kind::Open(_)) && self.previous.end == self.end);
                let is_blank =
                    (is_between && self.is_tall) || (self.breaks(old.clone()) > 1 && !is_at_bracket);
                let lines = if self.end == 0 { 0 } else { 1 + usize::from(is_blank) };
                let indentation = self.unit.repeat(level.min(MOST_LEVELS));
                replace(old, &(self.line_end.repeat(lines) + &indentation));
                (self.level, self.column, self.is_tall) = (level, indentation.len(), !is_between);
            }
        }
        let text = &self.text[token.span()];
        self.column = match text.rfind(['\n', '\r']) {
            Some(line_end) => text[line_end + 1..].chars().count(),
            None => self.column + text.chars().count(),
        };
        self.end = token.end;
    }

    /// How many line ends there are in a stretch of the text.
    fn breaks(&self, span: Range<usize>) -> usize {
        count_line_ends(self.text[span].as_bytes())
    }
}

/// Whether no space belongs between two tokens.
fn is_attached(previous: Token, token: Token) -> bool {
    matches!(
        (previous.kind, token.kind),
        (_, Kind::Comma | Kind::Carets)
            | (Kind::Carets, _)
            | (Kind::String | Kind::LongString, Kind::AtWord)
            | (Kind::Open(_), Kind::Close(_))
    )
}

/// These are never broken, unless by a comment.
fn is_quoted(bracket: Bracket) -> bool {
    matches!(bracket, Bracket::TripleTerm | Bracket::Reified)
}
