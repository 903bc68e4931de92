//! The options of writing: from flags, and for `fmt` also from the nearest `rdf-unparse.toml`.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use rdf_unparse::{Profile, Rule, Syntax, Unparser};
use serde::Deserialize;
use toml::Spanned;

use crate::arguments::{Version, Writing};
use crate::message::{Message, Place, Result};

const FILE_NAME: &str = "rdf-unparse.toml";

/// The ranges into which the library moves these numbers.
const INDENT: RangeInclusive<usize> = 0..=16;
const MAX_DEPTH: RangeInclusive<usize> = 1..=200;

fn out_of_range(name: &str, given: usize, range: RangeInclusive<usize>) -> Option<Message> {
    let (least, most) = range.into_inner();
    let used = given.clamp(least, most);
    (used != given).then(|| {
        Message::warning(format_args!("{name} goes from {least} to {most}, so {given} counts as {used}"))
    })
}

impl Writing {
    /// One for each flag that is out of range.
    pub fn warnings(&self) -> impl Iterator<Item = Message> {
        [("--indent", self.indent, INDENT), ("--max-depth", self.max_depth, MAX_DEPTH)]
            .into_iter()
            .filter_map(|(flag, given, range)| out_of_range(flag, given?, range))
    }

    /// Applies these options on top of the unparser's.
    pub fn apply(&self, mut unparser: Unparser) -> Result<Unparser> {
        unparser = match self.profile.as_deref() {
            None => unparser,
            Some("auto") => unparser.with_auto_profile(),
            Some(file) if file.ends_with(".toml") || file.contains(std::path::is_separator) => unparser
                .with_profile(Profile::from_file(file).map_err(|error| Message::from(error).in_file(file))?),
            Some(name) => unparser.with_profile(
                Profile::named(name)
                    .map_err(|error| Message::from(error).help("auto and a FILE.toml are profiles too"))?,
            ),
        };
        for (name, iri) in &self.prefix {
            unparser = unparser.with_prefix(name, iri)?;
        }
        if let Some(rule) = self.enable.iter().find(|rule| self.disable.contains(rule)) {
            return Err(Message::error(format_args!("the rule {rule} is both enabled and disabled"))
                .help("name it once"));
        }
        if let Some(rule) = self.enable.iter().find(|rule| {
            matches!(rule, Rule::BagId | Rule::AboutEach) && self.syntax != Some(Version::Rdf1999)
        }) {
            return Err(Message::error(format_args!("only the syntax of 1999 has the rule {rule}"))
                .help("add --syntax 1999"));
        }
        let switches = self
            .enable
            .iter()
            .map(|&rule| (rule, true))
            .chain(self.disable.iter().map(|&rule| (rule, false)));
        unparser = switches.fold(unparser, |unparser, (rule, enabled)| unparser.with_rule(rule, enabled));
        unparser = self.indent.into_iter().fold(unparser, Unparser::with_indent);
        unparser = self.width.into_iter().fold(unparser, Unparser::with_width);
        unparser = self.max_depth.into_iter().fold(unparser, Unparser::with_max_depth);
        Ok(match self.syntax {
            None => unparser,
            Some(Version::Rdf1999) => unparser.with_syntax(Syntax::Rdf1999),
            Some(Version::Rdf11) => unparser.with_syntax(Syntax::Rdf11),
            Some(Version::Rdf12) => unparser.with_syntax(Syntax::Rdf12),
        })
    }
}

/// The keys of `rdf-unparse.toml`. They are those of the flags.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct File {
    profile: Option<String>,
    prefixes: BTreeMap<String, String>,
    enable: Vec<Spanned<String>>,
    disable: Vec<Spanned<String>>,
    indent: Option<Spanned<usize>>,
    width: Option<usize>,
    max_depth: Option<Spanned<usize>>,
    exclude: Vec<Spanned<String>>,
}

