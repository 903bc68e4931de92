//! From the plan to edits inside the statements that stay.
//!
//! `;`, `,` and `.` belong to no entry, and a verb may serve several. So where entries come or go, all between
//! the two objects that stay is written anew, from the old gaps as far as they fit, and only what differs is an edit.

use std::ops::Range;

use foldhash::HashMap;

use super::habits::ListHabits;
use super::lists::{
    Column, Entry, Gap, Joint, List, Look, Setting, Shape, Situation, mark_many, space_after, space_before,
};
use super::speller::quotes_of;
use super::writer::Writer;
use crate::compare::sequences;
use crate::edit::comments;
use crate::edit::file::File;
use crate::edit::plan::{Fate, Plan, Restatement, Spot};
use crate::edit::precedents::Place;
use crate::graph::{Graph, TermId, Triple};
use crate::model::term::Term;
use crate::source::{Edit, ItemId, Kind};

pub(super) struct Editor<'a> {
    pub file: &'a File<'a>,
    pub new: &'a Graph,
    pub plan: &'a Plan<'a>,
    pub writer: Writer<'a>,
    pub edits: Vec<Edit>,
}

/// A triple of the fragments, with its place and its real subject.
#[derive(Clone, Copy)]
pub(super) struct NewValue {
    pub spot: Spot,
    pub subject: TermId,
    pub triple: Triple,
}

/// An entry of a list as it is to be.
#[derive(Clone, Copy)]
struct Slot<'a> {
    look: Look<'a>,
    source: Source,
}

#[derive(Clone, Copy)]
enum Source {
    /// The old entry with this index.
    Old(usize),
    New(NewValue),
}

/// A list that changes.
struct Revision<'a> {
    list: List<'a>,
    habits: ListHabits<'a>,
    slots: Vec<Slot<'a>>,
}

impl<'a> Revision<'a> {
    /// The gap before the slot with this index, or after the last.
    fn situation(&self, index: usize) -> Situation<'a> {
        let look = |index: usize| self.slots.get(index).map(|slot| slot.look);
        self.list.frame.between(index.checked_sub(1).and_then(look), look(index), self.slots.len())
    }
}

/// Changes inside an entry or a subject that stays.
impl<'a> Editor<'a> {
    pub fn restate(&mut self, item: ItemId, restatement: Restatement) {
        let own = &self.file.tree.items[item];
        let span = if own.kind == Kind::Node { own.start_tag() } else { own.content() };
        self.writer.speller.at = span.start;
        match restatement {
            Restatement::Identifier(node) => self.identify(item, span, self.new.text(node)),
            Restatement::Text(literal) => self.set_text(item, span, literal),
            // A new verb comes with the gap before it, and Turtle has no attributes.
            Restatement::Name(_) | Restatement::Attribute(..) | Restatement::Drop(_) => {}
        }
    }

    fn replace_term(&mut self, span: Range<usize>, written: &str) {
        let (before, after) = (&self.file.text[..span.start], &self.file.text[span.end..]);
        let has_tag = after.starts_with(['@', '^']) && written.ends_with(['"', '\'']);
        let spaced = space_after(before)
            .into_iter()
            .chain(written.chars())
            .chain(space_before(after).filter(|_| !has_tag));
        self.edits.push(Edit::replace(span, spaced.collect::<String>()));
    }

    fn identify(&mut self, item: ItemId, span: Range<usize>, iri: &'a str) {
        let mut written = String::new();
        self.writer.speller.iri(iri, &mut written);
        if let Some((comment, title)) =
            comments::title_with_form(self.file, item).filter(|_| self.file.tree.is_top_level(item))
        {
            let span = self.file.tree.items[comment].span();
            self.edits.extend(title.for_node(iri, &written).map(|title| Edit::replace(span, title)));
        }
        self.replace_term(span, &written);
    }

    fn set_text(&mut self, item: ItemId, span: Range<usize>, literal: TermId) {
        let File { text, tree, graph, .. } = self.file;
        let (Some(old), Term::Literal(value, tag)) = (self.file.triple(item), self.new.terms.get(literal))
        else {
            return;
        };
        if self.set_lines(span.clone(), graph.text(old.object), value) {
            return;
        }
        let place = Place::new(self.file.class(tree.parent(item)), graph.text(old.predicate));
        let mut written = self.writer.speller.literal(value, tag, place, Some(&text[span.clone()]), true);
        // The tag stays as it is written, with any comments before it.
        let string = |written: &str| quotes_of(written).map(|_| super::first_token(written).len());
        if let Some((old_end, new_end)) = string(&text[span.clone()]).zip(string(&written)) {
            written.truncate(new_end);
            return self.replace_term(span.start..span.start + old_end, &written);
        }
        self.replace_term(span, &written);
    }

