//! The syntax attributes of one element, and what is done about those that it cannot have.

use crate::diagnostics::{Fault, Faults};

/// What lossy reading says when it has dropped one attribute.
pub(super) const LEFT_OUT: &str = "the attribute was left out";

/// The attributes that are syntax, not properties.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Key {
    Id,
    About,
    NodeId,
    Resource,
    Datatype,
    ParseType,
    BagId,
    AboutEach,
    AboutEachPrefix,
    Annotation,
    AnnotationNodeId,
    /// Stands for any number of property attributes.
    Property,
}

impl Key {
    /// Of two that exclude each other, the earlier one says more.
    const ALL: [Self; 12] = [
        Self::About,
        Self::Id,
        Self::Resource,
        Self::NodeId,
        Self::Datatype,
        Self::ParseType,
        Self::BagId,
        Self::AboutEach,
        Self::AboutEachPrefix,
        Self::Annotation,
        Self::AnnotationNodeId,
        Self::Property,
    ];

    const fn bit(self) -> u16 {
        1 << self as u16
    }

    fn name(self) -> &'static str {
        match self {
            Self::Id => "rdf:ID",
            Self::About => "rdf:about",
            Self::NodeId => "rdf:nodeID",
            Self::Resource => "rdf:resource",
            Self::Datatype => "rdf:datatype",
            Self::ParseType => "rdf:parseType",
            Self::BagId => "rdf:bagID",
            Self::AboutEach => "rdf:aboutEach",
            Self::AboutEachPrefix => "rdf:aboutEachPrefix",
            Self::Annotation => "rdf:annotation",
            Self::AnnotationNodeId => "rdf:annotationNodeID",
            Self::Property => "a property attribute",
        }
    }

    #[inline]
    pub fn of(local: &str) -> Option<Self> {
        Some(match local {
            "about" => Self::About,
            "resource" => Self::Resource,
            "ID" => Self::Id,
            "nodeID" => Self::NodeId,
            "datatype" => Self::Datatype,
            "parseType" => Self::ParseType,
            "bagID" => Self::BagId,
            "aboutEach" => Self::AboutEach,
            "aboutEachPrefix" => Self::AboutEachPrefix,
            "annotation" => Self::Annotation,
            "annotationNodeID" => Self::AnnotationNodeId,
            _ => return None,
        })
    }
}

/// A set of keys.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Keys(u16);

impl Keys {
    pub const fn of(keys: &[Key]) -> Self {
        match keys {
            [] => Self(0),
            [key, rest @ ..] => Self(key.bit() | Self::of(rest).0),
        }
    }

    #[inline]
    fn contains(self, key: Key) -> bool {
        self.0 & key.bit() != 0
    }

    #[inline]
    fn is_within(self, others: Self) -> bool {
        self.0 & !others.0 == 0
    }

    #[inline]
    fn count_among(self, others: Self) -> u32 {
        (self.0 & others.0).count_ones()
    }
}

/// An attribute's value, and where it stands.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Value<'a> {
    pub text: &'a str,
    pub at: u64,
}

/// The syntax attributes of one element.
#[derive(Debug, Default)]
pub(super) struct Given<'a> {
    present: Keys,
    values: [Value<'a>; Key::ALL.len()],
}

impl<'a> Given<'a> {
    #[inline]
    pub fn get(&self, key: Key) -> Option<Value<'a>> {
        self.present.contains(key).then_some(self.values[key as usize])
    }

    #[inline]
    pub fn has_any(&self, keys: Keys) -> bool {
        self.present.0 & keys.0 != 0
    }

    #[inline]
    pub fn set(&mut self, key: Key, value: Value<'a>) {
        self.present.0 |= key.bit();
        self.values[key as usize] = value;
    }

    fn remove(&mut self, key: Key) {
        self.present.0 &= !key.bit();
    }

    /// Reports each attribute outside `allowed`, and leaves it out.
    #[inline]
    pub fn keep_only(&mut self, allowed: Keys, place: &str, faults: &mut Faults) {
        if !self.present.is_within(allowed) {
            self.refuse_others(allowed, place, faults);
        }
    }

    #[cold]
    fn refuse_others(&mut self, allowed: Keys, place: &str, faults: &mut Faults) {
        for key in Key::ALL.into_iter().filter(|&key| !allowed.contains(key)) {
            self.refuse(key, place, LEFT_OUT, faults);
        }
    }

    /// Reports the attribute, if it is there, and leaves it out. `outcome` says what is done instead.
    #[inline]
    pub fn refuse(
        &mut self,
        key: Key,
        place: &str,
        outcome: &'static str,
        faults: &mut Faults,
    ) -> Option<Value<'a>> {
        let value = self.get(key)?;
        let help = "rdf:about names a node element, and rdf:resource the value of a property element: check which of the two this element is, and remove what it cannot have";
        faults.recover(
            Fault::grammar(value.at, format!("{} cannot stand on {place}", key.name()), help),
            outcome,
        );
        self.remove(key);
        Some(value)
    }

    /// Of attributes that exclude each other, keeps the one that is earliest in [`Key::ALL`].
    #[inline]
    pub fn keep_one_of(&mut self, choice: Keys, faults: &mut Faults) {
        if self.present.count_among(choice) > 1 {
            self.refuse_rivals(choice, faults);
        }
    }

    #[cold]
    fn refuse_rivals(&mut self, choice: Keys, faults: &mut Faults) {
        let present = self.present;
        let mut rivals = Key::ALL.into_iter().filter(|&key| choice.contains(key) && present.contains(key));
        let Some(kept) = rivals.next() else { return };
        for key in rivals {
            let message = format!("{} and {} exclude each other", kept.name(), key.name());
            let fault = Fault::grammar(self.values[key as usize].at, message, "remove one of them");
            faults.recover(fault, "the latter was left out");
            self.remove(key);
        }
    }
}
