//! Puts the changes in the order and the units in which a reviewer thinks of them.
//!
//! [`statements`] finds the statements that went and came, and [`Owners`] the term that each belongs
//! under. [`spelling`] writes them, and [`interleave`] joins the two versions of one that was edited.
//! Of a text that has changed, only some [`words`] are shown.

use foldhash::HashSet;

use super::alignment::{Alignment, Identity};
use super::captions::{Captions, OuterLabels};
use super::owners::{MOST_OWNERS, Owners};
use super::renames::Rename;
use super::report::{Change, Line, Renamed, Section};
use super::review::spelling::Speller;
use super::review::statements::Statement;
use super::sequences::hunks;
use super::sides::{Both, Side};
use crate::analysis::{Form, Options, Outline, recognise};
use crate::graph::{Graph, TermId, Triple};
use crate::model::vocab::rdf;
use crate::profile::{Nesting, Patterns};
use crate::turtle::{Prefixes, terms};
use crate::util::IndexMap;

mod spelling;
mod statements;
mod words;

/// Deeper than any axiom goes. A longer chain of blank nodes is cut into several statements.
const DEPTH: usize = 50;

/// The old graph of the alignment has to be renamed already.
pub(super) fn review(
    alignment: &Alignment<'_>,
    renames: Vec<Rename>,
    labels: &OuterLabels,
) -> (Vec<Renamed>, Vec<Section>) {
    let graphs = Both::from_fn(|side| alignment.graph(side));
    let options = options(graphs);
    let outlines = Both::from_fn(|side| Outline::new(graphs[side], &options));
    let changed = statements::changed(alignment, &outlines);
    let prefixes = Prefixes::new(outlines.new.offers());
    let speller =
        Speller { alignment, outlines: &outlines, prefixes, captions: Captions::new(graphs, Some(labels)) };
    let reviewer = Reviewer { alignment, outlines: &outlines, speller };
    (renames.into_iter().map(|rename| reviewer.renamed(rename)).collect(), reviewer.sections(&changed))
}

/// Both graphs are written alike: in the order of their dialect, and with all that can nest nested.
fn options(graphs: Both<&Graph>) -> Options {
    let (_, mut profile) = recognise(if graphs.new.triples.is_empty() { graphs.old } else { graphs.new });
    profile.nesting = Nesting::Blank;
    profile.top_level = Patterns::default();
    let mut options = Options::new(profile.with_max_depth(DEPTH).with_indent(2));
    options.prefixes = [graphs.new.origin.prefixes.as_slice(), &graphs.old.origin.prefixes].concat();
    options.for_turtle()
}

/// A statement that was removed, one that was added, or the two versions of one that was edited.
type Edit = Both<Option<Statement>>;

struct Reviewer<'a> {
    alignment: &'a Alignment<'a>,
    outlines: &'a Both<Outline<'a>>,
    speller: Speller<'a>,
}

impl<'a> Reviewer<'a> {
    fn renamed(&self, rename: Rename) -> Renamed {
        let names = match &rename.namespace {
            Some(namespace) => Both::from_fn(|side| {
                let mut name = String::new();
                terms::push_iri(&namespace[side], None, &mut name);
                name
            }),
            None => Both::from_fn(|side| self.speller.name(&rename.iris[0][side])),
        };
        let exceptions = rename.exceptions.iter().map(|iri| self.speller.name(iri)).collect();
        Renamed { rename, names, exceptions }
    }

    fn sections(&self, changed: &Both<Vec<Statement>>) -> Vec<Section> {
        let mut by_owners: IndexMap<Vec<Identity>, Both<Vec<Statement>>> = IndexMap::default();
        for side in Side::BOTH {
            let mut owners = None;
            for &statement in &changed[side] {
                let identity = |term: TermId| self.alignment.identity(side, term);
                let terms = match statement {
                    Statement::Property(triple) => vec![identity(triple.subject)],
                    Statement::Tree(root) => {
                        let owners = owners.get_or_insert_with(|| Owners::new(self.alignment.graph(side)));
                        owners.of(root).map(identity).collect()
                    }
                };
                by_owners.entry(terms).or_default()[side].push(statement);
            }
        }
        let mut sections: Vec<Section> =
            by_owners.iter().map(|(owners, statements)| self.section(owners, statements)).collect();
        sections.sort_by(|a, b| a.sort_key().cmp(&b.sort_key()));
        sections
    }

    fn section(&self, owners: &[Identity], statements: &Both<Vec<Statement>>) -> Section {
        let iris: Vec<&str> =
            owners.iter().map(|&(side, iri)| self.alignment.graph(side).text(iri)).collect();
        let names: Vec<String> = iris.iter().map(|iri| self.speller.name(iri)).collect();
        let title = match names.len() {
            0 => "statements about no single term".to_owned(),
            1 => names.concat(),
            MOST_OWNERS => format!("blank nodes shared by {} and more", names[..MOST_OWNERS - 1].join(", ")),
            _ => format!("blank nodes shared by {}", names.join(", ")),
        };
        let (iri, change) = match owners {
            &[term] => (Some(iris[0]), self.change(term)),
            _ => (None, Change::Changed),
        };
        let mut edits = self.edits(statements);
        if let &[(Side::Old, term)] = owners {
            edits.extend(self.references(term, &edits));
        }
        edits.sort_by_cached_key(|&edit| self.sort_key(edit));
        // A new text may be that of another statement, if neither has a tree.
        let edits: Vec<Vec<Line>> = edits.into_iter().map(|edit| self.lines(edit)).collect();
        let alike = edits.chunk_by(|a, b| a.len() == 1 && b.len() == 1);
        Section {
            iri: iri.map(str::to_owned),
            label: iri.and_then(|iri| self.speller.captions.label(iri)).map(str::to_owned),
            title,
            change,
            lines: alike.flat_map(|edits| words::shortened(edits.concat())).collect(),
            statements: Both::from_fn(|side| {
                statements[side].iter().map(|&statement| self.speller.for_program(side, statement)).collect()
            }),
        }
    }

