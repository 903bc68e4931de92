//! The way from two graphs to the edits of the text.
//!
//! The rules derive the new text as [`fragments`], under a profile that is learnt from the file. The
//! [`Editor`] makes edits of those and of the plan, and the [`FragmentWriter`] spells them for their places.

#[cfg(feature = "merge")]
use std::ops::Range;

use foldhash::HashMap;

use super::editor::Editor;
use super::fragments::{self, Fragments};
use super::learn::Learnt;
use super::speller::{LanguageSpellings, Speller};
#[cfg(feature = "merge")]
use super::ties;
use super::writer::{FragmentWriter, NodeLabels, ParseTypes};
use crate::compare::Alignment;
use crate::diagnostics::{ProblemKind, quoted};
use crate::edit::error::{FormatError, loss};
use crate::edit::file::File;
use crate::edit::habits::leader;
use crate::edit::plan::{AdditionForm, Fate, Plan, Restatement};
use crate::edit::{comments, placing, planner};
use crate::graph::{Graph, TermId, Triple};
use crate::profile::{Base, Declarations, Nesting, Pattern, Profile, Rule};
use crate::source::{Edit, ItemId};
use crate::util::{IndexSet, threads};

pub(crate) fn edits(
    file: &File<'_>,
    alignment: &Alignment<'_>,
    languages: &LanguageSpellings,
    has_threads: bool,
) -> Result<Vec<Edit>, FormatError> {
    with_editor(file, alignment, languages, has_threads, |editor| editor.finish())
}

/// Only the edits that declare the prefixes which the others need.
#[cfg(feature = "merge")]
pub(crate) fn declarations(
    file: &File<'_>,
    alignment: &Alignment<'_>,
    languages: &LanguageSpellings,
    has_threads: bool,
) -> Result<Vec<Edit>, FormatError> {
    with_editor(file, alignment, languages, has_threads, |editor| editor.finish_declarations())
}

/// The edits, and the stretches of the text in which they [go together](ties).
#[cfg(feature = "merge")]
pub(crate) fn edits_and_ties(
    file: &File<'_>,
    alignment: &Alignment<'_>,
    languages: &LanguageSpellings,
    has_threads: bool,
) -> Result<(Vec<Edit>, Vec<Range<usize>>), FormatError> {
    with_editor(file, alignment, languages, has_threads, |editor| {
        let ties = ties::find(&editor, alignment);
        (editor.finish(), ties)
    })
}

