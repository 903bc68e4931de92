//! The command, run as a user would.

mod diffs;
mod files;
#[cfg(unix)]
mod git;
mod input;
mod merge;
mod messages;
mod output;
mod reports;
mod reviews;
mod slips;
mod stream;
mod textconv;
mod update;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use crate::support::{assert_graph, assert_has, parse, parser};

/// A temporary folder in which the command runs.
pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn with<T: AsRef<[u8]>>(files: &[(&str, T)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (name, content) in files {
            folder.write(name, content);
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_rdf-unparse"));
        command
            .args(arguments.split_whitespace())
            .current_dir(self.path(""))
            .env("COLUMNS", "100")
            .env("NO_COLOR", "1");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn pipe(&self, input: impl AsRef<[u8]>, arguments: &str) -> Run {
        let mut child = self.command(arguments).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_ref()).unwrap();
        let output = child.wait_with_output().unwrap();
        Run {
            status: output.status.code().unwrap(),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.pipe("", arguments)
    }
}

impl Run {
    #[track_caller]
    fn gives(&self, expected: &str) {
        assert_eq!(self.status, 0, "{self:?}");
        assert_graph(&parse(parser(), &self.out).unwrap(), expected);
    }

    #[track_caller]
    fn fails(&self, words: &[&str]) {
        assert!(self.status == 2 && self.out.is_empty(), "{self:?}");
        for word in words {
            assert_has(&self.err, word);
        }
    }
}

const TRIPLE: &str = "<http://example.org/a> <http://example.org/ns#p> \"é\" .\n";
const MESSY: &str = "<ex:T   rdf:about='a'/>";

fn empty() -> Folder {
    Folder::with::<&str>(&[])
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}
