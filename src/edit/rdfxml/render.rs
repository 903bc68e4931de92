//! The way from two graphs to the edits of the text.
//!
//! The rules derive the new text as [`fragments`], under a profile that is learnt from the file, and the
//! [`Stylist`] gives it the look of its precedents. The [`Editor`] makes edits of that and of the plan, and the
//! [`FragmentWriter`] spells them for their places.

use foldhash::{HashMap, HashSet};

use super::blocks;
use super::editor::Editor;
use super::fragments::Fragments;
use super::learn::Learnt;
use super::speller::Speller;
use super::styling::Stylist;
use super::writer::{FragmentWriter, ParseTypes};
use crate::diagnostics::{ProblemKind, quoted};
use crate::edit::error::{FormatError, loss};
use crate::edit::file::File;
use crate::edit::fragments::{self, NodeLabels};
use crate::edit::habits::{Votes, leader};
use crate::edit::plan::{AdditionForm, Fate, Plan, Spot};
use crate::edit::precedents::{Place, Precedents};
use crate::edit::task::{Purpose, Rendering, Task};
#[cfg(feature = "merge")]
use crate::edit::ties;
use crate::edit::{placing, planner, pruning};
use crate::graph::{Graph, TagId, TermId, TripleId};
use crate::profile::{Base, Declarations, Nesting, Pattern, Patterns, Profile, Rule};
use crate::source::{ItemId, Kind};
use crate::util::{IndexMap, threads};

pub(super) fn render(task: Task<'_>) -> Result<Rendering, FormatError> {
    let Task { file, alignment, languages, purpose, has_threads } = task;
    let new = alignment.new.graph;
    let leading = leader(file);
    let (mut plan, learnt) =
        threads::join(has_threads, || planner::plan(file, alignment, leading), || Learnt::of(&[file]));
    pruning::cut_repeats(file, alignment, &mut plan);
    placing::place_additions(file, alignment, &learnt.habits, learnt.shape.has_list_items(), &mut plan);
    pruning::cut_emptied(file, &mut plan);
    let mut precedents = Precedents::new(file, plan.new_triples().next().is_some());
    nest_new_nodes(&mut precedents, &learnt.profile, new, &mut plan);
    precedents.add_hosts(plan.additions.iter().map(|addition| addition.spot.parent));
    pruning::cut_titles(file, &mut plan);
    if purpose == Purpose::Update {
        pruning::cut_inner_comments(file, alignment, &mut plan);
    }

    let anonymous = anonymous_elements(file, &plan);
    let graph = fragments::graph(new, &plan, |node| {
        plan.labels.contains_key(&node) || anonymous.contains_key(&node)
    })?;
    let profile = profile(&precedents, &learnt, &plan, new);
    let fragments = Fragments::derive(&graph, profile.clone(), new, &plan)?;
    let mentioned = graph.iris().filter_map(|iri| fragments::blank_node(graph.text(iri)));
    let unlabelled: Vec<TermId> = mentioned.filter(|node| anonymous.contains_key(node)).collect();

    let labels = NodeLabels::new(&file.graph, new, &graph, &plan.labels, &unlabelled);
    let speller = Speller::new(file, &learnt.spelling, &new.origin.prefixes, languages);
    let parse_types = ParseTypes::new(&file.graph, &profile);
    let objects = plan.new_triples().map(|(id, _)| new.triples[id].object);
    let mut stylist = Stylist::new(&precedents, &learnt.spelling, &graph, new, objects);
    let mut editor =
        Editor::new(file, new, &plan, FragmentWriter { file, graph: &graph, speller, labels, parse_types });
    editor.restate_all();
    for node in unlabelled {
        editor.label(anonymous[&node], node);
    }
    editor.make_additions(&fragments, &mut stylist);
    let leading = leading.map(|property| file.graph.text(property));
    let mut roots = placing::place_roots(file, fragments.roots(leading), &plan.renamed(new));
    let warnings = blocks::choose(file, new, &plan, &mut roots);
    for &(spot, ref root) in &roots {
        editor.add_root(spot, root, fragments.root(root.number), &mut stylist);
    }
    if let Some(iri) = &editor.writer.speller.unspelt {
        let message = format!(
            "the relative reference {} would mean something else under the file's xml:base",
            quoted(iri)
        );
        return Err(loss(ProblemKind::MissingBase, message));
    }
    let (ties, edits) = match purpose {
        #[cfg(feature = "merge")]
        Purpose::Declarations => (Vec::new(), editor.finish_declarations()),
        #[cfg(feature = "merge")]
        Purpose::Conflicts => (ties::find(file, alignment, &plan, &roots), editor.finish()),
        _ => (Vec::new(), editor.finish()),
    };
    Ok(Rendering { edits, ties, warnings })
}

