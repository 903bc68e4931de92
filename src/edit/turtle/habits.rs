//! How a file of Turtle lays out its statements.

use foldhash::{HashMap, HashSet};

use super::lists::{Case, Column, Frame, Gap, Joint, List, Setting, Shape, Situation};
use crate::edit::file::File;
use crate::edit::habits::{Evidence, Habits, Tally, TopLevelHabits, Votes, sample};
use crate::edit::precedents::{Answers, Place};
use crate::model::term::{Tag, Term};
use crate::source::{ItemId, Kind};
use crate::util::IndexMap;

/// More entries of one list show nothing new.
const LONGEST_LIST: usize = 512;

pub(super) struct TurtleHabits<'a> {
    pub order: Habits<'a>,
    /// The order of the languages among the values of one property.
    pub languages: Evidence<'a>,
    pub top_level: TopLevelHabits<'a>,
    /// The indentation of statements.
    pub margin: &'a str,
    /// Whether each statement has just one verb and object, and whether it is N-Triples too.
    pub repeats_subjects: bool,
    pub is_n_triples: bool,
    /// Whether an unlabelled subject has its properties inside its bracket.
    pub has_subject_brackets: bool,
    pub reifiers: ReifierForm,
    /// Whether a line stands under its [guide](Frame::guide), and is not indented from the margin.
    aligned: HashMap<(Joint, Setting), Votes>,
    lists: ListHabits<'a>,
    /// Whether a bracket is on one line, by its setting and size.
    flat: Answers<'a, (Setting, Size), bool>,
    unit: &'a str,
    /// Whether no space stands before one.
    tight_semicolons: Votes,
}

/// How a reifier is written with its triple.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum ReifierForm {
    /// `{| … |}`, if the triple is asserted
    Annotation,
    /// `<< … >>`
    Reified,
    /// `rdf:reifies`
    Longhand,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Size {
    One,
    Few,
    Many,
}

impl Size {
    fn of(entries: usize) -> Self {
        match entries {
            0 | 1 => Self::One,
            2..=4 => Self::Few,
            _ => Self::Many,
        }
    }
}

/// What some lists show: those of a file, or one that is to gain entries.
#[derive(Default)]
pub(super) struct ListHabits<'a> {
    shapes: Answers<'a, Case, Shape<'a>>,
    cases: IndexMap<Case, u64>,
    /// Whether a further object follows a comma. For brackets, that may differ.
    commas: Answers<'a, bool, bool>,
}

impl<'a> TurtleHabits<'a> {
    /// Without a statement, the file is N-Triples if it `is_named_n_triples`.
    pub fn of(file: &'a File<'a>, is_named_n_triples: bool) -> Self {
        let File { text, tree, .. } = file;
        let statements = || sample(file).filter(|&item| tree.is_top_level(item) && file.node(item).is_some());
        let is_single = |top: ItemId| file.own_triples(top).nth(1).is_none();
        let mut subjects = HashSet::default();
        let is_n_triples = is_n_triples(file).unwrap_or(is_named_n_triples);
        let margins: Tally<&str> =
            statements().filter_map(|top| text.indentation(tree.items[top].span().start)).collect();
        let blank_subjects = statements().filter(|&top| file.text_of(top).starts_with('['));
        let has_bracket = |top: ItemId| tree.children(top).any(|child| tree.items[child].kind == Kind::Node);
        let mut habits = Self {
            order: Habits::of(&[file]),
            languages: Evidence::default(),
            top_level: TopLevelHabits::default(),
            margin: margins.or(""),
            repeats_subjects: is_n_triples
                || (statements().all(is_single) && statements().any(|top| !subjects.insert(file.node(top)))),
            is_n_triples,
            has_subject_brackets: blank_subjects.map(has_bracket).collect::<Tally<bool>>().or(false),
            reifiers: sample(file)
                .filter_map(|item| reifier_form(file, item))
                .collect::<Tally<_>>()
                .or(ReifierForm::Annotation),
            aligned: HashMap::default(),
            lists: ListHabits::default(),
            flat: Answers::default(),
            unit: "  ",
            tight_semicolons: Votes::default(),
        };
        statements().for_each(|top| habits.top_level.add(file, top));
        habits.learn_lists(file);
        habits
    }

