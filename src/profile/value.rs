//! TOML values that know their place, so that each mistake can name its line.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::choices::Choice;
use super::mistake::{mistake, unknown};
use crate::diagnostics::{Location, ProfileError};

pub(super) type Result<T> = std::result::Result<T, ProfileError>;

/// The whole text as one table.
pub(super) fn parse(text: &str) -> Result<Spanned<DeValue<'_>>> {
    let table = DeTable::parse(text).map_err(|error| ProfileError {
        message: format!("this is not valid TOML: {}", error.message()),
        location: error.span().map(|span| Location::of(text, span.start)),
    })?;
    Ok(Spanned::new(table.span(), DeValue::Table(table.into_inner())))
}

/// A TOML value that knows its key and its place.
#[derive(Clone, Copy)]
pub(super) struct Value<'a> {
    text: &'a str,
    pub key: &'a str,
    key_start: usize,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Value<'a> {
    /// The value that [`parse`] made of this text.
    pub fn document(text: &'a str, value: &'a Spanned<DeValue<'a>>) -> Self {
        Self { text, key: "", key_start: 0, value }
    }

    pub fn line(self) -> u64 {
        Location::of(self.text, self.key_start).line()
    }

    pub fn is_table(self) -> bool {
        self.value.get_ref().is_table()
    }

    fn locate_at<T>(self, start: usize, result: Result<T>) -> Result<T> {
        result.map_err(|error| ProfileError {
            location: error.location.or_else(|| Some(Location::of(self.text, start))),
            ..error
        })
    }

    /// Gives an error the location of this value, unless it has one.
    pub fn locate<T>(self, result: Result<T>) -> Result<T> {
        self.locate_at(self.value.span().start, result)
    }

    pub fn locate_at_key<T>(self, result: Result<T>) -> Result<T> {
        self.locate_at(self.key_start, result)
    }

    fn expect<T>(self, found: Option<T>, what: &str) -> Result<T> {
        self.locate(found.ok_or_else(|| mistake(format!("{:?} needs {what}", self.key))))
    }

    pub fn boolean(self) -> Result<bool> {
        self.expect(self.value.get_ref().as_bool(), "true or false")
    }

    pub fn number(self) -> Result<usize> {
        let integer = self.value.get_ref().as_integer();
        self.expect(
            integer.and_then(|n| usize::from_str_radix(n.as_str(), n.radix()).ok()),
            "a whole number, 0 or more",
        )
    }

    pub fn string(self) -> Result<&'a str> {
        self.expect(self.value.get_ref().as_str(), "a string in quotes")
    }

    pub fn choice<T: Choice>(self) -> Result<T> {
        T::from_word("value", self.string()?)
    }

    pub fn items(self) -> Result<impl Iterator<Item = Self>> {
        let array = self.expect(self.value.get_ref().as_array(), "a list in square brackets")?;
        Ok(array.iter().map(move |value| Self { value, ..self }))
    }

    pub fn strings(self) -> Result<Vec<&'a str>> {
        self.items()?.map(Self::string).collect()
    }

    /// A table's values, in the order of the text.
    pub fn entries(self) -> Result<Vec<Self>> {
        let table = self.expect(self.value.get_ref().as_table(), "a table of keys and values")?;
        let mut entries: Vec<Self> = table
            .iter()
            .map(|(key, value)| Self { key: key.get_ref(), key_start: key.span().start, value, ..self })
            .collect();
        entries.sort_by_key(|entry| entry.key_start);
        Ok(entries)
    }

    pub fn get(self, key: &str) -> Option<Self> {
        self.entries().ok()?.into_iter().find(|entry| entry.key == key)
    }

    /// The values of the table with this key, or none if it is missing.
    pub fn section(self, key: &str) -> Result<Vec<Self>> {
        self.get(key).map_or(Ok(Vec::new()), Self::entries)
    }

    /// Two strings that only make sense together.
    pub fn pair(self, first: &str, second: &str) -> Result<Option<(&'a str, &'a str)>> {
        match (self.get(first), self.get(second)) {
            (Some(first), Some(second)) => Ok(Some((first.string()?, second.string()?))),
            (None, None) => Ok(None),
            _ => self.expect(None, &format!("both {first:?} and {second:?}, or neither")),
        }
    }

    /// Refuses any other key.
    pub fn only<'k>(self, keys: impl IntoIterator<Item = &'k str>) -> Result<()> {
        let keys: Vec<&str> = keys.into_iter().collect();
        match self.entries()?.into_iter().find(|entry| !keys.contains(&entry.key)) {
            Some(entry) => entry.locate_at_key(Err(unknown("key", entry.key, keys))),
            None => Ok(()),
        }
    }
}
