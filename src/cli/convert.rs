//! The main job: any RDF in, and readable RDF/XML or another format out.

use std::io::{IsTerminal, Write};
use std::path::Path;

use clap::CommandFactory;

use super::arguments::{Arguments, Convert, input, or_standard_input, output};
use super::progress;
use super::terminal::{self, StandardOutput, Status};
use crate::api::{Conversion, File, Kind, Message, Result, disk};

pub fn run(arguments: &Convert) -> Result<Status> {
    catch_rapper_habits(arguments)?;
    if arguments.files.is_empty() && std::io::stdin().is_terminal() {
        terminal::say(&Arguments::command().render_help().to_string());
        return Ok(Status::Failed);
    }
    let (path, verbosity) = (arguments.output.as_deref().and_then(output), arguments.verbosity);
    let warn = &mut |warning| verbosity.warn(warning);
    let conversion = Conversion::new(&arguments.options(), path, warn)?;
    let files: Vec<File> = or_standard_input(&arguments.files).into_iter().map(input).collect();
    progress::start(verbosity.quiet, &files);

    let output = path.map(|path| disk::Output::new(path, files.iter().filter_map(File::on_disk)));
    // The output is opened late, so that a run stopped while it reads leaves no file behind.
    let document = (!conversion.streams()).then(|| File::load_all(&files, &conversion.parser, warn));
    let document = document.transpose().map_err(with_nearest_command)?;
    progress::stage("writing");
    let write = |out: &mut dyn Write| match document {
        Some(document) => conversion.write(document, out, warn),
        None => conversion.stream(&files, out, warn).map_err(with_nearest_command),
    };
    match output {
        Some(output) => output.write(conversion.compression, write)?,
        None => write(&mut StandardOutput::new())?,
    }
    Ok(Status::Done)
}

/// A name that is no file may be a misspelt command.
fn with_nearest_command(mut message: Message) -> Message {
    let Some(name) = message.0.file.as_deref().filter(|_| message.0.kind == Kind::Missing) else {
        return message;
    };
    let arguments = Arguments::command();
    let mut commands = arguments.get_subcommands().map(clap::Command::get_name);
    if let Some(command) =
        commands.find(|command| strsim::damerau_levenshtein(command, name) <= command.len() / 3)
    {
        message.0.help =
            vec![format!("if you mean the command {command}, write: rdf-unparse {command} …").into()];
    }
    message
}

/// In rapper, `-i` and `-o` name formats.
fn catch_rapper_habits(arguments: &Convert) -> Result<()> {
    const INPUT_HELP: &str =
        "the input's format goes in --from, and is usually found without it; files need no flag";
    let has_input_flag = arguments.rapper_input.is_some();
    let output = arguments.output.as_deref().and_then(Path::to_str).unwrap_or("");
    let output_help = match output {
        "rdfxml-abbrev" | "rdfxml" => "readable RDF/XML is the default, so just leave this out",
        "rdfxml-xmp" => "for XMP, use --profile xmp",
        "rss-1.0" => "for RSS 1.0, use --profile rss",
        "turtle" | "ntriples" | "statements" | "nquads" | "json" | "json-triples" | "dot" | "atom" => {
            "the format goes in --to: rdfxml, turtle, ntriples or statements"
        }
        _ if has_input_flag => return Err(Message::error("there is no option -i").help(INPUT_HELP)),
        _ => return Ok(()),
    };
    let text = format!("-o names the output file, and {output:?} looks like a format");
    let mut message = Message::error(text).help(output_help);
    if has_input_flag {
        message = message.help(INPUT_HELP);
    }
    Err(message.help(format_args!("for a file of that name, write -o ./{output}")))
}
