//! Writes new statements and values, as the outline of the fragments has them, in the habits of a file.

use foldhash::{HashMap, HashSet};

use super::habits::{ListHabits, ReifierForm, TurtleHabits};
use super::lists::{Column, Frame, Look, Setting, Shape, Situation, line_before, mark_many, space_after};
use super::speller::Speller;
use crate::analysis::{Form, Outline};
use crate::edit::fragments::{self, NodeLabels};
use crate::edit::precedents::Place;
use crate::graph::{Graph, TermId, Triple};
use crate::model::term::{Tag, Term};

/// A triple without blank nodes, in whichever graph.
pub(super) type GroundTriple<'a> = [Term<&'a str>; 3];

pub(super) struct Writer<'a> {
    /// The graph of the fragments.
    pub graph: &'a Graph,
    pub outline: &'a Outline<'a>,
    pub habits: &'a TurtleHabits<'a>,
    pub speller: Speller<'a>,
    pub labels: NodeLabels<'a>,
    /// The roots that can be annotations, by their triples. And those that have become one.
    pub reifiers: HashMap<GroundTriple<'a>, Vec<TermId>>,
    pub annotations: HashSet<TermId>,
    /// The new text, after the old text on its first line.
    pub out: String,
    start: usize,
}

impl<'a> Writer<'a> {
    pub fn new(
        outline: &'a Outline<'a>,
        habits: &'a TurtleHabits<'a>,
        speller: Speller<'a>,
        labels: NodeLabels<'a>,
    ) -> Self {
        let graph = outline.context.graph;
        let (reifiers, annotations, out, start) = Default::default();
        let mut writer = Self { graph, outline, habits, speller, labels, reifiers, annotations, out, start };
        for &root in outline.roots.iter().filter(|_| habits.reifiers == ReifierForm::Annotation) {
            if let Some(triple) =
                writer.reified_by(root).filter(|own| own.terms().iter().all(|&term| graph.is_ground(term)))
            {
                writer
                    .reifiers
                    .entry(triple.terms().map(|term| graph.terms.get(term)))
                    .or_default()
                    .push(root);
            }
        }
        writer
    }

    /// The one triple that a root reifies, if the file would show that with RDF 1.2's short forms.
    pub fn reified_by(&self, root: TermId) -> Option<Triple> {
        let graph = self.graph;
        let is_short = self.habits.reifiers != ReifierForm::Longhand && !self.habits.is_n_triples;
        let is_slot = graph.is_iri(root) && fragments::slot(graph.text(root)).is_some();
        let id = graph.only_value(root, graph.vocabulary.reifies).filter(|_| is_short && !is_slot)?;
        graph.quoted(graph.triples[id].object)
    }

    /// Begins a text that goes on from this offset of the file's.
    pub fn begin(&mut self, text: &str, at: usize) {
        self.out.clear();
        self.out += line_before(text, at);
        (self.start, self.speller.at) = (self.out.len(), at);
    }

    /// Begins a statement on a line of its own, before this offset of the file.
    pub fn begin_line(&mut self, at: usize) {
        self.begin(self.habits.margin, self.habits.margin.len());
        self.speller.at = at;
    }

    /// Keeps the next term apart from the one before it, where the file has no gap there.
    pub fn separate(&mut self) {
        self.out.extend(space_after(&self.out));
    }

    pub fn finish(&mut self) -> String {
        self.out.split_off(self.start)
    }

    pub fn column(&self) -> Column {
        Column::at(&self.out, self.out.len())
    }

    /// `triples '.'`, with all that is said of a root.
    pub fn root(&mut self, root: TermId) {
        let mut triples = self.properties(root);
        let mut frame = Frame::new(Setting::Statement, self.column(), false);
        frame.class = self.class(root);
        if let Some(triple) = self.reified_by(root) {
            self.out += "<< ";
            self.quoted(triple);
            if self.is_named(root) {
                self.out += " ~ ";
                self.term(self.graph, root, Place::new(None, ""));
            }
            self.out += " >>";
            triples.retain(|own| own.predicate != self.graph.vocabulary.reifies);
        } else if self.is_named(root) {
            self.term(self.graph, root, Place::new(None, ""));
        } else if self.habits.has_subject_brackets {
            self.bracket(Setting::Subject, &frame, "", root, &std::mem::take(&mut triples));
        } else {
            self.out += "[]";
        }
        self.list(&mut frame, self.graph.terms.get(root), &triples);
    }

    /// `triples '.'`, with just this triple of the fragments, whose subject is this term of `graph`.
    pub fn statement(&mut self, graph: &'a Graph, subject: TermId, triple: Triple) {
        let mut frame = Frame::new(Setting::Statement, self.column(), false);
        self.term(graph, subject, Place::new(None, ""));
        self.list(&mut frame, graph.terms.get(subject), &[triple]);
    }

