//! The syntax attributes of one element, and what is done about those that it cannot have.

use crate::diagnostics::{Fault, Faults};

/// What lossy reading says when it has dropped one attribute.
pub(super) const LEFT_OUT: &str = "the attribute was left out";

/// The attributes that are syntax, not properties, named as the productions `idAttr`, `aboutAttr` and so on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Attr {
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

impl Attr {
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

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct AttrSet(u16);

impl AttrSet {
    pub const fn of(attrs: &[Attr]) -> Self {
        match attrs {
            [] => Self(0),
            [attr, rest @ ..] => Self(attr.bit() | Self::of(rest).0),
        }
    }

    #[inline]
    fn contains(self, attr: Attr) -> bool {
        self.0 & attr.bit() != 0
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
pub(super) struct AttrValue<'a> {
    pub text: &'a str,
    pub at: u64,
}

/// The syntax attributes of one element.
#[derive(Debug, Default)]
pub(super) struct Given<'a> {
    present: AttrSet,
    values: [AttrValue<'a>; Attr::ALL.len()],
}

impl<'a> Given<'a> {
    #[inline]
    pub fn get(&self, attr: Attr) -> Option<AttrValue<'a>> {
        self.present.contains(attr).then_some(self.values[attr as usize])
    }

    #[inline]
    pub fn has_any(&self, attrs: AttrSet) -> bool {
        self.present.0 & attrs.0 != 0
    }

    #[inline]
    pub fn set(&mut self, attr: Attr, value: AttrValue<'a>) {
        self.present.0 |= attr.bit();
        self.values[attr as usize] = value;
    }

    fn remove(&mut self, attr: Attr) {
        self.present.0 &= !attr.bit();
    }

    /// Reports each attribute outside `allowed`, and leaves it out.
    #[inline]
    pub fn keep_only(&mut self, allowed: AttrSet, place: &str, faults: &mut Faults) {
        if !self.present.is_within(allowed) {
            self.refuse_others(allowed, place, faults);
        }
    }

    #[cold]
    fn refuse_others(&mut self, allowed: AttrSet, place: &str, faults: &mut Faults) {
        for attr in Attr::ALL.into_iter().filter(|&attr| !allowed.contains(attr)) {
            self.refuse(attr, place, LEFT_OUT, faults);
        }
    }

    /// Reports the attribute, if it is there, and leaves it out. `outcome` says what is done instead.
    #[inline]
    pub fn refuse(
        &mut self,
        attr: Attr,
        place: &str,
        outcome: &'static str,
        faults: &mut Faults,
    ) -> Option<AttrValue<'a>> {
        let value = self.get(attr)?;
        let help = "rdf:about names a node element, and rdf:resource the value of a property element: check which of the two this element is, and remove what it cannot have";
        faults.recover(
            Fault::grammar(value.at, format!("{} cannot stand on {place}", attr.name()), help),
            outcome,
        );
        self.remove(attr);
        Some(value)
    }

    /// Of attributes that exclude each other, keeps the one that is earliest in [`Attr::ALL`].
    #[inline]
    pub fn keep_one_of(&mut self, choice: AttrSet, faults: &mut Faults) {
        if self.present.count_among(choice) > 1 {
            self.refuse_rivals(choice, faults);
        }
    }

    #[cold]
    fn refuse_rivals(&mut self, choice: AttrSet, faults: &mut Faults) {
        let present = self.present;
        let mut rivals =
            Attr::ALL.into_iter().filter(|&attr| choice.contains(attr) && present.contains(attr));
        let Some(kept) = rivals.next() else { return };
        for attr in rivals {
            let message = format!("{} and {} exclude each other", kept.name(), attr.name());
            let fault = Fault::grammar(self.values[attr as usize].at, message, "remove one of them");
            faults.recover(fault, "the latter was left out");
            self.remove(attr);
        }
    }
}
