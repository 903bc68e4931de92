//! The recipes of `docs/git.md`, run with real git, one after the other.

use std::path::Path;
use std::process::Command;

use super::{Folder, Run};
use crate::support::{assert_graph, assert_has, parse, parser, rdf, read};

const FUNCTIONAL: &str = "Prefix(:=<http://example.org/ns#>)\nOntology(<http://example.org/old>\n)\n";

fn mills(label: &str, more: &str) -> String {
    let label = format!("  <label xmlns='http://www.w3.org/2000/01/rdf-schema#'>{label}</label>");
    rdf(&format!("<ex:Kind rdf:about='#Mill'>\n{label}\n</ex:Kind>{more}")) + "\n"
}

struct Repository(Folder);

impl Repository {
    /// `main` has added wheels and a label. One branch has added querns, and one another label.
    fn new() -> Self {
        let repository =
            Self(Folder::with(&[("mills.owl", mills("mill", "")), ("old.owl", FUNCTIONAL.into())]));
        repository.sh("git init --initial-branch main && git add . && git commit --message Start");
        for (branch, text) in [
            ("-b add-querns main", mills("mill", "\n<ex:Kind rdf:about='#Quern'/>")),
            ("-b relabel main", mills("grist mill", "")),
            ("main", mills("corn mill", "\n<ex:Kind rdf:about='#Wheel'/>")),
        ] {
            repository.sh(&format!("git checkout {branch}"));
            repository.0.write("mills.owl", text);
            repository.sh("git commit --all --message Edit");
        }
        repository
    }

    /// Runs a script that has to succeed, apart from the user's own configuration.
    #[track_caller]
    fn sh(&self, script: &str) -> Run {
        let binaries = Path::new(env!("CARGO_BIN_EXE_rdf-unparse")).parent().unwrap();
        let mut command = Command::new("sh");
        command.args(["-e", "-c", script]).current_dir(self.0.path("")).env_clear();
        command.env("PATH", format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()));
        command.env("GIT_CONFIG_NOSYSTEM", "1").env("HOME", self.0.path(".git"));
        for role in ["AUTHOR", "COMMITTER"] {
            command
                .env(format!("GIT_{role}_NAME"), "test")
                .env(format!("GIT_{role}_EMAIL"), "test@example.org");
        }
        let output = command.output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(output.status.success(), "{script}\n{out}\n{err}");
        Run { status: 0, out, err }
    }
}

#[test]
fn each_recipe_of_the_guide_works() {
    let (guide, repository) = (read("docs/git.md"), Repository::new());
    let mut recipes = guide.split("```sh\n").skip(1).map(|rest| rest.split_once("```").unwrap().0);
    let mut next = || repository.sh(recipes.next().unwrap());
    let graph = || parse(parser(), repository.0.read("mills.owl")).unwrap();

    assert_has(&next().out, "added to .gitattributes: *.owl merge=rdf-unparse diff=rdf-unparse");
    assert_eq!(repository.sh("rdf-unparse setup-git").out, "this repository is set up already\n");
    assert_has(&next().out, "added to .git/info/attributes: feeds/*.xml merge=");

    next();
    let kinds = "<#Wheel> a ex:Kind . <#Quern> a ex:Kind . <#Mill> a ex:Kind; rdfs:label";
    assert_graph(&graph(), &format!("{kinds} 'corn mill' ."));

    let conflict = next();
    assert_has(&conflict.err, "mills.owl: conflict: <#Mill>");
    assert_has(&conflict.out, "3:<<<<<<< ");
    assert_graph(&graph(), &format!("{kinds} 'grist mill' ."));

    let log = next().out;
    assert_has(&log, "+  :label \"grist mill\"");
    assert_has(&log, "+  <label");
    assert_has(&repository.sh("git log -p -- old.owl").out, "+Ontology(<http://example.org/old>");

    assert_has(&next().out, "grist mill");
    assert_has(&repository.0.read("changes.md"), "grist mill");

    assert_has(&next().err, "1 file reformatted");
    assert_eq!(recipes.next(), None);
}

#[test]
fn the_hooks_pass_over_other_syntaxes() {
    let repository = Repository::new();
    for hook in read(".pre-commit-hooks.yaml").lines().filter_map(|line| line.trim().strip_prefix("entry: "))
    {
        repository.sh(&format!("{hook} mills.owl old.owl"));
    }
    assert_eq!(repository.sh("git status --short").out, " M mills.owl\n");
}

#[test]
fn setup_keeps_the_attributes_that_are_there_and_works_from_any_folder() {
    let repository = Repository::new();
    repository.0.write(".gitattributes", "*.png binary\r\n*.rdf merge=rdf-unparse");
    repository.sh("mkdir inner && cd inner && rdf-unparse setup-git '*.rdf' '*.owl' '*.owl'");
    let expected = "*.png binary\r\n*.rdf merge=rdf-unparse\r\n*.owl merge=rdf-unparse diff=rdf-unparse\r\n";
    assert_eq!(repository.0.read(".gitattributes"), expected);
    repository.0.run("setup-git #comment").fails(&["cannot stand in a file of attributes"]);
}

#[test]
fn setup_needs_a_repository() {
    let run = Repository(super::empty())
        .sh("GIT_CEILING_DIRECTORIES=$(dirname $PWD) rdf-unparse setup-git || echo $?");
    assert_eq!(run.out, "2\n");
    assert_has(&run.err, "not a git repository");
}