    /// Changes only some lines of a long string, if it has the lines of its value. Says whether it did.
    fn set_lines(&mut self, span: Range<usize>, old: &str, new: &str) -> bool {
        let string = super::first_token(&self.file.text[span.clone()]);
        let Some(quotes) = quotes_of(string).filter(|quotes| quotes.len() > 1) else { return false };
        let written = &string[quotes.len()..string.len() - quotes.len()];
        let [written, old, new]: [Vec<&str>; 3] =
            [written, old, new].map(|text| text.split_inclusive('\n').collect());
        let has_same_end = |(written, old): (&&str, &&str)| {
            written.ends_with('\n') == old.ends_with('\n') && !old.trim_end_matches("\r\n").contains('\r')
        };
        if written.len() != old.len() || !written.iter().zip(&old).all(has_same_end) {
            return false;
        }
        let mut starts = vec![span.start + quotes.len()];
        for line in &written {
            starts.push(starts[starts.len() - 1] + line.len());
        }
        for hunk in sequences::hunks(&old, &new) {
            let lines = self.writer.speller.content(&new[hunk.new].concat(), quotes);
            self.edits.push(Edit::replace(starts[hunk.old.start]..starts[hunk.old.end], lines));
        }
        true
    }

    /// Gives the objects that stay their new annotations.
    pub fn annotate_old_values(&mut self) {
        let File { text, tree, .. } = self.file;
        for parent in (0..tree.items.len()).filter(|&item| self.plan.nodes[item].is_some()) {
            let triple = |item: ItemId| {
                Some(self.new.triples[self.plan.triple(item)?].terms().map(|term| self.new.terms.get(term)))
            };
            let is_reified =
                |item: ItemId| triple(item).is_some_and(|own| self.writer.reifiers.contains_key(&own));
            if !tree.children(parent).any(is_reified) {
                continue;
            }
            let Some(list) = List::of(self.file, parent, usize::MAX) else { continue };
            for entry in list.entries.iter().filter(|entry| self.plan.fates[entry.item] == Fate::Kept) {
                let Some(triple) = triple(entry.item) else { continue };
                let is_kept = |item: ItemId| {
                    tree.items[item].kind == Kind::Annotation && self.plan.fates[item] == Fate::Kept
                };
                let has_others = (tree.items[entry.item].after as usize..entry.after).any(is_kept);
                self.writer.begin(text, entry.value.end);
                self.writer.annotate(&list.frame, triple, has_others);
                let mut annotations = self.writer.finish();
                annotations
                    .extend(space_before(&text[entry.value.end..]).filter(|_| !annotations.is_empty()));
                self.edits
                    .extend((!annotations.is_empty()).then(|| Edit::insert(entry.value.end, annotations)));
            }
        }
    }

    /// A block that comes to stand after a lone reifier would be about that one, so a `~` parts them.
    fn cut_annotations(&mut self, entry: &Entry<'_>) {
        let File { text, tree, .. } = self.file;
        let later = std::iter::successors(tree.next_sibling(entry.item), |&next| tree.next_sibling(next));
        let annotations = later
            .take_while(|&next| next < entry.after)
            .filter(|&next| tree.items[next].kind == Kind::Annotation);
        let (mut is_after_lone_reifier, mut is_after_cut) = (false, false);
        for annotation in annotations {
            let span = tree.items[annotation].span();
            if self.plan.fates[annotation] == Fate::Kept {
                if is_after_lone_reifier && is_after_cut && text[span.clone()].starts_with('{') {
                    self.edits.push(Edit::insert(span.start, "~ "));
                }
                (is_after_lone_reifier, is_after_cut) = (!text[span].ends_with("|}"), false);
                continue;
            }
            let indentation = Column::at(text, span.start).margin;
            let comments = self.comments_in(tree.descendants(annotation));
            let mut kept: String =
                comments.flat_map(|comment| [" ", self.file.text_of(comment), "\n", &indentation]).collect();
            kept.extend(space_before(&text[span.end..]));
            let is_after_comment = tree.comment_before(annotation).is_some();
            let gap = if is_after_comment { "" } else { text.gap_before(span.start) };
            self.edits.push(Edit::replace(span.start - gap.len()..span.end, kept));
            is_after_cut = true;
        }
    }