    fn learn_lists(&mut self, file: &'a File<'a>) {
        /// So many lists, from all over the file, tell enough.
        const MOST: usize = 8192;
        let parents: Vec<ItemId> =
            sample(file).filter(|&item| !file.tree.descendants(item).is_empty()).collect();
        let parents = parents.iter().step_by(parents.len() / MOST + 1);
        let mut lists: Vec<List<'a>> =
            parents.filter_map(|&parent| List::of(file, parent, LONGEST_LIST)).collect();
        let mut units = Tally::default();
        for list in &mut lists {
            let List { frame, entries, .. } = &*list;
            if frame.setting != Setting::Statement && !entries.is_empty() {
                let question = (frame.setting, Size::of(entries.len()));
                self.flat.count(question, Place::new(frame.class, frame.property), frame.is_flat);
            }
            self.learn_languages(file, list);
            each_gap(file, list, |frame, Situation { case, .. }, shape| {
                let inset =
                    shape.relative_to(&frame.opener.margin).and_then(|shape| shape.foot).map(indentation);
                let is_unit = matches!(inset, Some("  " | "    " | "\t"));
                if let Some(inset) = inset.filter(|_| is_unit && case.joint == Joint::Semicolon) {
                    units.count(inset);
                }
                if case.joint == Joint::Semicolon {
                    self.tight_semicolons.cast(shape.head.starts_with(';'));
                }
                let guide = frame.guide(case.joint).filter(|guide| !guide.begins_line());
                if let Some((guide, foot)) = guide.zip(shape.foot) {
                    let is_aligned = indentation(foot) == guide.indentation;
                    // One level of indentation may come out under the guide by chance.
                    if !(is_aligned && is_unit) {
                        self.aligned.entry((case.joint, case.setting)).or_default().cast(is_aligned);
                    }
                }
            });
        }
        self.unit = units.or(self.unit);
        self.lists = self.shown_by(file, &mut lists);
    }

    fn learn_languages(&mut self, file: &'a File<'a>, list: &List<'a>) {
        for values in
            list.entries.chunk_by(|a, b| a.look.property == b.look.property).filter(|own| own.len() > 1)
        {
            let language = |item: ItemId| match file.graph.terms.get(file.triple(item)?.object) {
                Term::Literal(_, Tag::Language(language, _)) => Some(language),
                _ => None,
            };
            let mut row: Vec<&str> = values.iter().filter_map(|entry| language(entry.item)).collect();
            row.dedup();
            self.languages.add(row, 1);
        }
    }