/// How to format the files that one settings file governs.
#[derive(Debug)]
pub struct Settings {
    pub unparser: Unparser,
    /// About the settings file.
    pub warnings: Vec<Message>,
    excluded: Gitignore,
}

impl Settings {
    /// The settings file in this absolute path's folder, or in the nearest one above.
    pub fn find(path: &Path) -> Option<PathBuf> {
        path.ancestors().skip(1).map(|folder| folder.join(FILE_NAME)).find(|file| file.is_file())
    }

    /// Flags win over the file.
    pub fn load(file: Option<&Path>, flags: &Writing) -> Result<Self> {
        let auto = Unparser::new().with_auto_profile();
        let settings = match file {
            Some(file) => read(file, auto).map_err(|message| message.in_file(file.display()))?,
            None => Self { unparser: auto, warnings: Vec::new(), excluded: Gitignore::empty() },
        };
        Ok(Self { unparser: flags.apply(settings.unparser)?, ..settings })
    }

    pub fn excludes(&self, path: &Path) -> bool {
        path.starts_with(self.excluded.path())
            && self.excluded.matched_path_or_any_parents(path, false).is_ignore()
    }
}

fn read(path: &Path, unparser: Unparser) -> Result<Settings> {
    let bytes = std::fs::read(path)
        .map_err(|error| Message::error(format_args!("the settings cannot be read: {error}")))?;
    let text = &decode(&bytes)?;
    let place = |span: std::ops::Range<usize>| Place::in_text(text.as_bytes(), span.start, 1);
    let file: File =
        toml::from_str(text).map_err(|error| Message::error(error.message()).at(error.span().map(place)))?;
    let rules = |names: &[Spanned<String>]| -> Result<Vec<Rule>> {
        names
            .iter()
            .map(|name| {
                name.get_ref().parse().map_err(|error| Message::error(error).at(Some(place(name.span()))))
            })
            .collect()
    };
    let warnings = [("indent", &file.indent, INDENT), ("max-depth", &file.max_depth, MAX_DEPTH)]
        .into_iter()
        .filter_map(|(key, given, range)| {
            let given = given.as_ref()?;
            Some(
                out_of_range(key, *given.get_ref(), range)?
                    .at(Some(place(given.span())))
                    .in_file(path.display()),
            )
        })
        .collect();
    let folder = path.parent().unwrap_or(path);
    let writing = Writing {
        profile: file
            .profile
            .map(|name| if name.ends_with(".toml") { folder.join(name).display().to_string() } else { name }),
        prefix: file.prefixes.into_iter().collect(),
        enable: rules(&file.enable)?,
        disable: rules(&file.disable)?,
        syntax: None,
        indent: file.indent.map(Spanned::into_inner),
        width: file.width,
        max_depth: file.max_depth.map(Spanned::into_inner),
    };
    let mut excluded = GitignoreBuilder::new(folder);
    for pattern in &file.exclude {
        excluded
            .add_line(None, pattern.get_ref())
            .map_err(|error| Message::error(error).at(Some(place(pattern.span()))))?;
    }
    Ok(Settings {
        unparser: writing.apply(unparser)?,
        warnings,
        excluded: excluded.build().map_err(Message::error)?,
    })
}

/// TOML is UTF-8, but Windows PowerShell writes UTF-16 with a byte order mark.
fn decode(bytes: &[u8]) -> Result<String> {
    let mut decoder = encoding_rs::UTF_8.new_decoder();
    let mut text =
        String::with_capacity(decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0));
    let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
    // Zeros are what UTF-16 without the mark, or UTF-32, looks like.
    let fault = text.find('\0').or((result != encoding_rs::DecoderResult::InputEmpty).then_some(text.len()));
    match fault {
        Some(at) => Err(Message::error("this file is not in UTF-8, as TOML has to be")
            .at(Some(Place::in_text(text.as_bytes(), at, 1)))
            .help("save it as UTF-8")),
        None => Ok(text),
    }
}