    /// The comments among these items that stay.
    fn comments_in(&self, items: Range<ItemId>) -> impl Iterator<Item = ItemId> + use<'a> {
        let (tree, plan) = (&self.file.tree, self.plan);
        items.filter(move |&item| tree.items[item].kind == Kind::Comment && plan.fates[item] == Fate::Kept)
    }
}

/// Entries that come and go.
impl<'a> Editor<'a> {
    pub fn edit_list(&mut self, parent: ItemId, values: Vec<NewValue>) {
        let Some(mut list) = List::of(self.file, parent, usize::MAX) else { return };
        let habits = self.writer.habits.of_list(self.file, parent);
        if list.entries.is_empty() && list.frame.is_flat {
            let has_brackets =
                values.iter().any(|value| self.writer.look(&list.frame, value.triple).is_bracket);
            list.frame.is_flat = self.writer.habits.is_flat(&list.frame, values.len(), has_brackets);
        }
        let slots = self.slots(&list, &habits, values);
        let mut revision = Revision { list, habits, slots };
        let (mut old, mut new) = (0, 0);
        for index in 0..=revision.slots.len() {
            let next = match revision.slots.get(index).map(|slot| slot.source) {
                Some(Source::New(_)) => continue,
                Some(Source::Old(next)) => next,
                None => revision.list.entries.len(),
            };
            self.edit_interval(&mut revision, old..next, new..index);
            revision.list.entries.get(next).into_iter().for_each(|entry| self.cut_annotations(entry));
            (old, new) = (next + 1, index + 1);
        }
    }

    fn slots(&self, list: &List<'a>, habits: &ListHabits<'a>, values: Vec<NewValue>) -> Vec<Slot<'a>> {
        let List { frame, entries, .. } = list;
        let is_collection = frame.setting == Setting::Collection;
        // Of the new ones at one place, those that have a neighbour's property stand next to it.
        let mut ranked: Vec<((usize, u8), Slot<'a>)> = Vec::new();
        for value in values {
            let index = entries.partition_point(|entry| value.spot.next.is_none_or(|next| entry.item < next));
            let look = self.writer.look(frame, value.triple);
            let has_property =
                |index: usize| entries.get(index).is_some_and(|own| own.look.property == look.property);
            let rank =
                if index > 0 && has_property(index - 1) { 0 } else { 1 + u8::from(has_property(index)) };
            ranked.push(((index, rank), Slot { look, source: Source::New(value) }));
        }
        for (index, entry) in
            entries.iter().enumerate().filter(|(_, own)| self.plan.fates[own.item] == Fate::Kept)
        {
            let triple = self.plan.triple(entry.item).filter(|_| !is_collection);
            let property =
                triple.map_or(entry.look.property, |id| self.new.text(self.new.triples[id].predicate));
            ranked.push((
                (index, u8::MAX),
                Slot { look: Look { property, ..entry.look }, source: Source::Old(index) },
            ));
        }
        ranked.sort_by_key(|&(rank, _)| rank);
        let mut slots: Vec<Slot<'a>> = ranked.into_iter().map(|(_, slot)| slot).collect();
        for index in (0..slots.len()).filter(|_| !is_collection) {
            let Slot { look, source } = slots[index];
            let before = index
                .checked_sub(1)
                .map(|before| slots[before])
                .filter(|own| own.look.property == look.property);
            slots[index].look.has_verb = match (before.map(|before| before.source), source) {
                (None, _) => true,
                (Some(Source::Old(before)), Source::Old(own)) => {
                    entries[before + 1..=own].iter().any(|own| own.look.has_verb)
                }
                (_, Source::Old(_)) if !look.has_verb => false,
                _ => !self.writer.habits.has_comma(
                    Place::new(frame.class, look.property),
                    look.is_bracket,
                    Some(habits),
                ),
            };
        }
        mark_many(&mut slots, |slot| &mut slot.look);
        slots
    }

