//! The settings of the nearest `rdf-unparse.toml`, with the flags on top.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use rdf_unparse::{Location, Redundancy, Rule, Structure, Unparser};
use serde::Deserialize;
use toml::Spanned;

use crate::arguments::{Droppable, Fmt, Indent, StructureMode, Writing};
use crate::message::{Message, Result};
use crate::output;
use crate::writing::{INDENT, MAX_DEPTH, range_warning};

const FILE_NAME: &str = "rdf-unparse.toml";

/// How to format the files that one settings file governs.
#[derive(Debug)]
pub struct Settings {
    pub unparser: Unparser,
    /// The profile that the file names, as a flag would.
    pub profile: Option<String>,
    /// About the settings file.
    pub warnings: Vec<Message>,
    excluded: Gitignore,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            unparser: Unparser::new().with_auto_profile(),
            profile: None,
            warnings: Vec::new(),
            excluded: Gitignore::empty(),
        }
    }
}

impl Settings {
    /// The settings file in this absolute path's folder, or in the nearest one above.
    pub fn find(path: &Path) -> Option<PathBuf> {
        path.ancestors().skip(1).map(|folder| folder.join(FILE_NAME)).find(|file| file.is_file())
    }

    /// The settings for the file at this path, which need not exist.
    pub fn governing(path: &Path) -> Result<Self> {
        Self::of_file(Self::find(&absolute(path)).as_deref())
    }

    fn of_file(file: Option<&Path>) -> Result<Self> {
        match file {
            Some(path) => Self::read(path).map_err(|message| message.in_file(path.display())),
            None => Ok(Self::default()),
        }
    }

    /// Flags win over the file.
    pub fn load(file: Option<&Path>, flags: &Fmt) -> Result<Self> {
        let mut settings = Self::of_file(file)?;
        settings.unparser =
            for_formatting(flags.writing.apply(settings.unparser)?, flags.structure, &flags.drop);
        Ok(settings)
    }

    fn read(path: &Path) -> Result<Self> {
        let file = SettingsFile::read(path)?;
        Ok(Self {
            unparser: for_formatting(
                file.writing()?.apply(Self::default().unparser)?,
                file.keys.structure,
                &file.keys.drop,
            ),
            profile: file.profile(),
            warnings: file.warnings(),
            excluded: file.excluded()?,
        })
    }

    pub fn excludes(&self, path: &Path) -> bool {
        path.starts_with(self.excluded.path())
            && self.excluded.matched_path_or_any_parents(path, false).is_ignore()
    }
}

/// The file itself may be a link, or may not exist, so only its folder is resolved.
pub fn absolute(path: &Path) -> PathBuf {
    let folder = output::folder(path);
    let folder =
        folder.canonicalize().or_else(|_| std::path::absolute(folder)).unwrap_or_else(|_| folder.to_owned());
    folder.join(path.file_name().unwrap_or_default())
}

/// Applies the options that only `fmt` has.
fn for_formatting(mut unparser: Unparser, mode: Option<StructureMode>, dropped: &[Droppable]) -> Unparser {
    for what in dropped {
        unparser = unparser.dropping(match what {
            Droppable::XsdString => Redundancy::XsdString,
            Droppable::UnusedPrefixes => Redundancy::UnusedPrefixes,
            Droppable::UnusedEntities => Redundancy::UnusedEntities,
        });
    }
    match mode {
        None => unparser,
        Some(StructureMode::Auto) => unparser.with_structure(Structure::Auto),
        Some(StructureMode::Keep) => unparser.with_structure(Structure::Keep),
        Some(StructureMode::Rewrite) => unparser.with_structure(Structure::Rewrite),
    }
}

/// The keys of `rdf-unparse.toml`. They are those of the flags.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct Keys {
    structure: Option<StructureMode>,
    drop: Vec<Droppable>,
    profile: Option<String>,
    prefixes: BTreeMap<String, String>,
    enable: Vec<Spanned<String>>,
    disable: Vec<Spanned<String>>,
    indent: Option<Spanned<Indent>>,
    width: Option<usize>,
    max_depth: Option<Spanned<usize>>,
    exclude: Vec<Spanned<String>>,
}