/// A new node takes the place of an old reference to it, if its peers are described in such places.
fn nest_new_nodes<'a>(
    precedents: &mut Precedents<'a>,
    profile: &Profile,
    new: &'a Graph,
    plan: &mut Plan<'_>,
) {
    let file = precedents.file;
    let tree = &file.tree;
    let may_nest = |node: &TermId| !new.types(*node).any(|class| profile.top_level.contains(new.text(class)));
    let subjects =
        plan.new_triples().filter(|(_, spot)| spot.is_none()).map(|(id, _)| new.triples[id].subject);
    let mut homeless: HashSet<TermId> = subjects.filter(|&node| new.is_iri(node)).collect();
    homeless.retain(may_nest);
    if homeless.is_empty() {
        return;
    }
    let reference = |item: ItemId| {
        let element = file.value_element(item);
        let is_bare = tree.descendants(element).is_empty() && file.own_triples(element).next().is_none();
        let id = plan.triple(item).filter(|_| plan.fates[item] == Fate::Kept && is_bare)?;
        let is_reference = matches!(tree.items[element].kind, Kind::Empty | Kind::Node);
        (is_reference && homeless.contains(&new.triples[id].object)).then_some((item, id))
    };
    let references: Vec<(ItemId, TripleId)> = (0..tree.items.len()).filter_map(reference).collect();
    precedents.add_hosts(references.iter().map(|&(item, _)| tree.parent(item)));
    for (item, id) in references {
        let triple = new.triples[id];
        let place = precedents.place_in(tree.parent(item), new.text(triple.predicate));
        if homeless.contains(&triple.object)
            && precedents.nests(place) == Some(true)
            && pruning::write_anew(file, item, plan)
        {
            homeless.remove(&triple.object);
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

/// The learnt profile, without the rules that depend on a fragment's place. The writer sees to those.
fn profile<'a>(precedents: &Precedents<'a>, learnt: &Learnt<'a>, plan: &Plan<'_>, new: &'a Graph) -> Profile {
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
    let tree = &precedents.file.tree;
    let mut profile = learnt.profile.clone().with_base(Base::Stated).with_declarations(Declarations::Root);
    for rule in BY_PLACE {
        profile = profile.with_rule(rule, false);
    }
    profile.typed_references = Patterns::default();
    follow_nearest_evidence(precedents, learnt, plan, new, &mut profile);

    let mut places = plan.additions.iter().map(|addition| addition.spot.parent).chain(tree.blocks());
    if places.any(|place| !tree.environment(place).language.is_empty()) {
        profile = profile.with_rule(Rule::PropertyAttribute, false);
    }
    if plan.additions.iter().any(|addition| addition.form == AdditionForm::Member) {
        let nesting = if profile.nesting == Nesting::None { Nesting::Blank } else { profile.nesting };
        profile = profile.with_rule(Rule::Collection, true).with_nesting(nesting);
    }
    profile
}

/// The profile has to suit only the new triples. So what their own precedents say of attributes and nesting
/// wins over the habit of the whole file.
fn follow_nearest_evidence<'a>(
    precedents: &Precedents<'a>,
    learnt: &Learnt<'a>,
    plan: &Plan<'_>,
    new: &'a Graph,
    profile: &mut Profile,
) {
    let place = |id: TripleId, spot: Option<Spot>| {
        let property = new.text(new.triples[id].predicate);
        let class = new.types(new.triples[id].subject).next().map(|class| new.text(class));
        spot.map_or(Place::new(class, property), |spot| precedents.place_in(spot.parent, property))
    };
    let mut answers: HashMap<Place<'_>, Option<bool>> = HashMap::default();
    let mut attributes: IndexMap<&str, Votes> = IndexMap::default();
    // For each property, whether its values nest: those in old elements, and those in new ones.
    let mut nesting: IndexMap<&str, [Votes; 2]> = IndexMap::default();
    for (id, spot) in plan.new_triples() {
        let object = new.triples[id].object;
        let place = place(id, spot);
        if new.tag(object) == Some(TagId::PLAIN)
            && let Some(is_attribute) = learnt.shape.is_attribute(place.class, place.property)
        {
            attributes.entry(place.property).or_default().cast(is_attribute);
        } else if new.is_iri(object)
            && new.about(object).next().is_some_and(|first| !plan.is_settled[first])
            && let Some(nests) = *answers.entry(place).or_insert_with(|| precedents.nests(place))
        {
            nesting.entry(place.property).or_default()[usize::from(spot.is_none())].cast(nests);
        }
    }
    let choose = |property: &str, wanted: &mut Patterns, unwanted: &mut Patterns| {
        let pattern = Pattern::naming(property);
        unwanted.0.retain(|own| Some(own) != pattern.as_ref());
        wanted.0.extend(pattern);
    };
    for (property, votes) in attributes.into_iter().take(Patterns::LONGEST) {
        let Profile { preferred_attributes: yes, never_attributes: no, .. } = profile;
        if votes.or(false) { choose(property, yes, no) } else { choose(property, no, yes) }
    }
    for (property, [in_old, in_new]) in nesting.into_iter().take(Patterns::LONGEST) {
        let Profile { nest_under: yes, refer_under: no, .. } = profile;
        // The rules see an addition without the type of its subject, but can tell new nodes by theirs.
        match (in_old.yes, in_new.yes, in_new.no) {
            (1.., ..) | (_, 1.., 0) => choose(property, yes, no),
            (0, 0, _) => choose(property, no, yes),
            _ => {}
        }
    }
}
