//! The lists of Turtle's text: the properties of a statement or of a bracket, and the members of a collection.
//!
//! A list is a row of [entries](Entry), and all its punctuation stands in the [gaps](Gap) around them. What a gap
//! has to hold, and what it should look like, follows from its [`Situation`].

use std::ops::Range;

use crate::edit::file::File;
use crate::edit::precedents::Place;
use crate::model::vocab::rdf;
use crate::source::{ItemId, Kind};
use crate::turtle::read::Lexer;

/// An object, with its verb and its annotations.
pub(super) struct Entry<'a> {
    pub item: ItemId,
    /// It is empty after a comma, and in a collection.
    pub verb: Range<usize>,
    pub value: Range<usize>,
    /// The first item after it.
    pub after: ItemId,
    pub look: Look<'a>,
}

/// What the gaps around an entry depend on.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Look<'a> {
    /// For a member, that of its collection.
    pub property: &'a str,
    pub has_verb: bool,
    pub is_bracket: bool,
    /// Whether it shares its verb with others.
    pub is_many: bool,
}

/// Finds out which of these share their verbs.
pub(super) fn mark_many<'a, T>(entries: &mut [T], look: impl Fn(&mut T) -> &mut Look<'a>) {
    let mut is_continued = false;
    for entry in entries.iter_mut().rev() {
        let look = look(entry);
        look.is_many = is_continued || !look.has_verb;
        is_continued = !look.has_verb;
    }
}

/// A list of a file.
pub(super) struct List<'a> {
    pub frame: Frame<'a>,
    pub entries: Vec<Entry<'a>>,
    /// From the subject or the opening bracket, to the closing bracket or past the dot.
    span: Range<usize>,
}

impl<'a> List<'a> {
    /// The list in an item, if it has one. Of a longer one, this has only the `most` first entries.
    pub fn of(file: &'a File<'_>, parent: ItemId, most: usize) -> Option<Self> {
        let File { text, tree, graph, .. } = file;
        let own = &tree.items[parent];
        let (setting, opener) = match own.kind {
            Kind::Node if tree.is_top_level(parent) => (Setting::Statement, own.span().start),
            Kind::Node => (Setting::Subject, own.span().start),
            Kind::ParseTypeResource => (Setting::Bracket, own.content().start - 1),
            Kind::Collection => (Setting::Collection, own.content().start - 1),
            Kind::Annotation if !own.content().is_empty() => (Setting::Annotation, own.content().start - 2),
            _ => return None,
        };
        let span =
            if setting == Setting::Statement { own.content().start..own.span().end } else { own.content() };
        let is_flat = setting != Setting::Statement && is_on_one_line(&text[own.content()]);
        let mut frame = Frame::new(setting, Column::at(text, opener), is_flat);
        frame.class = file.class(parent);
        frame.property = file.triple(parent).map_or("", |triple| graph.text(triple.predicate));

        let mut entries: Vec<Entry<'a>> = Vec::new();
        for child in tree.children(parent) {
            let item = &tree.items[child];
            if let (Kind::Annotation, Some(last)) = (item.kind, entries.last_mut()) {
                (last.value.end, last.after) = (item.span().end, item.after as usize);
            }
            let Some(triple) = file.triple(child) else { continue };
            if entries.len() == most {
                break;
            }
            let is_bracket = matches!(item.kind, Kind::ParseTypeResource | Kind::Collection);
            let value = item.content().start - usize::from(is_bracket)..item.span().end;
            let verb = verb(file, child).unwrap_or(value.start..value.start);
            let property =
                if setting == Setting::Collection { frame.property } else { graph.text(triple.predicate) };
            let is_bracket = is_bracket && !tree.descendants(child).is_empty();
            let look = Look { property, has_verb: !verb.is_empty(), is_bracket, is_many: false };
            entries.push(Entry { item: child, verb, value, after: item.after as usize, look });
        }
        mark_many(&mut entries, |entry| &mut entry.look);
        frame.first = entries.first().map(|first| Column::at(text, first.verb.start));
        Some(Self { frame, entries, span })
    }

    /// The gap before the entry with this index, or after the last.
    pub fn gap(&self, index: usize) -> Range<usize> {
        let start = index.checked_sub(1).map_or(self.span.start, |before| self.entries[before].value.end);
        start..self.entries.get(index).map_or(self.span.end, |next| next.verb.start)
    }

