//! What the command can say about itself: `profiles`, `rdfa-2004-rules`, `completions` and `man`.

use std::path::PathBuf;

use clap::CommandFactory;

use super::arguments::{Arguments, samples};
use super::terminal::{self, Status};
use crate::api::{Result, options};
use crate::{Profile, RdfaParser};

pub fn profiles(name: Option<&str>) -> Result<Status> {
    let mut text = String::new();
    if let Some(name) = name {
        // This has the error for a name that is unknown.
        let _ = Profile::named(name)?;
        text += Profile::builtin_toml(name).unwrap_or_default();
    } else {
        for name in Profile::builtin_names() {
            text += &format!("{name:8} {}\n", Profile::named(name)?.description());
        }
    }
    terminal::print(text)?;
    Ok(Status::Done)
}

pub fn profile_like(paths: &[PathBuf]) -> Result<Status> {
    terminal::print(options::learnt_toml(&samples(paths))?)?;
    Ok(Status::Done)
}

pub fn rdfa_2004_rules() -> Result<Status> {
    terminal::print(RdfaParser::draft_2004_rules())?;
    Ok(Status::Done)
}

pub fn completions(shell: clap_complete::Shell) -> Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "rdf-unparse", &mut script);
    terminal::print(script)?;
    Ok(Status::Done)
}

/// One page: the main command, then each subcommand with its own options.
pub fn man() -> Result<Status> {
    let mut command = Arguments::command().disable_help_subcommand(true);
    command.build();
    let page = clap_mangen::Man::new(command.clone());
    let mut text = Vec::new();
    page.render_title(&mut text)?;
    page.render_name_section(&mut text)?;
    page.render_synopsis_section(&mut text)?;
    page.render_options_section(&mut text)?;
    for subcommand in command.get_subcommands() {
        let part = clap_mangen::Man::new(subcommand.clone());
        let mut sections = Vec::new();
        part.render_synopsis_section(&mut sections)?;
        part.render_description_section(&mut sections)?;
        part.render_options_section(&mut sections)?;
        text.extend(format!(".SH \"RDF-UNPARSE {}\"\n", subcommand.get_name().to_uppercase()).bytes());
        text.extend(String::from_utf8_lossy(&sections).replace(".SH ", ".SS ").bytes());
    }
    page.render_extra_section(&mut text)?;
    page.render_version_section(&mut text)?;
    terminal::print(text)?;
    Ok(Status::Done)
}