    pub fn is_named(&self, root: TermId) -> bool {
        self.graph.is_iri(root) || self.outline.has_label(root)
    }

    pub fn class(&self, node: TermId) -> Option<&'a str> {
        self.graph.types(node).next().map(|class| self.graph.text(class))
    }

    /// A node's triples in the file's order of properties, and of their values.
    pub fn properties(&self, node: TermId) -> Vec<Triple> {
        let (graph, habits) = (self.graph, self.habits);
        let mut triples = self.outline.ranked_properties(node);
        for values in
            triples.chunk_by_mut(|a, b| a.predicate == b.predicate).filter(|values| values.len() > 1)
        {
            values.sort_by_cached_key(|&Triple { object, .. }| {
                let key = habits.order.value_sorting.filter(|_| graph.is_ground(object));
                let language = match graph.terms.get(object) {
                    Term::Literal(_, Tag::Language(language, _)) => {
                        habits.languages.order().get_index_of(language)
                    }
                    _ => None,
                };
                (
                    !graph.is_ground(object),
                    key.map(|own| own.key(graph.text(object))),
                    language.unwrap_or(usize::MAX),
                )
            });
        }
        triples
    }

    /// The look of an entry that has no neighbours yet.
    pub fn look(&self, frame: &Frame<'a>, triple: Triple) -> Look<'a> {
        let is_member = frame.setting == Setting::Collection;
        let property = if is_member { frame.property } else { self.graph.text(triple.predicate) };
        let is_bracket =
            self.outline.form(triple.object) != Form::Term && !self.graph.about(triple.object).is_empty();
        Look {
            property,
            has_verb: !is_member,
            is_bracket: is_bracket && self.graph.is_blank(triple.object),
            is_many: false,
        }
    }

    /// `predicateObjectList`, or the members of a collection, with the gaps at both ends.
    fn list(&mut self, frame: &mut Frame<'a>, subject: Term<&'a str>, triples: &[Triple]) {
        let mut looks: Vec<Look<'a>> = triples.iter().map(|&triple| self.look(frame, triple)).collect();
        for index in
            (1..looks.len()).filter(|&index| triples[index - 1].predicate == triples[index].predicate)
        {
            let look = &mut looks[index];
            look.has_verb &=
                !self.habits.has_comma(Place::new(frame.class, look.property), look.is_bracket, None);
        }
        mark_many(&mut looks, |look| look);
        let mut before = None;
        for (&triple, &look) in triples.iter().zip(&looks) {
            self.gap(frame, frame.between(before, Some(look), looks.len()));
            frame.first.get_or_insert_with(|| self.column());
            if look.has_verb {
                self.verb(frame, look, None);
            }
            self.value(frame, subject, triple);
            before = Some(look);
        }
        self.gap(frame, frame.between(before, None, looks.len()));
    }

    /// A verb, and the gap after it.
    pub fn verb(&mut self, frame: &Frame<'a>, look: Look<'a>, own: Option<&ListHabits<'a>>) {
        self.separate();
        let start = self.out.len();
        self.speller.verb(look.property, Place::new(frame.class, look.property), &mut self.out);
        self.after_verb(frame, look, start, own);
    }

    /// The gap after the verb that begins at this offset.
    pub fn after_verb(
        &mut self,
        frame: &Frame<'a>,
        look: Look<'a>,
        start: usize,
        own: Option<&ListHabits<'a>>,
    ) {
        let (shape, indentation) = self.habits.shape(frame, frame.after_verb(look), own);
        let padding = shape.width.map(|width| width.saturating_sub(self.out[start..].chars().count()).max(1));
        self.out.extend(std::iter::repeat_n(' ', padding.unwrap_or(0)));
        self.put(shape, indentation, "", &[]);
    }

    fn gap(&mut self, frame: &Frame<'a>, situation: Situation<'a>) {
        let (shape, indentation) = self.habits.shape(frame, situation, None);
        self.put(shape, indentation, "", &[]);
    }

    /// A gap, with the rest of its first line and with its lines of comments.
    pub fn put(&mut self, shape: Shape<'_>, indentation: &str, rest: &str, lines: &[String]) {
        self.out.extend([shape.head, rest]);
        self.out.extend(shape.middle.into_iter().flat_map(|middle| ["\n", indentation, middle]));
        self.out.extend(lines.iter().flat_map(|line| ["\n", line]));
        self.out.extend(std::iter::repeat_n('\n', if lines.is_empty() { shape.blank_lines } else { 0 }));
        self.out.extend(shape.foot.into_iter().flat_map(|foot| ["\n", indentation, foot]));
    }

    /// `object annotation`, for a triple of the fragments that is said of `subject`.
    pub fn value(
        &mut self,
        frame: &mut Frame<'a>,
        subject: Term<&'a str>,
        Triple { predicate, object, .. }: Triple,
    ) {
        let graph = self.graph;
        let property = graph.text(predicate);
        self.separate();
        frame.value = Some(self.column());
        match self.outline.form(object) {
            Form::Node => self.bracket(Setting::Bracket, frame, property, object, &self.properties(object)),
            Form::List if graph.is_blank(object) || self.speller.has_empty_lists() => {
                let predicate = graph.vocabulary.first;
                let members = self.outline.members(object).map(|member| Triple {
                    subject: object,
                    predicate,
                    object: member,
                });
                self.bracket(Setting::Collection, frame, property, object, &members.collect::<Vec<_>>());
            }
            _ => self.term(graph, object, Place::new(frame.class, property)),
        }
        if !self.reifiers.is_empty() {
            self.annotate(frame, [subject, Term::Iri(property), graph.terms.get(object)], false);
        }
    }

    fn bracket(
        &mut self,
        setting: Setting,
        outer: &Frame<'a>,
        property: &'a str,
        node: TermId,
        triples: &[Triple],
    ) {
        let mut frame = Frame::new(setting, self.column(), false);
        (frame.class, frame.property) = (self.class(node), property);
        let has_brackets = triples.iter().any(|&triple| self.look(&frame, triple).is_bracket);
        frame.is_flat =
            outer.is_flat || triples.is_empty() || self.habits.is_flat(&frame, triples.len(), has_brackets);
        let [opening, closing] = match setting {
            Setting::Collection => ["(", ")"],
            Setting::Annotation => ["{|", "|}"],
            _ => ["[", "]"],
        };
        self.out += opening;
        self.list(&mut frame, self.graph.terms.get(node), triples);
        self.out += closing;
    }

    /// `annotation`: the reifiers of the triple that has just been written. `has_others` says that it has some
    /// already. A further block gets its own `~`, since oxttl would take it for the earlier reifier's.
    pub fn annotate(&mut self, frame: &Frame<'a>, triple: GroundTriple<'a>, mut has_others: bool) {
        for reifier in self.reifiers.remove(&triple).unwrap_or_default() {
            if !self.annotations.insert(reifier) {
                continue;
            }
            let mut triples = self.properties(reifier);
            triples.retain(|own| own.predicate != self.graph.vocabulary.reifies);
            if self.is_named(reifier) {
                self.out += " ~ ";
                self.term(self.graph, reifier, Place::new(None, ""));
            } else if has_others || triples.is_empty() {
                self.out += " ~";
            }
            if !triples.is_empty() {
                self.out.push(' ');
                // Annotations of annotations could nest without end.
                let reifiers = std::mem::take(&mut self.reifiers);
                self.bracket(Setting::Annotation, frame, "", reifier, &triples);
                self.reifiers = reifiers;
            }
            has_others = true;
        }
    }

    /// `term = iri | BLANK_NODE_LABEL | literal | tripleTerm`. It is one of the fragments, or an old node of the new graph.
    pub fn term(&mut self, graph: &'a Graph, term: TermId, place: Place<'a>) {
        match graph.terms.get(term) {
            Term::Iri(iri) => match fragments::blank_node(iri) {
                Some(node) => self.out.extend(["_:", self.labels.of_present(node)]),
                None => self.speller.iri(iri, &mut self.out),
            },
            Term::Literal(text, tag) => self.out += &self.speller.literal(text, tag, place, None, true),
            Term::Quoted(_) => {
                self.out += "<<( ";
                graph.quoted(term).into_iter().for_each(|triple| self.quoted(triple));
                self.out += " )>>";
            }
            _ if std::ptr::eq(graph, self.graph) => self.out.extend(["_:", &self.labels.of_fragment(term)]),
            _ => self.out.extend(["_:", self.labels.of_present(term)]),
        }
    }

    /// The three terms in `<< >>` or `<<( )>>`. It is a loop, because triple terms nest without limit.
    fn quoted(&mut self, triple: Triple) {
        let graph = self.graph;
        let mut levels = 0;
        for Triple { subject, predicate, object } in graph.unfold(triple) {
            let place = Place::new(None, graph.text(predicate));
            self.term(graph, subject, place);
            self.out.push(' ');
            self.speller.verb(graph.text(predicate), place, &mut self.out);
            self.out.push(' ');
            match graph.terms.get(object) {
                Term::Quoted(_) => {
                    self.out += "<<( ";
                    levels += 1;
                }
                Term::Literal(text, tag) => self.out += &self.speller.literal(text, tag, place, None, false),
                _ => self.term(graph, object, place),
            }
        }
        self.out.extend(std::iter::repeat_n(" )>>", levels));
    }
}