    pub fn situation(&self, index: usize) -> Situation<'a> {
        let look = |index: usize| self.entries.get(index).map(|entry| entry.look);
        self.frame.between(index.checked_sub(1).and_then(look), look(index), self.entries.len())
    }
}

/// Where an object's own verb stands.
pub(super) fn verb(file: &File<'_>, value: ItemId) -> Option<Range<usize>> {
    let item = &file.tree.items[value];
    let bracket = usize::from(matches!(item.kind, Kind::ParseTypeResource | Kind::Collection));
    (item.start_tag().len() > bracket).then(|| Lexer::new(&file.text, item.span().start).token().span())
}

/// Nothing further away on a line bears on the layout. The bound keeps the work on a very long line linear.
const WIDEST: usize = 1024;

fn is_on_one_line(text: &str) -> bool {
    !text.bytes().take(WIDEST).any(|byte| byte == b'\n')
}

/// The line up to this offset, or the end of that.
pub(super) fn line_before(text: &str, at: usize) -> &str {
    let near = (at.saturating_sub(WIDEST)..at).find_map(|start| text.get(start..at)).unwrap_or("");
    &near[near.rfind('\n').map_or(0, |end| end + 1)..]
}

/// The space that a term needs after this text, so as not to run into it.
pub(super) fn space_after(text: &str) -> Option<char> {
    let before = text.strip_suffix(|c: char| c.is_ascii_whitespace() || "[]()>,;".contains(c));
    (!text.is_empty() && before.is_none_or(|before| before.ends_with('\\'))).then_some(' ')
}

/// The space that a term needs before this text.
pub(super) fn space_before(text: &str) -> Option<char> {
    let runs_on = |c: char| !c.is_ascii_whitespace() && !"[](),;#".contains(c);
    text.strip_prefix('.').unwrap_or(text).starts_with(runs_on).then_some(' ')
}

/// The place of a token on its line.
#[derive(Clone, Debug, Default)]
pub(super) struct Column {
    /// The indentation of the line.
    pub margin: String,
    /// The indentation of a line whose first token stands under this one.
    pub indentation: String,
}

impl Column {
    pub fn at(text: &str, at: usize) -> Self {
        let line = line_before(text, at);
        let rest = line.trim_start_matches([' ', '\t']);
        let indentation = line.chars().map(|c| if c == '\t' { c } else { ' ' }).collect();
        Self { margin: line[..line.len() - rest.len()].to_owned(), indentation }
    }

    pub fn begins_line(&self) -> bool {
        self.margin.len() == self.indentation.len()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Setting {
    Statement,
    /// `[ … ]` as a subject
    Subject,
    /// `[ … ]` as an object
    Bracket,
    Collection,
    Annotation,
}

/// What a list is, and where it stands.
pub(super) struct Frame<'a> {
    pub setting: Setting,
    /// Whether a bracket is all on one line.
    pub is_flat: bool,
    /// The type of its node, and the property whose value it is.
    pub class: Option<&'a str>,
    pub property: &'a str,
    /// Where its subject or its opening bracket stands, its first entry, and its latest object.
    pub opener: Column,
    pub first: Option<Column>,
    pub value: Option<Column>,
}

impl<'a> Frame<'a> {
    pub fn new(setting: Setting, opener: Column, is_flat: bool) -> Self {
        Self { setting, is_flat, class: None, property: "", opener, first: None, value: None }
    }

    /// The gap between two entries, or at an end of a list that has `count`.
    pub fn between(&self, before: Option<Look<'a>>, after: Option<Look<'a>>, count: usize) -> Situation<'a> {
        let is_collection = self.setting == Setting::Collection;
        let joint = match (before, after) {
            (_, None) => Joint::Closing,
            (None, _) => Joint::Opening,
            _ if is_collection => Joint::Member,
            (_, Some(after)) if after.has_verb => Joint::Semicolon,
            _ => Joint::Comma,
        };
        let Some(look) = after.or(before) else { return self.situation(Joint::Empty, self.property) };
        let mut situation = self.situation(joint, look.property);
        let ends_values = !is_collection && matches!(joint, Joint::Semicolon | Joint::Closing);
        situation.case.is_many = ends_values && before.is_some_and(|before| before.is_many);
        situation.case.is_bracket = look.is_bracket && (is_collection || joint == Joint::Comma);
        situation.case.is_type = joint == Joint::Opening && look.property == rdf::TYPE;
        situation.case.is_sole = count == 1;
        situation
    }