/// One `rdf-unparse.toml`. Its text is kept to show where a mistake is.
struct SettingsFile<'a> {
    path: &'a Path,
    text: String,
    keys: Keys,
}

impl<'a> SettingsFile<'a> {
    fn read(path: &'a Path) -> Result<Self> {
        let bytes = std::fs::read(path)
            .map_err(|error| Message::error(format_args!("the settings cannot be read: {error}")))?;
        let text = decode(&bytes)?;
        let keys = toml::from_str(&text).map_err(|error| {
            Message::error(error.message()).at(error.span().map(|span| Location::of(&text, span.start)))
        })?;
        Ok(Self { path, text, keys })
    }

    /// The paths in the file are relative to this.
    fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(self.path)
    }

    fn locate(&self, span: Range<usize>) -> Location {
        Location::of(&self.text, span.start)
    }

    /// The flags that say the same as the file.
    fn writing(&self) -> Result<Writing> {
        let keys = &self.keys;
        Ok(Writing {
            profile: self.profile(),
            like: None,
            prefix: keys.prefixes.clone().into_iter().collect(),
            enable: self.rules(&keys.enable)?,
            disable: self.rules(&keys.disable)?,
            syntax: None,
            indent: keys.indent.clone().map(Spanned::into_inner),
            width: keys.width,
            max_depth: keys.max_depth.clone().map(Spanned::into_inner),
        })
    }

    fn profile(&self) -> Option<String> {
        let name = self.keys.profile.as_ref()?;
        Some(if name.ends_with(".toml") {
            self.folder().join(name).display().to_string()
        } else {
            name.clone()
        })
    }

    fn rules(&self, names: &[Spanned<String>]) -> Result<Vec<Rule>> {
        let mut rules = Vec::new();
        for name in names {
            let rule = name.get_ref().parse();
            rules.push(rule.map_err(|error| Message::error(error).at(self.locate(name.span())))?);
        }
        Ok(rules)
    }

    fn warnings(&self) -> Vec<Message> {
        let spaces = self
            .keys
            .indent
            .as_ref()
            .and_then(|indent| Some(Spanned::new(indent.span(), indent.get_ref().spaces()?)));
        let indent = self.range_warning("indent", spaces.as_ref(), INDENT);
        let depth = self.range_warning("max-depth", self.keys.max_depth.as_ref(), MAX_DEPTH);
        indent.into_iter().chain(depth).collect()
    }

    fn range_warning(
        &self,
        key: &str,
        number: Option<&Spanned<usize>>,
        range: RangeInclusive<usize>,
    ) -> Option<Message> {
        let number = number?;
        let warning = range_warning(key, *number.get_ref(), range)?;
        Some(warning.at(self.locate(number.span())).in_file(self.path.display()))
    }

    fn excluded(&self) -> Result<Gitignore> {
        let mut patterns = GitignoreBuilder::new(self.folder());
        for pattern in &self.keys.exclude {
            if let Err(error) = patterns.add_line(None, pattern.get_ref()) {
                return Err(Message::error(error).at(self.locate(pattern.span())));
            }
        }
        patterns.build().map_err(Message::error)
    }
}

/// TOML is UTF-8, but Windows PowerShell writes UTF-16 with a byte order mark.
fn decode(bytes: &[u8]) -> Result<String> {
    let mut decoder = encoding_rs::UTF_8.new_decoder();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0);
    let mut text = String::with_capacity(room);
    let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
    // Zeros are what UTF-16 without the mark, or UTF-32, looks like.
    let first_zero = text.find('\0');
    if result == encoding_rs::DecoderResult::InputEmpty && first_zero.is_none() {
        return Ok(text);
    }
    Err(Message::error("this file is not in UTF-8, as TOML has to be")
        .at(Location::of(&text, first_zero.unwrap_or(text.len())))
        .help("save it as UTF-8"))
}
