//! Asks the installed git. Its arguments go through no shell.

use std::ffi::OsStr;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use crate::api::{Message, Result};

/// What git prints, without the last line end.
pub fn run(arguments: &[&str]) -> Result<String> {
    let printed = output(arguments.iter().map(OsStr::new), &[]);
    let printed =
        printed.map_err(|error| error.help("run the command in a repository that you may change"))?;
    Ok(String::from_utf8_lossy(&printed).trim_end().to_owned())
}

/// What git prints, when it is given this input.
pub fn output<'a>(arguments: impl Iterator<Item = &'a OsStr>, input: &[u8]) -> Result<Vec<u8>> {
    let mut command = Command::new("git");
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let output = command.spawn().and_then(|mut child| {
        let pipe = child.stdin.take();
        std::thread::scope(|scope| {
            // If git stops reading, its status tells why.
            scope.spawn(|| pipe.map(|mut pipe| pipe.write_all(input)));
            child.wait_with_output()
        })
    });
    let output = output.map_err(|error| {
        Message::error(format_args!("git cannot be run: {error}")).help("install git, and put it on the PATH")
    })?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr);
        return Err(Message::error(format_args!("git says: {}", said.lines().next().unwrap_or("nothing"))));
    }
    Ok(output.stdout)
}

/// The contents of these objects.
pub fn blobs(objects: &[&str]) -> Result<Vec<Vec<u8>>> {
    if objects.is_empty() {
        return Ok(Vec::new());
    }
    let listing = output(
        ["cat-file", "--batch", "--buffer"].into_iter().map(OsStr::new),
        (objects.join("\n") + "\n").as_bytes(),
    )?;
    // Each is "OBJECT blob SIZE", a line end, its content and another line end.
    let mut rest = &listing[..];
    let mut next = || {
        let end = rest.iter().position(|&byte| byte == b'\n')?;
        let size: usize = str::from_utf8(&rest[..end]).ok()?.rsplit(' ').next()?.parse().ok()?;
        let (content, later) = rest[end + 1..].split_at_checked(size)?;
        rest = later.get(1..)?;
        Some(content.to_vec())
    };
    let missing = |object| {
        Message::error(format_args!("git lacks the object {object}")).help("fetch the whole history")
    };
    objects.iter().map(|object| next().ok_or_else(|| missing(object))).collect()
}

/// A path as git prints it.
pub fn path(bytes: &[u8]) -> PathBuf {
    #[cfg(unix)]
    return <OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into();
    #[cfg(not(unix))]
    String::from_utf8_lossy(bytes).into_owned().into()
}

/// Whether conflicts are to show the base too. Git does not tell a driver its style. Where there is no git,
/// there is no such setting.
pub fn shows_base() -> bool {
    run(&["config", "--get", "merge.conflictStyle"]).is_ok_and(|style| style == "diff3" || style == "zdiff3")
}