    /// What the list in this item shows.
    pub fn of_list(&self, file: &'a File<'a>, parent: ItemId) -> ListHabits<'a> {
        self.shown_by(file, List::of(file, parent, LONGEST_LIST).as_mut_slice())
    }

    fn shown_by(&self, file: &'a File<'a>, lists: &mut [List<'a>]) -> ListHabits<'a> {
        let mut habits = ListHabits::default();
        for list in lists {
            for pair in list.entries.windows(2).filter(|pair| pair[0].look.property == pair[1].look.property)
            {
                let look = pair[1].look;
                if list.frame.setting != Setting::Collection {
                    habits.commas.count(
                        look.is_bracket,
                        Place::new(list.frame.class, look.property),
                        !look.has_verb,
                    );
                }
            }
            each_gap(file, list, |frame, Situation { case, place }, shape| {
                if let Some(shape) = shape.relative_to(self.indentation(frame, case)) {
                    habits.shapes.count(case, place, shape);
                    *habits.cases.entry(case).or_default() += 1;
                }
            });
        }
        habits
    }

    /// What the lines of such a gap are indented from.
    fn indentation<'f>(&self, frame: &'f Frame<'_>, case: Case) -> &'f str {
        let is_aligned = self.aligned.get(&(case.joint, case.setting)).is_some_and(|votes| votes.or(false));
        frame
            .guide(case.joint)
            .filter(|_| is_aligned)
            .map_or(&frame.opener.margin, |guide| &guide.indentation)
    }

    /// The shape of a new gap, and what its lines are indented from. `own` is what its list shows.
    pub fn shape<'f>(
        &self,
        frame: &'f Frame<'_>,
        Situation { case, place }: Situation<'a>,
        own: Option<&ListHabits<'a>>,
    ) -> (Shape<'a>, &'f str) {
        let shown = |habits: &ListHabits<'a>| Some((case, habits.shapes.nearest(case, place)?));
        let of_like_case = || {
            let like = self.most_like(case)?;
            Some((like, self.lists.shapes.nearest(like, place)?))
        };
        match own.and_then(shown).or_else(|| shown(&self.lists)).or_else(of_like_case) {
            Some((case, shape)) => (shape, self.indentation(frame, case)),
            None => self.default_shape(frame, case),
        }
    }

    /// Of the cases that the file has, the one whose gaps would best fit this one.
    fn most_like(&self, case: Case) -> Option<Case> {
        let is_bracket = |case: Case| matches!(case.setting, Setting::Bracket | Setting::Subject);
        let is_inner = !matches!(case.joint, Joint::Opening | Joint::Closing | Joint::Empty);
        let fits = |other: Case| {
            let has_like_setting =
                other.setting == case.setting || is_inner || (is_bracket(other) && is_bracket(case));
            (other.joint, other.is_flat) == (case.joint, case.is_flat) && has_like_setting
        };
        let likeness = |&(other, count): &(&Case, &u64)| {
            let traits =
                |case: &Case| [case.is_many, case.is_type, case.is_bracket, case.is_sole, case.begins_line];
            let shared: [bool; 5] = std::array::from_fn(|index| traits(other)[index] == traits(&case)[index]);
            (other.setting == case.setting, shared, *count)
        };
        self.lists
            .cases
            .iter()
            .filter(|(other, _)| fits(**other))
            .max_by_key(likeness)
            .map(|(other, _)| *other)
    }

    /// As this crate prints Turtle, with the file's indentation and its space before a semicolon.
    fn default_shape<'f>(&self, frame: &'f Frame<'_>, case: Case) -> (Shape<'a>, &'f str) {
        let is_statement = case.setting == Setting::Statement;
        let is_tight = self.tight_semicolons.or(false);
        let shape = match case.joint {
            Joint::Closing | Joint::Empty if is_statement => Shape::inline(" ."),
            Joint::Empty => Shape::inline(""),
            Joint::Comma => Shape::inline(", "),
            Joint::Semicolon if case.is_flat => Shape::inline(if is_tight { "; " } else { " ; " }),
            Joint::Semicolon => Shape::broken(if is_tight { ";" } else { " ;" }, self.unit),
            Joint::Value => Shape::inline(" "),
            Joint::Opening if case.is_type || (is_statement && self.repeats_subjects) => Shape::inline(" "),
            _ if case.is_flat => Shape::inline(" "),
            Joint::Opening | Joint::Member => Shape::broken("", self.unit),
            Joint::Closing => Shape::broken("", ""),
        };
        (shape, &frame.opener.margin)
    }

    /// Whether an old gap can keep its shape in a new case. Some files break their lines around several objects.
    pub fn keeps_shape(&self, old: Case, new: Case) -> bool {
        let rule = |case: Case| {
            let shapes = self.lists.shapes.general(case)?;
            let Shape { middle, foot, .. } = shapes.rule()?;
            Some((middle.is_some(), foot.is_some()))
        };
        let is_told_apart =
            old.is_many != new.is_many && rule(old).zip(rule(new)).is_some_and(|(old, new)| old != new);
        let has_own_shape = old.is_type != new.is_type && self.lists.cases.contains_key(&new);
        old.joint == new.joint && !is_told_apart && !has_own_shape
    }

    /// Whether a further object of a property follows a comma.
    pub fn has_comma(&self, place: Place<'a>, is_bracket: bool, own: Option<&ListHabits<'a>>) -> bool {
        let shown = |habits: &ListHabits<'a>| habits.commas.nearest(is_bracket, place);
        let of_others = || self.lists.commas.nearest(!is_bracket, place);
        own.and_then(shown).or_else(|| shown(&self.lists)).or_else(of_others).unwrap_or(false)
    }

    /// Whether a new bracket with so many entries stands on one line.
    pub fn is_flat(&self, frame: &Frame<'a>, entries: usize, has_brackets: bool) -> bool {
        let place = Place::new(frame.class, frame.property);
        let shown = |size: Size| self.flat.nearest((frame.setting, size), place);
        let size = Size::of(entries);
        let of_others = || (size != Size::Many).then(|| shown(Size::Few).or(shown(Size::Many))).flatten();
        !has_brackets
            && shown(size)
                .or_else(of_others)
                .unwrap_or(frame.setting == Setting::Annotation || size == Size::One)
    }
}

