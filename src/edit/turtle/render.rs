//! The way from two graphs to the edits of the text.
//!
//! The pre-pass outlines the [`fragments`]. The [`Editor`] changes the statements that stay, and the new ones
//! go between those.

use super::directives;
use super::editor::{Editor, NewValue};
use super::habits::TurtleHabits;
use super::lists::{space_after, space_before};
use super::speller::{Speller, Spellings};
use super::writer::Writer;
use crate::analysis::{Options, Outline};
use crate::edit::children::{NewChild, Parent};
use crate::edit::error::FormatError;
use crate::edit::file::File;
use crate::edit::fragments::{self, NodeLabels};
use crate::edit::habits::{Opening, Sorting, leader};
use crate::edit::placing::{self, NewRoot};
use crate::edit::plan::{AdditionForm, Fate, Plan, Restatement, Spot};
use crate::edit::task::{Purpose, Rendering, Task};
use crate::edit::{planner, pruning, ties};
use crate::graph::{TermId, Triple};
use crate::profile::{Nesting, Profile};
use crate::source::{Edit, ItemId, Kind};
use crate::util::{IndexMap, threads};

pub(super) fn render(task: Task<'_>, is_named_n_triples: bool) -> Result<Rendering, FormatError> {
    let Task { file, alignment, languages, purpose, has_threads } = task;
    let new = alignment.new.graph;
    let leading = leader(file);
    let ((mut plan, spellings), habits) = threads::join(
        has_threads,
        || (planner::plan(file, alignment, leading), Spellings::of(file)),
        || TurtleHabits::of(file, is_named_n_triples),
    );
    placing::place_additions(file, alignment, &habits.order, false, &mut plan);
    if habits.repeats_subjects {
        give_own_statements(file, &mut plan);
    }
    pruning::cut_emptied(file, &mut plan);
    pruning::cut_titles(file, &mut plan);
    if purpose == Purpose::Update {
        pruning::cut_inner_comments(file, alignment, &mut plan);
    }

    let graph = fragments::graph(new, &plan, |node| plan.labels.contains_key(&node))?;
    let mut profile =
        Profile::default().with_nesting(if habits.is_n_triples { Nesting::None } else { Nesting::Blank });
    habits.order.order.describe(&mut profile);
    let options = Options::new(profile).for_turtle();
    let outline = Outline::new(&graph, &options);
    let speller = Speller::new(file, &spellings, languages, &new.origin.prefixes, habits.is_n_triples);
    let labels = NodeLabels::new(&file.graph, new, &graph, &plan.labels, &[]);
    let writer = Writer::new(&outline, &habits, speller, labels);
    let mut editor = Editor { file, new, plan: &plan, writer, edits: Vec::new() };

    let mut statements = editor.edit_statements();
    let leading = leading.map(|property| file.graph.text(property));
    let roots = placing::place_roots(file, editor.roots(leading), &plan.renamed(new));
    statements.extend(editor.write_roots(&roots));
    if habits.is_n_triples {
        sort_in(file, &mut statements);
    }
    let Editor { writer: Writer { speller, .. }, mut edits, .. } = editor;
    if let Some(failure) = speller.failure {
        return Err(failure);
    }

    let mut new_children = directives::declarations(file, speller.declared);
    if purpose == Purpose::Declarations {
        edits = edit_top_level(file, &vec![Fate::Kept; plan.fates.len()], new_children);
    } else {
        new_children.append(&mut statements);
        edits.extend(edit_top_level(file, &plan.fates, new_children));
    }
    Edit::sort(&mut edits);
    let ties = match purpose {
        Purpose::Conflicts => {
            let mut ties = ties::find(file, alignment, &plan, &roots);
            // A new verb may serve the objects after its own too.
            ties.extend(with_new_verbs(file, &plan).map(|parent| file.tree.items[parent].span()));
            ties
        }
        _ => Vec::new(),
    };
    Ok(Rendering { edits, ties, warnings: Vec::new() })
}

/// The lists in which an object that stays gets another property.
fn with_new_verbs<'a>(file: &'a File<'_>, plan: &'a Plan<'_>) -> impl Iterator<Item = ItemId> + 'a {
    let renamed = plan.restatements.iter().filter(|(_, own)| matches!(own, Restatement::Name(_)));
    renamed.map(|&(item, _)| file.tree.parent(item))
}