    /// The gap between an entry's verb and its object.
    pub fn after_verb(&self, look: Look<'a>) -> Situation<'a> {
        let mut situation = self.situation(Joint::Value, look.property);
        (situation.case.is_many, situation.case.is_bracket) = (look.is_many, look.is_bracket);
        situation
    }

    fn situation(&self, joint: Joint, property: &'a str) -> Situation<'a> {
        let Self { setting, is_flat, .. } = *self;
        let begins_line = self.opener.begins_line();
        let [is_many, is_bracket, is_type, is_sole] = [false; 4];
        let case = Case { joint, setting, is_flat, begins_line, is_many, is_bracket, is_type, is_sole };
        Situation { case, place: Place::new(self.class, property) }
    }

    /// What the line after such a gap stands under, in a file that aligns its lines.
    pub fn guide(&self, joint: Joint) -> Option<&Column> {
        match joint {
            Joint::Closing if self.setting != Setting::Statement => Some(&self.opener),
            Joint::Semicolon | Joint::Member | Joint::Closing => self.first.as_ref(),
            Joint::Comma => self.value.as_ref(),
            Joint::Opening | Joint::Value | Joint::Empty => None,
        }
    }
}

/// What a gap joins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Joint {
    Opening,
    Semicolon,
    Comma,
    /// A verb and its object.
    Value,
    Member,
    /// A statement's has the dot.
    Closing,
    /// The two ends of a list that has no entry.
    Empty,
}

#[derive(Clone, Copy)]
pub(super) struct Situation<'a> {
    pub case: Case,
    pub place: Place<'a>,
}

/// The gaps that a file usually gives one shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Case {
    pub joint: Joint,
    pub setting: Setting,
    pub is_flat: bool,
    /// Whether the list's bracket does.
    pub begins_line: bool,
    /// Whether it is next to several objects of one verb, to a bracket, to a type, or to a list's only entry.
    pub is_many: bool,
    pub is_bracket: bool,
    pub is_type: bool,
    pub is_sole: bool,
}

/// The punctuation and the white space of a gap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Shape<'a> {
    /// What stands on its first line.
    pub head: &'a str,
    /// A line that has only punctuation.
    pub middle: Option<&'a str>,
    pub blank_lines: usize,
    /// What stands on its last line, unless that is the first.
    pub foot: Option<&'a str>,
    /// How wide it makes a verb, in place of `head`, where objects stand in a column.
    pub width: Option<usize>,
}

impl<'a> Shape<'a> {
    pub fn inline(head: &'a str) -> Self {
        Self { head, ..Self::default() }
    }

    pub fn broken(head: &'a str, foot: &'a str) -> Self {
        Self { head, foot: Some(foot), ..Self::default() }
    }

    /// The shape without this indentation, if its lines have it.
    pub fn relative_to(self, indentation: &str) -> Option<Self> {
        let inset =
            |line: Option<&'a str>| line.map_or(Some(None), |line| line.strip_prefix(indentation).map(Some));
        Some(Self { middle: inset(self.middle)?, foot: inset(self.foot)?, ..self })
    }
}

/// All that stands between two terms.
#[derive(Default)]
pub(super) struct Gap<'a> {
    pub shape: Shape<'a>,
    /// The rest of its first line: white space, and maybe a comment.
    pub rest: &'a str,
    /// The whole lines without punctuation, if there is a comment among them.
    pub lines: Vec<&'a str>,
}

impl<'a> Gap<'a> {
    pub fn parse(text: &'a str) -> Self {
        let split =
            |line: &'a str| line.split_at(line[..line.find('#').unwrap_or(line.len())].trim_end().len());
        let mut lines = text.split('\n');
        let (first, foot) = (lines.next().unwrap_or(""), lines.next_back());
        let (head, rest) = if foot.is_some() || first.contains('#') { split(first) } else { (first, "") };
        let mut gap = Self { shape: Shape { head, foot, ..Shape::default() }, rest, lines: Vec::new() };
        for line in lines {
            let (marks, rest) = split(line);
            if !marks.is_empty() {
                gap.shape.middle.get_or_insert(marks);
            }
            if marks.is_empty() || rest.contains('#') {
                gap.lines.push(rest);
            }
        }
        if !gap.lines.iter().any(|line| line.contains('#')) {
            gap.shape.blank_lines = std::mem::take(&mut gap.lines).len();
        }
        gap
    }

    pub fn has_comments(&self) -> bool {
        self.rest.contains('#') || !self.lines.is_empty()
    }
}
