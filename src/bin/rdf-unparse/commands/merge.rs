//! `merge`: the three-way merge of a file, as git's merge driver or by hand.

use std::path::Path;

use rdf_unparse::{ConflictStyle, Merge, Merger};

use super::counted;
use crate::arguments;
use crate::config::Settings;
use crate::input::{self, Source};
use crate::message::{self, Message, Result};
use crate::output::{self, Original};
use crate::writing::load_profile;
use crate::{Status, git, parallel};

pub fn run(arguments: &arguments::Merge) -> Result<Status> {
    let arguments::Merge { base, ours, theirs, .. } = arguments;
    if [base, ours, theirs].iter().filter(|path| input::is_standard_input(path)).count() > 1 {
        return Err(Message::error("only one of the files can be standard input"));
    }
    let path = arguments.path.as_ref().unwrap_or(ours);
    let name = path.display().to_string();
    let mut merger = merger(arguments, Some(path), |warning| arguments.verbosity.warn([warning]))?;
    if style(arguments) == ConflictStyle::Markers && git_shows_base() {
        merger = merger.with_conflict_style(ConflictStyle::Diff3);
    }
    let (base, theirs) = (Source::open(base)?.into_bytes()?, Source::open(theirs)?.into_bytes()?);
    let original = Original::read(ours, Source::open(ours)?)?;

    let merge = merger.merge(&base, original.content(), &theirs);
    if let Some(out) = &arguments.output {
        output::to_named(out, merge.bytes())?;
    } else if merge.bytes() != original.content() || input::is_standard_input(ours) {
        original.replace(merge.bytes()).map_err(|message| message.in_file(&name))?;
    }
    arguments.verbosity.warn_about(&name, merge.warnings());
    tell_conflicts(&merge, &name);
    Ok(if merge.conflicts().is_empty() { Status::Done } else { Status::No })
}

/// The merger that the flags ask for, and the settings of the file at `path`.
pub fn merger(
    arguments: &arguments::Merge,
    path: Option<&Path>,
    warn: impl FnMut(Message),
) -> Result<Merger> {
    let mut merger = Merger::new()
        .with_parser(arguments.tolerance.parser())
        .with_marker_size(arguments.marker_size)
        .with_labels(label(&arguments.ours_label, "ours"), label(&arguments.theirs_label, "theirs"))
        .with_conflict_style(style(arguments))
        .with_threads(parallel::has_threads());
    let profile = match &arguments.profile {
        Some(name) => Some(name.clone()),
        None => path.and_then(|path| profile_by_settings(path, warn)),
    };
    if let Some(name) = profile.filter(|name| name != "auto") {
        merger = merger.with_profile(load_profile(&name)?);
    }
    Ok(merger)
}

fn style(arguments: &arguments::Merge) -> ConflictStyle {
    match arguments {
        arguments::Merge { takes_ours: true, .. } => ConflictStyle::Ours,
        arguments::Merge { takes_theirs: true, .. } => ConflictStyle::Theirs,
        arguments::Merge { diff3: true, .. } => ConflictStyle::Diff3,
        _ => ConflictStyle::Markers,
    }
}

/// Git does not tell a driver its style. Where there is no git, there is no such setting.
fn git_shows_base() -> bool {
    git::run(&["config", "--get", "merge.conflictStyle"])
        .is_ok_and(|style| style == "diff3" || style == "zdiff3")
}

/// In the middle of a merge the settings may have conflicts of their own, and that must not stop this one.
fn profile_by_settings(path: &Path, mut warn: impl FnMut(Message)) -> Option<String> {
    match Settings::governing(path) {
        Ok(settings) => settings.profile,
        Err(message) => {
            warn(message.into_warning());
            warn(Message::warning("the merge goes on without the settings"));
            None
        }
    }
}

/// Before version 2.44, git has no labels to give, and leaves their placeholders as they are.
fn label<'a>(given: &'a Option<String>, default: &'a str) -> &'a str {
    given.as_deref().filter(|label| !matches!(*label, "%X" | "%Y")).unwrap_or(default)
}

fn tell_conflicts(merge: &Merge, name: &str) {
    let (name, conflicts) = (message::printable(name), merge.conflicts());
    for conflict in conflicts {
        message::say(&format!("{name}: conflict: {}", message::printable(&conflict.to_string())));
    }
    if conflicts.len() > 1 {
        message::say(&format!("{name}: {}", counted(conflicts.len(), "conflict")));
    }
}