/// Moves each addition out of its statement, to stand beside it.
fn give_own_statements(file: &File<'_>, plan: &mut Plan<'_>) {
    for spot in plan.additions.iter_mut().map(|addition| &mut addition.spot) {
        let is_named = file.node(spot.parent).is_some_and(|node| !file.is_anonymous(node));
        if is_named && file.tree.is_top_level(spot.parent) {
            *spot = if spot.joins_next {
                Spot::before(file, spot.parent)
            } else {
                Spot::after(file, spot.parent)
            };
        }
    }
}

/// In a file whose lines are sorted, each new one goes to its place.
fn sort_in(file: &File<'_>, new_children: &mut [NewChild]) {
    /// Fewer lines may be in order by chance.
    const FEWEST: usize = 4;
    let statements: Vec<ItemId> = file.tree.elements(0).filter(|_| !new_children.is_empty()).collect();
    let lines: Vec<&str> = statements.iter().map(|&top| file.text_of(top)).collect();
    if lines.len() < FEWEST || Sorting::of(&lines) != Some(Sorting::Plain) {
        return;
    }
    new_children.sort_by(|a, b| a.text.cmp(&b.text));
    for NewChild { spot, text, .. } in new_children {
        *spot = match lines.partition_point(|&line| line <= text.as_str()) {
            0 => Spot::before(file, statements[0]),
            count => Spot::after(file, statements[count - 1]),
        };
    }
}

/// Puts statements and directives into a file, and takes those out that are cut.
pub(super) fn edit_top_level(file: &File<'_>, fates: &[Fate], new_children: Vec<NewChild>) -> Vec<Edit> {
    let File { text, tree, .. } = file;
    if tree.descendants(0).is_empty() {
        let content: String = new_children.iter().flat_map(|own| [&*own.separator, &own.text]).collect();
        let edit = Edit::replace(0..text.len(), format!("{}\n", content.trim_start()));
        return if content.is_empty() { Vec::new() } else { vec![edit] };
    }
    let mut edits = Vec::new();
    Parent { file, fates, item: 0, separator: "\n" }.edit(new_children, &mut edits);
    // Where statements share a line, what follows an edit must not run into a name or a comment.
    for Edit { range, text: new } in &mut edits {
        let after = &text[range.end..];
        let is_line_end = |rest: &str| rest.trim_start_matches([' ', '\t']).starts_with('\n');
        let ends_in_comment =
            super::last_token(new).starts_with('#') && !new.trim_end_matches([' ', '\t']).ends_with('\n');
        if ends_in_comment && !is_line_end(after) {
            new.push('\n');
        } else if space_after(if new.is_empty() { &text[..range.start] } else { new }).is_some() {
            new.extend(space_before(after));
        }
    }
    edits
}

impl<'a> Editor<'a> {
    /// Makes all changes to the statements that stay. Gives the additions that are statements of their own.
    fn edit_statements(&mut self) -> Vec<NewChild> {
        let (file, plan) = (self.file, self.plan);
        let tree = &file.tree;
        for &(item, restatement) in
            plan.restatements.iter().filter(|&&(item, _)| plan.fates[item] == Fate::Kept)
        {
            self.restate(item, restatement);
        }
        if !self.writer.reifiers.is_empty() {
            self.annotate_old_values();
        }
        let mut lists: IndexMap<ItemId, Vec<NewValue>> = IndexMap::default();
        for value in self.new_values() {
            lists.entry(value.spot.parent).or_default().push(value);
        }
        let is_cut = |&item: &ItemId| plan.fates[item] == Fate::Cut && tree.items[item].kind != Kind::Comment;
        let losers = (0..tree.items.len()).filter(is_cut).map(|item| tree.parent(item));
        for parent in
            losers.chain(with_new_verbs(file, plan)).filter(|&parent| plan.fates[parent] == Fate::Kept)
        {
            lists.entry(parent).or_default();
        }
        let statements = lists.swap_remove(&0).unwrap_or_default();
        for (parent, values) in lists {
            self.edit_list(parent, values);
        }
        let statement = |NewValue { spot, subject, triple }| {
            self.begin_statement(spot);
            self.writer.statement(self.new, subject, triple);
            self.new_child(spot, "\n")
        };
        statements.into_iter().map(statement).collect()
    }