    /// The old entries `cut` give way to the slots `added`. The entry and the slot after those are the same.
    fn edit_interval(&mut self, revision: &mut Revision<'a>, cut: Range<usize>, added: Range<usize>) {
        let text = &self.file.text;
        let Revision { list, slots, .. } = &*revision;
        let next = list.entries.get(cut.end).map(|entry| (entry.look, entry.value.start));
        let has_same_neighbours = next.map(|(look, _)| look) == slots.get(added.end).map(|slot| slot.look)
            && list.situation(cut.end).case.is_many == revision.situation(added.end).case.is_many;
        if cut.is_empty() && added.is_empty() && has_same_neighbours {
            return;
        }
        let ends_statement = next.is_none() && list.frame.setting == Setting::Statement;
        let mut spans: Vec<Range<usize>> = (cut.start..=cut.end).map(|index| list.gap(index)).collect();
        if ends_statement {
            spans[cut.len()] = with_last_comment(text, list.gap(cut.end));
        }
        let span = spans[0].start..next.map_or(spans[cut.len()].end, |(_, start)| start);
        let gaps: Vec<Gap<'a>> = spans.iter().map(|span| Gap::parse(&text[span.clone()])).collect();
        let verbs = self.verbs(revision, cut.clone(), added.clone());
        let rescued = self.rescued(list, cut.clone(), &verbs);

        revision.list.frame.value =
            cut.start.checked_sub(1).map(|before| Column::at(text, list.entries[before].value.start));
        self.writer.begin(text, span.start);
        for (step, index) in (added.start..=added.end).enumerate() {
            let is_last = index == added.end;
            let (shape, indentation) = self.shape(revision, index, &gaps, cut.start, step, is_last);
            let inner = inner_indentation(&revision.list);
            let (rest, mut lines) = comments_for(&gaps, step, is_last, &inner);
            lines.extend(rescued.iter().filter(|_| is_last).map(|comment| [&inner, *comment].concat()));
            let is_untouched = gaps.len() == 1
                && added.is_empty()
                && shape == gaps[0].shape
                && lines.len() == gaps[0].lines.len();
            let has_comments = rest.contains('#') || !lines.is_empty();
            match shape.foot {
                _ if is_untouched => self.writer.out += &text[spans[0].clone()],
                Some(_) => self.writer.put(shape, &indentation, rest, &lines),
                None if !has_comments => self.writer.put(shape, "", "", &[]),
                None if is_last && ends_statement => {
                    self.writer.put(shape, "", rest, &lines);
                    let is_line_end = text[span.end..]
                        .trim_start_matches([' ', '\t'])
                        .chars()
                        .next()
                        .is_none_or(|c| c == '\n');
                    self.writer.out.extend((!is_line_end).then_some('\n'));
                }
                None => self.writer.put(Shape::broken(shape.head.trim_end(), ""), &inner, rest, &lines),
            }
            self.write_slot(revision, index, verbs.get(&index).copied());
        }
        match next {
            Some(_) => self.writer.separate(),
            None if ends_statement && !self.writer.out.ends_with('\n') => {
                self.writer.out.extend(space_before(&text[span.end..]))
            }
            None => {}
        }
        let new = self.writer.finish();
        self.edits.extend(Edit::narrowed(text, span, &new));
    }

    /// For the slots of an interval and the one after it, the old entries whose verbs they take over.
    fn verbs(
        &self,
        revision: &Revision<'a>,
        cut: Range<usize>,
        added: Range<usize>,
    ) -> HashMap<usize, usize> {
        let Revision { list, slots, .. } = revision;
        let with_verbs =
            (cut.start..=cut.end).filter(|&old| list.entries.get(old).is_some_and(|own| own.look.has_verb));
        let mut offers: HashMap<&str, usize> =
            with_verbs.map(|old| (list.entries[old].look.property, old)).collect();
        // The entry that stays has the first claim to its own.
        let claims = [added.end]
            .into_iter()
            .filter(|_| list.entries.get(cut.end).is_some_and(|own| own.look.has_verb));
        let claims = claims
            .chain(added.start..=added.end)
            .filter(|&new| slots.get(new).is_some_and(|own| own.look.has_verb));
        claims.filter_map(|new| Some((new, offers.remove(slots[new].look.property)?))).collect()
    }

