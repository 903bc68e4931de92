//! One term, whoever owns its text.

use crate::util::Span;

/// A term whose strings are `S`: borrowed, owned, or [`Span`]s of a shared buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term<S> {
    Iri(S),
    /// A blank node that the input gave a label.
    Labelled(S),
    /// A blank node that a reader made up, numbered from 0.
    Fresh(usize),
    Literal(S, Tag<S>),
    /// A triple term, as an index among those of its container.
    Quoted(usize),
}

/// What a literal has beside its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Tag<S> {
    Plain,
    Language(S, Option<Direction>),
    Datatype(S),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Direction {
    Ltr,
    Rtl,
}

impl Direction {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Ltr => "ltr",
            Self::Rtl => "rtl",
        }
    }
}

impl<S> Term<S> {
    /// The number of a blank node that a reader made up.
    #[inline]
    pub fn fresh_number(&self) -> Option<usize> {
        if let Self::Fresh(number) = self { Some(*number) } else { None }
    }

    #[inline(always)]
    pub fn map<'a, T>(&'a self, mut convert: impl FnMut(&'a S) -> T) -> Term<T> {
        match self {
            Self::Iri(iri) => Term::Iri(convert(iri)),
            Self::Labelled(label) => Term::Labelled(convert(label)),
            Self::Fresh(number) => Term::Fresh(*number),
            Self::Literal(text, tag) => Term::Literal(convert(text), tag.map(convert)),
            Self::Quoted(index) => Term::Quoted(*index),
        }
    }
}

impl<S: AsRef<str>> Term<S> {
    /// The bytes of its text and its tag.
    pub fn size(&self) -> usize {
        let mut bytes = 0;
        self.map(|text| bytes += text.as_ref().len());
        bytes
    }
}

impl Term<String> {
    pub fn borrowed(&self) -> Term<&str> {
        self.map(String::as_str)
    }
}

impl Term<&str> {
    pub fn owned(&self) -> Term<String> {
        self.map(|&text| text.to_owned())
    }
}

impl Term<Span> {
    #[inline(always)]
    pub fn of<'a>(&self, buffer: &'a str) -> Term<&'a str> {
        self.map(|span| span.of(buffer))
    }
}

impl<S> Tag<S> {
    #[inline(always)]
    pub fn map<'a, T>(&'a self, mut convert: impl FnMut(&'a S) -> T) -> Tag<T> {
        match self {
            Self::Plain => Tag::Plain,
            Self::Language(language, direction) => Tag::Language(convert(language), *direction),
            Self::Datatype(datatype) => Tag::Datatype(convert(datatype)),
        }
    }
}