/// `finish` takes from the editor the edits that are wanted.
fn with_editor<T>(
    file: &File<'_>,
    alignment: &Alignment<'_>,
    languages: &LanguageSpellings,
    has_threads: bool,
    finish: impl FnOnce(Editor<'_>) -> T,
) -> Result<T, FormatError> {
    let new = alignment.new.graph;
    let leading = leader(file);
    let (mut plan, learnt) =
        threads::join(has_threads, || planner::plan(file, alignment, leading), || Learnt::of(file));
    placing::place_additions(file, alignment, &learnt.habits, learnt.shape.has_list_items(), &mut plan);
    placing::cut_emptied(file, &mut plan);
    cut_titles(file, &mut plan);

    let anonymous = anonymous_elements(file, &plan);
    let graph = fragments::graph(new, &plan, |node| {
        plan.labels.contains_key(&node) || anonymous.contains_key(&node)
    })?;
    let profile = profile(file, &learnt, &plan, new);
    let fragments = Fragments::derive(&graph, profile.clone(), new, &plan)?;
    let mentioned = graph.iris().filter_map(|iri| fragments::blank_node(graph.text(iri)));
    let unlabelled: Vec<TermId> = mentioned.filter(|node| anonymous.contains_key(node)).collect();

    let labels = NodeLabels::new(&file.graph, new, &graph, &plan.labels, &unlabelled);
    let speller = Speller::new(file, &learnt.spelling, &new.origin.prefixes, languages);
    let parse_types = ParseTypes::new(&file.graph, &profile);
    let mut editor =
        Editor::new(file, new, &plan, FragmentWriter { file, graph: &graph, speller, labels, parse_types });
    editor.restate_all();
    for node in unlabelled {
        editor.label(anonymous[&node], node);
    }
    editor.make_additions(&fragments);
    let leading = leading.map(|property| file.graph.text(property));
    for (spot, root) in placing::place_roots(file, fragments.roots(leading), &renamed(new, &plan)) {
        editor.add_root(spot, &root, fragments.root(root.number));
    }
    if let Some(iri) = &editor.writer.speller.unspelt {
        let message = format!(
            "the relative reference {} would mean something else under the file's xml:base",
            quoted(iri)
        );
        return Err(loss(ProblemKind::MissingBase, message));
    }
    Ok(finish(editor))
}

/// A node that goes takes along a comment that only repeats its IRI.
fn cut_titles(file: &File<'_>, plan: &mut Plan<'_>) {
    for item in 0..plan.fates.len() {
        if plan.fates[item] == Fate::Cut
            && let Some(title) = comments::title(file, item)
        {
            plan.fates[title] = Fate::Cut;
        }
    }
}

/// For each new blank node that stands in the text without a label, its element.
fn anonymous_elements(file: &File<'_>, plan: &Plan<'_>) -> HashMap<TermId, ItemId> {
    let is_anonymous = |item: ItemId| file.node(item).is_some_and(|node| file.is_anonymous(node));
    plan.nodes
        .iter()
        .enumerate()
        .filter_map(|(item, node)| Some((node.filter(|_| is_anonymous(item))?, item)))
        .collect()
}

fn renamed<'a>(new: &'a Graph, plan: &Plan<'_>) -> Vec<(ItemId, &'a str)> {
    let identifier = |&(item, restatement): &(ItemId, Restatement)| match restatement {
        Restatement::Identifier(node) => Some((item, new.text(node))),
        _ => None,
    };
    plan.restatements.iter().filter_map(identifier).collect()
}

/// The learnt profile, without the rules that depend on a fragment's place. The writer sees to those.
fn profile(file: &File<'_>, learnt: &Learnt<'_>, plan: &Plan<'_>, new: &Graph) -> Profile {
    const BY_PLACE: [Rule; 8] = [
        Rule::Id,
        Rule::Reification,
        Rule::Annotation,
        Rule::BagId,
        Rule::AboutEach,
        Rule::HoistLanguage,
        Rule::TypeAttribute,
        Rule::Entities,
    ];
    let mut profile = learnt.profile.clone().with_base(Base::Stated).with_declarations(Declarations::Root);
    for rule in BY_PLACE {
        profile = profile.with_rule(rule, false);
    }
    // The rules see an addition without the type of its subject.
    let is_owned = |triple: &Triple| {
        new.types(triple.subject)
            .any(|class| learnt.nesting.is_owned(new.text(class), new.text(triple.predicate)))
    };
    let added = plan.additions.iter().map(|addition| new.triples[addition.triple]);
    let owned: IndexSet<TermId> = added.filter(is_owned).map(|triple| triple.predicate).collect();
    profile
        .nest_under
        .0
        .extend(owned.into_iter().map(|property| Pattern::Iri(new.text(property).to_owned())));

    let mut places = plan.additions.iter().map(|addition| addition.spot.parent).chain(file.tree.blocks());
    if places.any(|place| !file.tree.environment(place).language.is_empty()) {
        profile = profile.with_rule(Rule::PropertyAttribute, false);
    }
    if plan.additions.iter().any(|addition| addition.form == AdditionForm::Member) {
        let nesting = if profile.nesting == Nesting::None { Nesting::Blank } else { profile.nesting };
        profile = profile.with_rule(Rule::Collection, true).with_nesting(nesting);
    }
    profile
}