    /// The comments inside what goes.
    fn rescued(&self, list: &List<'a>, cut: Range<usize>, verbs: &HashMap<usize, usize>) -> Vec<&'a str> {
        let kept_verbs: foldhash::HashSet<usize> = verbs.values().copied().collect();
        let mut comments = Vec::new();
        for (index, entry) in list.entries.iter().enumerate().take(cut.end + 1).skip(cut.start) {
            let start = |comment: ItemId| self.file.tree.items[comment].span().start;
            let is_after_verb = |&comment: &ItemId| start(comment) < entry.value.start;
            let first_inside =
                (entry.item + 1..entry.after).find(|item| !is_after_verb(item)).unwrap_or(entry.after);
            let from = if kept_verbs.contains(&index) { first_inside } else { entry.item };
            let items = from..if index < cut.end { entry.after } else { first_inside };
            comments.extend(self.comments_in(items).map(|comment| self.file.text_of(comment)));
        }
        comments
    }

    /// The shape of the gap before a slot, and what its lines are indented from. `gaps` are the old ones of its
    /// interval, from the one with the index `first` on, and it is new gap number `step` there.
    fn shape(
        &self,
        revision: &Revision<'a>,
        index: usize,
        gaps: &[Gap<'a>],
        first: usize,
        step: usize,
        is_last: bool,
    ) -> (Shape<'a>, String) {
        let (habits, situation) = (self.writer.habits, revision.situation(index));
        let fitting = |old: usize| {
            let fits = habits.keeps_shape(revision.list.situation(first + old).case, situation.case);
            fits.then_some(gaps[old].shape)
        };
        let last = gaps.len() - 1;
        // What follows a gap in its place is new, so the blank lines in it were not meant for that.
        let in_place = (step <= last).then(|| fitting(step)).flatten().filter(|_| step < last || is_last);
        let at_end = fitting(last).filter(|_| is_last);
        let old = match (in_place, at_end) {
            (Some(own), Some(other)) if other.foot.is_none() && situation.case.joint != Joint::Closing => {
                Some(own)
            }
            _ => at_end.or(in_place),
        };
        let (mut shape, indentation) = old.map_or_else(
            || habits.shape(&revision.list.frame, situation, Some(&revision.habits)),
            |old| (old, ""),
        );
        // The line before it stays as it is, if it can.
        let before = gaps[0].shape;
        if step == 0
            && before.head.trim() == shape.head.trim()
            && before.foot.is_some()
            && shape.foot.is_some()
        {
            shape.head = before.head;
        }
        (shape, indentation.to_owned())
    }

    /// Its verb, which may be that of an old entry, and its object if that is new.
    fn write_slot(&mut self, revision: &mut Revision<'a>, index: usize, verb: Option<usize>) {
        let Revision { list: List { frame, entries, .. }, habits, slots } = revision;
        let Some(&Slot { look, source }) = slots.get(index) else { return };
        frame.first.get_or_insert_with(|| self.writer.column());
        match verb.map(|old| &entries[old]) {
            Some(old) => {
                self.writer.separate();
                let (start, gap) = (self.writer.out.len(), &self.file.text[old.verb.end..old.value.start]);
                self.writer.out += &self.file.text[old.verb.clone()];
                let fits = self
                    .writer
                    .habits
                    .keeps_shape(frame.after_verb(old.look).case, frame.after_verb(look).case);
                if fits || gap.contains('#') {
                    self.writer.out += gap;
                } else {
                    self.writer.after_verb(frame, look, start, Some(habits));
                }
            }
            None if look.has_verb => self.writer.verb(frame, look, Some(habits)),
            None => {}
        }
        if let Source::New(NewValue { subject, triple, .. }) = source {
            self.writer.value(frame, self.new.terms.get(subject), triple);
        }
    }
}

/// A statement's last gap, with the comment after its dot if that ends the last object's line.
fn with_last_comment(text: &str, gap: Range<usize>) -> Range<usize> {
    let rest = text[gap.end..].trim_start_matches([' ', '\t']);
    let has_comment = rest.starts_with('#') && !text[gap.clone()].contains('\n');
    if has_comment { gap.start..text.len() - rest.len() + rest.find('\n').unwrap_or(rest.len()) } else { gap }
}

/// The indentation of a line in a list that only a comment has made.
fn inner_indentation(list: &List<'_>) -> String {
    let first = list.frame.first.as_ref().filter(|first| first.begins_line());
    first.map_or_else(|| format!("{}    ", list.frame.opener.margin), |first| first.margin.clone())
}

/// The comments of new gap number `step` in an interval: the rest of its first line, and its own lines.
///
/// It has those of the old gap in its place. The last one has the lines of the last old gap, and all that is left.
fn comments_for<'a>(
    gaps: &[Gap<'a>],
    step: usize,
    is_last: bool,
    indentation: &str,
) -> (&'a str, Vec<String>) {
    let last = gaps.len() - 1;
    let sources = match is_last {
        true => step.min(last)..last + 1,
        false => step.min(last)..(step + 1).min(last),
    };
    let mut lines = Vec::new();
    for index in sources {
        if index > step && gaps[index].rest.contains('#') {
            lines.push([indentation, gaps[index].rest.trim_start()].concat());
        }
        lines.extend(gaps[index].lines.iter().map(|&line| line.to_owned()));
    }
    (gaps.get(step).map_or("", |gap| gap.rest), lines)
}
