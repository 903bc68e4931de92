//! Reading a profile from a text or a file, with the profiles that it extends.

use std::path::Path;

use super::Profile;
use super::format::read;
use super::mistake::mistake;
use super::value::Result;
use crate::diagnostics::{Location, ProfileError};

/// A longer chain of files that extend each other is taken for a circle.
const LONGEST_CHAIN: usize = 8;

impl Profile {
    /// Reads a profile. It extends `default`, or the built-in profile that it names.
    ///
    /// # Errors
    /// At the first mistake, with its line and the nearest valid name.
    pub fn from_toml(text: &str) -> Result<Self> {
        read(text, |parent| Self::named(parent.unwrap_or("default")))
    }

    /// Reads a profile from a file. It may also extend another `.toml` file, by a path from its own.
    ///
    /// # Errors
    /// If a file cannot be read, or as [`Profile::from_toml`].
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        read_file(path.as_ref(), 0)
    }
}

fn read_file(path: &Path, depth: usize) -> Result<Profile> {
    let bytes =
        std::fs::read(path).map_err(|error| mistake(format!("the profile cannot be read: {error}")))?;
    let text = decode_toml(&bytes).map_err(|location| ProfileError {
        message: "this file is not in UTF-8, as TOML has to be; save it as UTF-8".into(),
        location: Some(location),
    })?;
    read(&text, |parent| match parent {
        Some(file) if file.ends_with(".toml") && depth == LONGEST_CHAIN => {
            Err(mistake("profiles extend each other in a circle"))
        }
        Some(file) if file.ends_with(".toml") => read_file(&path.with_file_name(file), depth + 1)
            .map_err(|error| mistake(format!("in {file}: {error}"))),
        name => Profile::named(name.unwrap_or("default")),
    })
}

/// TOML is UTF-8, but Windows PowerShell writes UTF-16 with a byte order mark.
pub(crate) fn decode_toml(bytes: &[u8]) -> std::result::Result<String, Location> {
    let mut decoder = encoding_rs::UTF_8.new_decoder();
    let mut text =
        String::with_capacity(decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0));
    let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
    // Zeros are what UTF-16 without the mark, or UTF-32, looks like.
    let first_zero = text.find('\0');
    let is_malformed = result != encoding_rs::DecoderResult::InputEmpty;
    match first_zero.or(is_malformed.then_some(text.len())) {
        Some(at) => Err(Location::of(&text, at)),
        None => Ok(text),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostics::Warning;

    #[test]
    fn a_number_out_of_range_is_noted_until_an_heir_replaces_it() {
        let parent = Profile::from_toml("nodes.max-depth = 0\nlayout.indent = 99").unwrap();
        assert_eq!(parent.warnings.len(), 2);
        let heir = read("nodes.max-depth = 200", |_| Ok(parent)).unwrap();
        let messages: Vec<&str> = heir.warnings.iter().map(Warning::message).collect();
        assert_eq!(messages, ["indent = 99 in line 2 of the profile is out of range, so it counts as 16"]);
    }

    #[test]
    fn without_any_string_attributes_have_the_default_length_again() {
        let profile = Profile::from_toml("extends = 'compact'\nattributes.any-string = false").unwrap();
        assert_eq!(profile.attribute_length, Profile::default().attribute_length);
    }
}