    /// The additions of the plan, in its order.
    fn new_values(&self) -> Vec<NewValue> {
        let Writer { graph, outline, .. } = self.writer;
        let slot =
            |root: TermId| Some((fragments::slot(graph.text(root))?, graph.triples[graph.about(root).start]));
        let mut slots: Vec<(usize, Triple)> = outline.roots.iter().copied().filter_map(slot).collect();
        slots.sort_unstable_by_key(|&(number, _)| number);
        let value = |(number, mut triple): (usize, Triple)| {
            let addition = self.plan.additions[number];
            if addition.form == AdditionForm::Member {
                triple.object = outline.members(triple.object).next().unwrap_or(triple.object);
            }
            NewValue { spot: addition.spot, subject: self.new.triples[addition.triple].subject, triple }
        };
        slots.into_iter().map(value).collect()
    }

    /// The new statements. `leading` is the property by which a blank node names the node that it stands after.
    fn roots(&self, leading: Option<&str>) -> Vec<NewRoot<'a>> {
        let Writer { graph, outline, .. } = self.writer;
        let named = |node: TermId| {
            Some(graph.text(node)).filter(|&iri| graph.is_iri(node) && fragments::blank_node(iri).is_none())
        };
        let root = |(number, &node): (usize, &TermId)| {
            let triples = &graph.triples[graph.about(node)];
            let led = triples.iter().find(|triple| Some(graph.text(triple.predicate)) == leading);
            let leader = led.filter(|_| named(node).is_none()).and_then(|triple| named(triple.object));
            let links = placing::links(graph, triples.iter().copied()).collect();
            let is_root = !triples.is_empty() && fragments::slot(graph.text(node)).is_none();
            is_root.then(|| NewRoot {
                number,
                iri: named(node),
                class: self.writer.class(node),
                leader,
                links,
            })
        };
        outline.roots.iter().enumerate().filter_map(root).collect()
    }

    /// A reifier comes last, since it may have become an annotation by then.
    fn write_roots(&mut self, roots: &[(Spot, NewRoot<'a>)]) -> Vec<NewChild> {
        let nodes = &self.writer.outline.roots;
        let mut order: Vec<usize> = (0..roots.len()).collect();
        order.sort_by_cached_key(|&index| self.writer.reified_by(nodes[roots[index].1.number]).is_some());
        let mut written: Vec<(usize, NewChild)> = Vec::new();
        for index in order {
            let (spot, root) = &roots[index];
            let node = nodes[root.number];
            if self.writer.reified_by(node).is_none() || self.writer.annotations.insert(node) {
                written.extend(self.write_root(*spot, root, node).into_iter().map(|child| (index, child)));
            }
        }
        written.sort_by_key(|&(index, _)| index);
        written.into_iter().map(|(_, child)| child).collect()
    }

    fn write_root(&mut self, spot: Spot, root: &NewRoot<'a>, node: TermId) -> Vec<NewChild> {
        let Writer { habits, graph, .. } = self.writer;
        self.begin_statement(spot);
        let title = habits.top_level.title(root.class).zip(root.iri).and_then(|((title, gap), iri)| {
            let mut written = String::new();
            self.writer.speller.iri(iri, &mut written);
            Some(title.for_node(iri, &written)? + gap)
        });
        let shown = habits.top_level.gap(root.class, Opening::new(root.iri.is_some(), title.is_some()));
        let mut gap = shown.filter(|gap| gap.ends_with('\n')).unwrap_or(if habits.is_n_triples {
            "\n"
        } else {
            "\n\n"
        });
        self.writer.out += &title.unwrap_or_default();
        let is_split = habits.is_n_triples || (habits.repeats_subjects && self.writer.is_named(node));
        if !is_split {
            self.writer.root(node);
            return vec![self.new_child(spot, gap)];
        }
        let triples = self.writer.properties(node);
        let statement = |triple: Triple| {
            self.writer.statement(graph, node, triple);
            let child = self.new_child(spot, std::mem::replace(&mut gap, "\n"));
            self.begin_statement(spot);
            child
        };
        triples.into_iter().map(statement).collect()
    }

    fn begin_statement(&mut self, spot: Spot) {
        let at = spot.next.map_or(self.file.text.len(), |next| self.file.tree.items[next].span().start);
        self.writer.begin_line(at);
    }

    fn new_child(&mut self, spot: Spot, gap: &str) -> NewChild {
        NewChild { spot, separator: [gap, self.writer.habits.margin].concat(), text: self.writer.finish() }
    }
}
