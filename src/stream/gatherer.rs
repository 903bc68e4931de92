//! Collects the triples of all inputs, and parts them into windows.

use std::hash::Hash;

use foldhash::HashSet;
use oxrdf::TripleRef;

use super::window::Window;
use super::{Source, cut, labels};
use crate::diagnostics::ParseError;
use crate::model::Origin;
use crate::model::term::{Batch, Row, Span, Term};

/// A window is also full when its text has this many bytes for each triple that it may hold.
const BYTES_FOR_A_TRIPLE: usize = 200;
const LEAST_BYTES: usize = 1 << 20;

/// An input may declare a new prefix for each triple. Past this many, they are made up.
const MOST_PREFIXES: usize = 1024;

#[derive(Debug)]
pub(super) struct Gatherer {
    /// How many triples a window may hold.
    pub size: usize,
    /// The triples that no window has taken yet. Their blank nodes have the stream's labels and numbers.
    waiting: Batch,
    /// For each of its marks, how many triples were waiting when it came.
    mark_places: Vec<usize>,
    /// The anonymous nodes that an earlier window has, and a later one may have.
    torn: HashSet<usize>,
    origin: Origin,
    inputs: u64,
    anonymous_nodes: usize,
    /// The scope of the triples that the caller gives one by one.
    loose: Option<Scope>,
}

/// What keeps the blank nodes of one input apart from those of the others.
#[derive(Clone, Copy, Debug)]
struct Scope {
    input: u64,
    first_anonymous: usize,
}

/// An input while it is read.
pub(super) struct Reading<'a, S> {
    source: &'a mut S,
    scope: Scope,
    batch: Batch,
    has_more: bool,
}

impl Gatherer {
    pub fn new(size: usize) -> Self {
        Self {
            size,
            waiting: Batch::default(),
            mark_places: Vec::new(),
            torn: HashSet::default(),
            origin: Origin::default(),
            inputs: 0,
            anonymous_nodes: 0,
            loose: None,
        }
    }

    fn new_scope(&mut self) -> Scope {
        self.inputs += 1;
        Scope { input: self.inputs - 1, first_anonymous: self.anonymous_nodes }
    }

    fn is_full(&self) -> bool {
        let most_bytes = self.size.saturating_mul(BYTES_FOR_A_TRIPLE).max(LEAST_BYTES);
        self.waiting.triples.len() > self.size || self.waiting.text.len() > most_bytes
    }

    /// Adds a triple of the caller's, unless it needs the feature `rdf-12` without it.
    #[must_use]
    pub fn push(&mut self, triple: TripleRef<'_>) -> bool {
        let scope = self.loose.unwrap_or_else(|| self.new_scope());
        self.loose = Some(scope);
        let (triples, quoted) = (self.waiting.triples.len(), self.waiting.quoted.len());
        let is_added = self.waiting.push_triple(triple);
        self.rename_blank_nodes(triples, quoted, scope);
        is_added
    }

    /// A window, if enough triples are waiting while no input is being read.
    pub fn full_window(&mut self) -> Option<Window> {
        self.is_full().then(|| self.cut(HashSet::default()))
    }

