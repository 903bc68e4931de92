//! Asks the installed git. Its arguments go through no shell.

use std::process::Command;

use crate::api::{Message, Result};

/// What git prints, without the last line end.
pub fn run(arguments: &[&str]) -> Result<String> {
    let output = Command::new("git").args(arguments).output().map_err(|error| {
        Message::error(format_args!("git cannot be run: {error}")).help("install git, and put it on the PATH")
    })?;
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim_end().to_owned();
    if !output.status.success() {
        let message = Message::error(format_args!("git says: {}", text(&output.stderr)));
        return Err(message.help("run the command in a repository that you may change"));
    }
    Ok(text(&output.stdout))
}

/// Whether conflicts are to show the base too. Git does not tell a driver its style. Where there is no git,
/// there is no such setting.
pub fn shows_base() -> bool {
    run(&["config", "--get", "merge.conflictStyle"]).is_ok_and(|style| style == "diff3" || style == "zdiff3")
}
