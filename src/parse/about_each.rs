//! `rdf:aboutEach` and `rdf:aboutEachPrefix`. A container may stand anywhere in the file, so their
//! statements are collected, and distributed when the document ends.

use std::collections::BTreeSet;
use std::ops::Bound;

use foldhash::HashMap;

use crate::diagnostics::{Fault, Faults, Limits, ProblemKind, copy_weight, quoted};
use crate::model::term::{Batch, Term};
use crate::model::vocab::rdf;

#[derive(Debug)]
pub(super) enum EachTarget {
    Members(String),
    Prefix(String),
}

#[derive(Debug)]
struct Template {
    target: EachTarget,
    properties: Vec<(String, Term<String>)>,
    /// Those that are still to be described, the next one last.
    subjects: Vec<Term<String>>,
}

impl Template {
    /// How many triples its copies count as.
    fn weight(&self) -> u64 {
        let properties =
            self.properties.iter().map(|(predicate, object)| copy_weight(predicate.len() + object.size()));
        let subjects = self.subjects.iter().map(|subject| copy_weight(subject.size()));
        properties.sum::<u64>().saturating_mul(subjects.sum())
    }
}

#[derive(Debug, Default)]
pub(super) struct Distributor {
    templates: Vec<Template>,
    members: HashMap<String, Vec<Term<String>>>,
    /// Every IRI that is a subject or an object.
    names: BTreeSet<String>,
    stated: u64,
    /// How many properties the next subject has had.
    progress: usize,
}

impl Distributor {
    pub fn open(&mut self, target: EachTarget) -> usize {
        self.templates.push(Template { target, properties: Vec::new(), subjects: Vec::new() });
        self.templates.len() - 1
    }

    pub fn add(&mut self, template: usize, predicate: &str, object: Term<&str>) {
        self.name(object);
        self.templates[template].properties.push((predicate.to_owned(), object.owned()));
    }

    /// Takes note of a triple that the document states outright.
    pub fn observe(&mut self, [subject, predicate, object]: [Term<&str>; 3]) {
        self.stated += 1;
        self.name(subject);
        self.name(object);
        if let (Term::Iri(container), Term::Iri(predicate)) = (subject, predicate)
            && rdf::member_number(predicate).is_some()
        {
            self.members.entry(container.to_owned()).or_default().push(object.owned());
        }
    }

    fn name(&mut self, term: Term<&str>) {
        if let Term::Iri(iri) = term
            && !self.names.contains(iri)
        {
            self.names.insert(iri.to_owned());
        }
    }

    /// Finds each template's subjects, and refuses before any triple is made if they are too many.
    pub fn prepare(&mut self, limits: Limits, at: u64, faults: &mut Faults) -> Result<(), Fault> {
        let mut allowed = limits.growth_allowed(self.stated);
        self.templates.retain(|template| !template.properties.is_empty());
        self.templates.reverse();
        let mut templates = std::mem::take(&mut self.templates);
        for template in &mut templates {
            template.subjects = self.subjects(&template.target, at, faults);
            allowed = allowed.checked_sub(template.weight()).ok_or_else(|| {
                let growth = limits.growth;
                Fault::limit(
                    at,
                    format!("rdf:aboutEach would add more than {growth} triples for each one stated"),
                )
            })?;
            template.subjects.retain(|subject| !matches!(subject, Term::Literal(..)));
        }
        self.templates = templates;
        Ok(())
    }

    fn subjects(&self, target: &EachTarget, at: u64, faults: &mut Faults) -> Vec<Term<String>> {
        match target {
            EachTarget::Members(container) => {
                let members = self.members.get(container).map_or(&[][..], Vec::as_slice);
                if members.is_empty() || members.iter().any(|member| matches!(member, Term::Literal(..))) {
                    faults.note(ProblemKind::AboutEach, at, || {
                        format!("the container {} has no members here, or literal ones, and rdf:aboutEach says nothing of those", quoted(container))
                    });
                }
                members.iter().rev().cloned().collect()
            }
            EachTarget::Prefix(prefix) => {
                let from = self.names.range::<str, _>((Bound::Included(prefix.as_str()), Bound::Unbounded));
                from.take_while(|name| name.starts_with(prefix)).cloned().map(Term::Iri).collect()
            }
        }
    }

    /// The terms that the distributed triples may have.
    pub fn terms(&self) -> impl Iterator<Item = &Term<String>> {
        let objects =
            self.templates.iter().flat_map(|template| &template.properties).map(|(_, object)| object);
        self.members.values().flatten().chain(objects)
    }

    /// Fills the batch, and says whether there is more.
    pub fn distribute(&mut self, batch: &mut Batch) -> bool {
        while !batch.is_full() {
            let Some(template) = self.templates.last_mut() else { return false };
            match (template.subjects.last(), template.properties.get(self.progress)) {
                (Some(subject), Some((predicate, object))) => {
                    batch.push([subject.borrowed(), Term::Iri(predicate), object.borrowed()]);
                    self.progress += 1;
                }
                (Some(_), None) => {
                    template.subjects.pop();
                    self.progress = 0;
                }
                (None, _) => drop(self.templates.pop()),
            }
        }
        true
    }
}