    pub fn begin<'a, S>(&mut self, source: &'a mut S) -> Reading<'a, S> {
        Reading { source, scope: self.new_scope(), batch: Batch::default(), has_more: true }
    }

    /// Reads until there is a window, or else to the end of the input.
    pub fn next_window(
        &mut self,
        reading: &mut Reading<'_, impl Source>,
    ) -> Result<Option<Window>, ParseError> {
        while reading.has_more && !self.is_full() {
            let wanted = (self.size - self.waiting.triples.len()).saturating_add(1);
            reading.batch.clear();
            let outcome = reading.source.fill(&mut reading.batch, wanted);
            if reading.batch.has_own_nodes {
                reading.scope.first_anonymous = self.anonymous_nodes;
            }
            self.append(&mut reading.batch, reading.scope);
            reading.has_more = matches!(outcome, Ok(true));
            if !reading.has_more && !self.origin.is_window {
                self.origin.absorb(reading.source.origin().into_owned());
            } else if !reading.has_more || self.is_full() {
                self.absorb_some(reading.source);
                reading.source.forget_prefixes_past(MOST_PREFIXES);
            }
            outcome?;
        }
        if !reading.has_more {
            return Ok(self.full_window());
        }
        let open =
            reading.source.open_nodes().into_iter().map(|number| reading.scope.first_anonymous + number);
        Ok(Some(self.cut(open.collect())))
    }

    /// All that is still waiting. If nothing was ever cut off, its origin says that it is no window.
    pub fn finish(self) -> Window {
        Window { batch: self.waiting, shared: self.torn, origin: self.origin }
    }

    /// As [`Origin::absorb`], in bounded memory, and for an input that is asked again and again.
    fn absorb_some(&mut self, source: &impl Source) {
        let origin = &mut self.origin;
        if origin.is_window && origin.prefixes.len() >= MOST_PREFIXES {
            return;
        }
        let later = source.origin();
        extend_some(&mut origin.prefixes, &later.prefixes);
        extend_some(&mut origin.cuts, &later.cuts);
        // The rest is settled with the first window.
        if !origin.is_window {
            origin.absorb(Origin { prefixes: Vec::new(), cuts: Vec::new(), ..later.into_owned() });
        }
    }

    fn append(&mut self, batch: &mut Batch, scope: Scope) {
        let waiting = &mut self.waiting;
        let (bytes, triples, quoted) = (waiting.text.len(), waiting.triples.len(), waiting.quoted.len());
        let moved = |term: Term<Span>| match term {
            Term::Quoted(index) => Term::Quoted(quoted + index),
            _ => term.map(|span| Span { start: bytes + span.start, end: bytes + span.end }),
        };
        // To double the room would waste much of a window's memory.
        waiting.text.reserve_exact(batch.text.len());
        waiting.triples.reserve_exact(batch.triples.len());
        waiting.text.push_str(&batch.text);
        waiting.triples.extend(batch.triples.iter().map(|&[s, p, o]| [moved(s), moved(p), moved(o)]));
        waiting.quoted.extend(batch.quoted.iter().map(|row| row.map(moved)));
        for mark in batch.marks.drain(..) {
            let mark =
                mark.map(|term| scope.rename(moved(term), &mut waiting.text, &mut self.anonymous_nodes));
            waiting.marks.push(mark);
            self.mark_places.push(waiting.triples.len());
        }
        self.rename_blank_nodes(triples, quoted, scope);
    }

    /// Gives the stream's labels and numbers to the blank nodes from this triple and this triple term on.
    fn rename_blank_nodes(&mut self, first_triple: usize, first_quoted: usize, scope: Scope) {
        let Batch { text, triples, quoted, .. } = &mut self.waiting;
        for [subject, _, object] in triples[first_triple..].iter_mut().chain(&mut quoted[first_quoted..]) {
            for term in [subject, object]
                .into_iter()
                .filter(|term| matches!(term, Term::Labelled(_) | Term::Fresh(_)))
            {
                *term = scope.rename(*term, text, &mut self.anonymous_nodes);
            }
        }
    }

    /// Cuts a window off what is waiting. `open` are the anonymous nodes that the input may mention again.
    fn cut(&mut self, open: HashSet<usize>) -> Window {
        let place = cut::choose(&self.waiting, self.size, &open);
        let batch = self.take_before(place);

        let mut later = open;
        later.extend(anonymous_nodes(&self.waiting));
        let mut shared = std::mem::take(&mut self.torn);
        shared.extend(anonymous_nodes(&batch).filter(|node| later.contains(node)));
        self.torn = shared.intersection(&later).copied().collect();

        self.origin.is_window = true;
        self.origin.prefixes.truncate(MOST_PREFIXES);
        self.origin.cuts.truncate(MOST_PREFIXES);
        Window { batch, shared, origin: self.origin.clone() }
    }

    /// Takes the triples before this place. A mark that may be about either side goes to both.
    fn take_before(&mut self, place: usize) -> Batch {
        let with_spare = |length: usize| length + length / 8;
        let room = Batch {
            text: String::with_capacity(with_spare(self.waiting.text.len())),
            triples: Vec::with_capacity(with_spare(self.waiting.triples.len())),
            ..Batch::default()
        };
        let mut taken = std::mem::replace(&mut self.waiting, room);
        for row in &taken.triples[place..] {
            let triple = copied_terms(&taken, row, &mut self.waiting);
            self.waiting.push(triple);
        }
        taken.triples.truncate(place);
        // A parser makes a triple term just before the triple that has it.
        let last_quoted =
            |[.., object]: &Row| if let Term::Quoted(index) = *object { Some(index) } else { None };
        let quoted = taken.triples.iter().filter_map(last_quoted).max().map_or(0, |index| index + 1);
        taken.quoted.truncate(quoted);

        let first_kept = self.mark_places.partition_point(|&triples| triples <= place);
        for mark in &taken.marks[first_kept..] {
            self.waiting.mark(mark.clone().map(|term| term.of(&taken.text)));
        }
        self.mark_places = self.mark_places[first_kept..].iter().map(|triples| triples - place).collect();
        taken
    }
}

impl Scope {
    /// The term with the stream's label or number, if it is a blank node. `numbers` is how many are in use.
    #[inline]
    fn rename(self, term: Term<Span>, text: &mut String, numbers: &mut usize) -> Term<Span> {
        match term {
            Term::Labelled(own) => Term::Labelled(labels::of_labelled(own, self.input, text)),
            Term::Fresh(own) => {
                let number = self.first_anonymous + own;
                *numbers = (*numbers).max(number + 1);
                Term::Fresh(number)
            }
            _ => term,
        }
    }
}

/// The terms of a row, for another batch. That gets a copy of a triple term among them.
fn copied_terms<'a>(from: &'a Batch, row: &Row, to: &mut Batch) -> [Term<&'a str>; 3] {
    // Triple terms nest in the object only, so a loop unwinds them.
    let mut enclosing = Vec::new();
    let mut triple = from.read(row);
    while let [.., Term::Quoted(index)] = triple {
        enclosing.push(triple);
        triple = from.read(&from.quoted[index]);
    }
    while let Some([subject, predicate, _]) = enclosing.pop() {
        triple = [subject, predicate, to.quote(triple)];
    }
    triple
}

fn anonymous_nodes(batch: &Batch) -> impl Iterator<Item = usize> {
    let terms = batch.triples.iter().chain(&batch.quoted).flat_map(|[subject, _, object]| [subject, object]);
    terms.filter_map(Term::fresh_number)
}

/// Adds what is new, as far as there is room.
fn extend_some<T: Clone + Eq + Hash>(list: &mut Vec<T>, later: &[T]) {
    let known: HashSet<&T> = list.iter().collect();
    let room = MOST_PREFIXES.saturating_sub(list.len());
    let new: Vec<T> = later.iter().filter(|item| !known.contains(item)).take(room).cloned().collect();
    list.extend(new);
}