fn indentation(line: &str) -> &str {
    &line[..line.len() - line.trim_start().len()]
}

/// Visits the gaps of a list, with its frame as it is there.
fn each_gap<'a>(
    file: &'a File<'_>,
    list: &mut List<'a>,
    mut visit: impl FnMut(&Frame<'a>, Situation<'a>, Shape<'a>),
) {
    let text = &file.text;
    let is_whole = list.entries.len() < LONGEST_LIST;
    for index in 0..list.entries.len() + usize::from(is_whole) {
        let gap = Gap::parse(&text[list.gap(index)]);
        // A comment may be all that breaks the line.
        if !gap.has_comments() || list.situation(index).case.joint == Joint::Semicolon {
            visit(&list.frame, list.situation(index), gap.shape);
        }
        let Some(entry) = list.entries.get(index) else { return };
        let gap = Gap::parse(&text[entry.verb.end..entry.value.start]);
        if entry.look.has_verb && !gap.has_comments() {
            let is_padded =
                gap.shape.foot.is_none() && gap.shape.head.len() > 1 && !gap.shape.head.contains('\t');
            let padded = Shape {
                width: Some(text[entry.verb.start..entry.value.start].chars().count()),
                ..Shape::default()
            };
            visit(&list.frame, list.frame.after_verb(entry.look), if is_padded { padded } else { gap.shape });
        }
        if list.entries.get(index + 1).is_some_and(|next| !next.look.has_verb) {
            list.frame.value = Some(Column::at(text, entry.value.start));
        }
    }
}

/// `None` for a file that has only comments.
pub(super) fn is_n_triples(file: &File<'_>) -> Option<bool> {
    let mut tops = file.tree.elements(0).filter(|&top| !file.text_of(top).starts_with("VERSION")).peekable();
    tops.peek()?;
    Some(tops.all(|top| is_triple_line(file, top)))
}

/// Whether a statement is one of N-Triples, as far as the beginnings of its terms show.
fn is_triple_line(file: &File<'_>, top: ItemId) -> bool {
    let tree = &file.tree;
    let (value, 1) = (top + 1, tree.descendants(top).len()) else { return false };
    let object = &file.text[tree.items[value].content()];
    let is_whole = |term: &str| term.starts_with('<') || term.starts_with("_:");
    let is_string = object.starts_with('"') && !object.starts_with("\"\"\"");
    let is_plain = matches!(tree.items[value].kind, Kind::Empty | Kind::Literal | Kind::TripleTerm);
    let is_line = !file.text_of(top).contains('\n');
    is_plain
        && is_line
        && is_whole(file.text_of(top))
        && is_whole(file.text_of(value))
        && (is_whole(object) || is_string)
}

fn reifier_form(file: &File<'_>, item: ItemId) -> Option<ReifierForm> {
    let reifies = file.graph.vocabulary.reifies;
    if file.tree.items[item].kind == Kind::Annotation {
        Some(ReifierForm::Annotation)
    } else if file.implied_triples(item).any(|triple| triple.predicate == reifies) {
        Some(ReifierForm::Reified)
    } else {
        file.triple(item).filter(|triple| triple.predicate == reifies).map(|_| ReifierForm::Longhand)
    }
}