    /// A term exists in a graph that has it as a subject.
    fn change(&self, (own_side, term): Identity) -> Change {
        let is_described = |side: Side| {
            let there = if side == own_side { Some(term) } else { self.alignment.partner_on(own_side, term) };
            there.is_some_and(|term| !self.alignment.graph(side).about(term).is_empty())
        };
        match Side::BOTH.map(is_described) {
            [false, true] => Change::Added,
            [true, false] => Change::Removed,
            _ => Change::Changed,
        }
    }

    fn edits(&self, statements: &Both<Vec<Statement>>) -> Vec<Edit> {
        let mut added: HashSet<Statement> = statements.new.iter().copied().collect();
        let mut edits = Vec::new();
        for &old in &statements.old {
            edits.push(Edit { old: Some(old), new: self.new_version(old).and_then(|new| added.take(&new)) });
        }
        let only_new = statements.new.iter().filter(|new| added.contains(new));
        edits.extend(only_new.map(|&new| Edit { old: None, new: Some(new) }));
        edits
    }

    /// What an old statement would be if just the inside of its tree had changed.
    fn new_version(&self, old: Statement) -> Option<Statement> {
        match old {
            Statement::Tree(root) => self.alignment.partner(root).map(Statement::Tree),
            Statement::Property(old) => {
                let new = self.partner_of(old)?;
                let form = self.outlines.old.form(old.object);
                let is_one_tree = form != Form::Term && form == self.outlines.new.form(new.object);
                is_one_tree.then_some(Statement::Property(new))
            }
        }
    }

    fn partner_of(&self, old: Triple) -> Option<Triple> {
        let [subject, predicate, object] = old.terms().map(|term| self.alignment.partner(term));
        Some(Triple { subject: subject?, predicate: predicate?, object: object? })
    }

    /// The unchanged statements by which a term of the old graph refers to a labelled node that was
    /// edited. They tell what that node is to the term.
    fn references(&self, term: TermId, edits: &[Edit]) -> Vec<Edit> {
        let graph = self.alignment.old.graph;
        let shown: HashSet<Statement> = edits.iter().filter_map(|edit| edit.old).collect();
        let is_wanted = |triple: &&Triple| {
            shown.contains(&Statement::Tree(triple.object)) && !shown.contains(&Statement::Property(**triple))
        };
        let as_edit = |&old: &Triple| Edit {
            old: Some(Statement::Property(old)),
            new: self.partner_of(old).map(Statement::Property),
        };
        graph.triples[graph.about(term)].iter().filter(is_wanted).map(as_edit).collect()
    }

    /// Types, then the other properties in the profile's order, then the trees. Of one property, the
    /// values that went come before those that came.
    fn sort_key(&self, edit: Edit) -> impl Ord + use<'a> {
        let side = if edit.old.is_some() { Side::Old } else { Side::New };
        let context = self.outlines[side].context;
        let property = match edit[side] {
            Some(Statement::Property(triple)) => {
                let iri = context.graph.text(triple.predicate);
                Some((
                    iri != rdf::TYPE,
                    context.profile.property_order.rank(iri),
                    rdf::member_number(iri),
                    iri,
                ))
            }
            _ => None,
        };
        (property.is_none(), property, edit.new.is_some(), side)
    }

    fn lines(&self, edit: Edit) -> Vec<Line> {
        let versions = Both::from_fn(|side| {
            edit[side].map_or_else(Vec::new, |statement| self.speller.for_person(side, statement))
        });
        interleave(&versions)
    }
}

/// How many unchanged lines stay on either side of a change. An axiom is shorter, and so shows whole.
const CONTEXT: usize = 12;

pub(super) fn interleave(lines: &Both<Vec<String>>) -> Vec<Line> {
    // A line that stops being the last of its node has not changed.
    let bare =
        Both::from_fn(|side| lines[side].iter().map(|line| line.trim_end_matches(" ;")).collect::<Vec<_>>());
    let (mut result, mut done) = (Vec::new(), 0);
    for hunk in hunks(&bare.old, &bare.new) {
        push_unchanged(&lines.new[done..hunk.new.start], &mut result);
        for side in Side::BOTH {
            result.extend(lines[side][hunk[side].clone()].iter().map(|line| Line::Only(side, line.clone())));
        }
        done = hunk.new.end;
    }
    push_unchanged(&lines.new[done..], &mut result);
    result
}

fn push_unchanged(run: &[String], lines: &mut Vec<Line>) {
    let shown = |line: &String| Line::Unchanged(line.clone());
    if run.len() <= 3 * CONTEXT {
        lines.extend(run.iter().map(shown));
    } else {
        lines.extend(run[..CONTEXT].iter().map(shown));
        lines.push(Line::Skipped(run.len() - 2 * CONTEXT));
        lines.extend(run[run.len() - CONTEXT..].iter().map(shown));
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::util::seeded(1000))]

        #[test]
        fn both_versions_can_be_read_off(numbers in [0; 2].map(|_| prop::collection::vec(0..4_u8, 0..12))) {
            let [old, new] = numbers.map(|numbers| numbers.iter().map(u8::to_string).collect());
            let versions = Both { old, new };
            let lines = interleave(&versions);
            for side in Side::BOTH {
                let version = lines.iter().filter_map(|line| match line {
                    Line::Only(own, text) => (*own == side).then_some(text),
                    Line::Unchanged(text) => Some(text),
                    _ => None,
                });
                assert!(version.eq(&versions[side]), "{lines:?}");
            }
        }
    }
}
