//! The recipes of `docs/git.md`, run with real git, one after the other.

use std::path::Path;
use std::process::Command;

use super::{Folder, Run};
use crate::support::{assert_graph, assert_has, parse, parser, rdf, read};

const FUNCTIONAL: &str = "Prefix(:=<http://example.org/ns#>)\nOntology(<http://example.org/old>\n)\n";
const FIRST_DRIVER: &str =
    "rdf-unparse merge %O %A %B --path=%P --marker-size=%L --ours-label=%X --theirs-label=%Y";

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
    assert_eq!(
        repository.sh("rdf-unparse setup-git --no-textconv").out,
        "this repository is set up already\n"
    );
    assert_has(&next().out, "added to .git/info/attributes: feeds/*.xml merge=");

    next();
    let kinds = "<#Wheel> a ex:Kind . <#Quern> a ex:Kind . <#Mill> a ex:Kind; rdfs:label";
    assert_graph(&graph(), &format!("{kinds} 'corn mill' ."));

    let conflict = next();
    assert_has(&conflict.err, "mills.owl: conflict: <#Mill>");
    assert_has(&conflict.out, "3:<<<<<<< ");
    assert_graph(&graph(), &format!("{kinds} 'grist mill' ."));

    repository.sh("git reset --hard HEAD~1");
    assert_has(&next().err, "settled for theirs: <#Mill>");
    assert_graph(&graph(), &format!("{kinds} 'grist mill' ."));

    assert_has(&next().out, "grist mill");
    assert_has(&repository.0.read("changes.md"), "grist mill");

    let log = next().out;
    assert_has(&log, "names the wrong commits");
    assert_has(&log, "+  :label \"grist mill\"");
    assert_has(&log, "+  <label");
    assert_has(&repository.sh("git log -p -- old.owl").out, "+Ontology(<http://example.org/old>");

    assert_has(&next().err, "1 file reformatted");

    repository.0.write("stones.ttl", "<urn:burr> a <urn:e:Stone> .\n");
    next();
    next();
    repository.0.write("stones.ttl", "<urn:burr> a <urn:e:Stone> .\n<urn:grit> a <urn:e:Stone> .\n");
    let check = guide.lines().find(|line| line.contains("stones.ttl --check")).unwrap();
    assert_has(&repository.sh(&format!("! {check}")).out, "urn:grit");
    assert_has(recipes.next().unwrap(), "git merge-tree");
    assert_eq!(recipes.next(), None);
}

/// Both sides have used one label for different nodes, so git's merge of the lines fuses them.
#[test]
fn the_guide_finds_a_wrong_merge_of_the_past() {
    let (guide, repository) = (read("docs/git.md"), Repository::new());
    if !repository.sh("git merge-tree -h 2>&1 || true").out.contains("write-tree") {
        return eprintln!("skipped, because it needs git 2.38");
    }
    let commit = |branch: &str, first: &str, last: &str| {
        repository.sh(&format!("git checkout {branch}"));
        repository.0.write("a.ttl", format!("{first}\n<urn:a> a <urn:T> .\n<urn:b> a <urn:T> .\n{last}\n"));
        repository.sh("git add . && git commit --message Edit");
    };
    commit("main", "", "");
    commit("-b other", "<urn:a> <urn:part> _:b1 . _:b1 a <urn:Sail> .", "");
    commit("main", "", "<urn:b> <urn:part> _:b1 . _:b1 a <urn:Wheel> .");
    repository.sh("git merge other && rdf-unparse setup-git --no-textconv");

    let recipe = guide.split("```").find(|block| block.contains("git merge-tree")).unwrap();
    let report = repository.sh(recipe.trim_start_matches("sh")).out;
    assert_has(&report, "Merge branch 'other'\n=== a.ttl");
    assert_has(&report, "+   <urn:part> [ a <urn:Sail> ]");
    assert_eq!(repository.sh("git status --short").out, "?? .gitattributes\n");
}

#[test]
fn turtle_is_merged_as_a_graph_and_shown_as_it_is() {
    let repository = Repository::new();
    let commit = |branch: &str, end: &str| {
        repository.sh(&format!("git checkout {branch}"));
        repository.0.write("a.ttl", format!("# Mills\n<urn:a> <urn:p> 1{end} .\n"));
        repository.sh("git add . && git commit --message Edit");
    };
    assert_has(&repository.sh("rdf-unparse setup-git").out, "*.ttl merge=rdf-unparse\n");
    commit("main", "");
    commit("-b other", " ;\n    <urn:q> 2");
    commit("main", " ;\n    <urn:r> 3");
    repository.sh("git merge other");
    assert_eq!(
        repository.0.read("a.ttl"),
        "# Mills\n<urn:a> <urn:p> 1 ;\n    <urn:r> 3 ;\n    <urn:q> 2 .\n"
    );
    assert_has(&repository.sh("git log -p -- a.ttl").out, "+# Mills");
}

#[test]
fn the_steps_of_the_workflow_review_and_check() {
    let (guide, repository) = (read("docs/git.md"), Repository::new());
    repository
        .0
        .write("a,b.ttl", "<urn:a> <urn:p> '5%\\n::error::'^^<http://www.w3.org/2001/XMLSchema#int> .");
    let steps: Vec<&str> =
        guide.lines().filter_map(|line| line.trim().strip_prefix("run: rdf-unparse")).collect();
    let run =
        |step: &str| repository.sh(&format!("BASE=main~1 GITHUB_STEP_SUMMARY=summary; rdf-unparse{step}"));
    run(steps[0]);
    assert_has(&repository.0.read("summary"), "### `mills.owl`\n\n#### added `<#Wheel>`");
    let annotations = run(steps[1]).out;
    assert_has(&annotations, "::warning file=a%2Cb.ttl,line=1,col=17,title=rdf-unparse::\"5%25");
    assert_eq!(annotations.lines().count(), 1);
}

#[test]
fn a_review_takes_what_git_diff_takes() {
    let repository = Repository::new();
    let label = "<urn:C_1> <http://www.w3.org/2000/01/rdf-schema#label> 'Graben'@de .";
    repository.sh("mkdir sub");
    repository.0.write("sub/$(labels) *.ttl", label);
    repository.0.write("sub/-a.ttl", "<urn:a> <urn:p> 1 .");
    repository.sh("git add . && git commit --message More");
    repository.0.write("sub/-a.ttl", "<urn:a> <urn:p> <urn:C_1> .");
    repository.sh("git add . && git mv mills.owl moved.owl && echo >> old.owl");
    let review =
        |words: &str| repository.sh(&format!("cd sub; rdf-unparse diff --git {words} || test $? = 1")).out;

    let caption = "+   <urn:p> <urn:C_1> «Graben»@de";
    assert_has(&review(""), "=== old.owl: not compared: this is OWL");
    assert!(!review("").contains(caption));
    assert_has(&review("--cached"), caption);
    assert_has(&review("HEAD"), "=== moved.owl (was mills.owl): the same graph");
    assert!(review("HEAD -- -a.ttl").starts_with("=== sub/-a.ttl\n\nchanged <urn:a>"));
    repository.sh("git commit --all --message Last && rm sub/*");
    for revisions in ["HEAD~1 HEAD", "HEAD~1..HEAD", "HEAD~1...", "'HEAD^!'"] {
        assert_has(&review(revisions), caption);
    }
    assert_eq!(review("HEAD HEAD"), "");
    assert_has(
        &repository.sh("rdf-unparse diff --git nowhere || test $? = 2").err,
        "git says: fatal: ambiguous argument 'nowhere'",
    );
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
fn the_lines_are_merged_if_the_command_is_missing_or_fails() {
    let repository = Repository::new();
    repository.sh("rdf-unparse setup-git");
    for obstacle in [
        "PATH=${PATH#*:}",
        "echo 'exit 2' > .git/rdf-unparse; chmod +x .git/rdf-unparse; PATH=$PWD/.git:$PATH",
    ] {
        let run = repository.sh(&format!("{obstacle} git merge relabel || cat mills.owl; git merge --abort"));
        assert_has(&run.err, "git merges the lines of mills.owl");
        assert_has(&run.out, "grist mill</label>\n>>>>>>> theirs");
    }
}

#[test]
fn setup_overrides_no_attribute() {
    for flag in ["", "--private"] {
        let repository = Repository::new();
        let own = "[attr]stored filter=lfs diff=lfs merge=lfs\nrelease/*.owl merge=ours\nbig.rdf stored\n*.png binary\n";
        repository.0.write(".gitattributes", own);
        repository.0.write("old/.gitattributes", "*.rdfs binary\n");
        let drivers =
            "git check-attr merge release/a.owl big.rdf old/x/a.rdfs a.owl a.rdfs | cut -d' ' -f3 | xargs";
        let run = repository.sh(&format!("rdf-unparse setup-git {flag} >&2; {drivers}"));
        assert_eq!(run.out, "ours lfs unset rdf-unparse rdf-unparse\n");
        assert_eq!(
            repository.sh(&format!("rdf-unparse setup-git {flag}")).out,
            "this repository is set up already\n"
        );
    }
}

#[test]
fn a_byte_order_mark_stays_in_front_of_the_attributes() {
    let run = Repository::new()
        .sh(r"printf '\357\273\277old.rdf -merge\n' > .gitattributes && rdf-unparse setup-git > /dev/null &&
        git check-attr merge old.rdf new.rdf");
    assert_eq!(run.out, "old.rdf: merge: unset\nnew.rdf: merge: rdf-unparse\n");
}

#[test]
fn the_first_set_up_still_works_and_is_upgraded() {
    let repository = Repository::new();
    let lines = ["*.rdf", "*.owl", "*.rdfs", "*.daml"]
        .map(|own| format!("{own} merge=rdf-unparse diff=rdf-unparse\n"))
        .concat();
    repository.0.write(".gitattributes", format!("release/*.owl merge=ours\n{lines}"));
    repository.sh(&format!("git config merge.rdf-unparse.driver '{FIRST_DRIVER}'"));
    repository.sh("git config diff.rdf-unparse.textconv 'rdf-unparse textconv'");
    repository
        .sh("git merge add-querns; git mv -- mills.owl -m.owl; git commit -m Move; echo >> -m.owl; git diff");

    assert_has(&repository.sh("rdf-unparse setup-git --no-textconv").out, "unset diff.rdf-unparse.textconv");
    assert_eq!(
        repository.0.read(".gitattributes"),
        format!("{lines}*.ttl merge=rdf-unparse\nrelease/*.owl merge=ours\n")
    );
    assert_has(&repository.sh("git config merge.rdf-unparse.driver").out, "git merge-file");
}

#[test]
fn the_first_set_up_still_merges_the_lines_of_a_dataset() {
    let repository = Repository::new();
    repository.0.write(".gitattributes", "*.trig merge=rdf-unparse\n");
    repository.sh(&format!("git config merge.rdf-unparse.driver '{FIRST_DRIVER}'"));
    let dataset =
        |p: u8, r: u8| format!("<urn:g> {{\n<urn:a> <urn:p> {p} ;\n<urn:q> 0 ;\n<urn:r> {r} .\n}}\n");
    for (branch, text) in [("main", dataset(0, 0)), ("-b other", dataset(1, 0)), ("main", dataset(0, 2))] {
        repository.sh(&format!("git checkout {branch}"));
        repository.0.write("a.trig", text);
        repository.sh("git add . && git commit --message Edit");
    }
    assert_has(&repository.sh("git merge other").err, "a.trig: warning: the files were merged by lines");
    assert_eq!(repository.0.read("a.trig"), dataset(1, 2));
}

#[test]
fn a_pattern_that_cannot_match_is_mended_or_refused() {
    let repository = Repository::new();
    repository.sh("mkdir inner; cd inner; rdf-unparse setup-git ./a.xml ../b//*.xml $PWD/c.xml");
    let run =
        repository.sh("git check-attr merge inner/a.xml b/b.xml inner/c.xml a.xml | cut -d' ' -f3 | xargs");
    assert_eq!(run.out, "rdf-unparse rdf-unparse rdf-unparse unspecified\n");
    for pattern in ["inner", "feeds/", "../a.xml", "'*.{rdf,owl}'"] {
        let run = repository.sh(&format!("rdf-unparse setup-git {pattern} || echo $?"));
        assert_eq!(run.out, "2\n", "{pattern}");
    }
}

#[test]
fn a_criss_cross_merge_conflicts_only_where_it_was_settled_differently() {
    for (settled_on_main, is_clean) in [("--theirs", true), ("--ours", false)] {
        let repository = Repository::new();
        repository.sh("rdf-unparse setup-git --private; git tag corn main; git tag grist relabel");
        let merge =
            |flag: &str| format!("git -c merge.rdf-unparse.driver='rdf-unparse merge {flag} %O %A %B' merge");
        let add = |name: &str| {
            format!("sed -i.old '$i\\\n<ex:Kind rdf:about=\"#{name}\"/>\n' mills.owl; git commit -am {name}")
        };
        repository.sh(&format!("git checkout relabel; {} corn; {}", merge("--ours"), add("Sail")));
        repository.sh(&format!("git checkout main; {} grist; {}", merge(settled_on_main), add("Stone")));
        let run = repository.sh("git merge relabel >&2 || echo conflict");
        assert_eq!(run.out.is_empty(), is_clean, "{}", run.err);
        let merged = crate::merge_laws::resolved(
            &repository.0.read("mills.owl").replace("HEAD", "ours").replace("relabel", "theirs"),
            |_| '=',
        );
        let kinds = ["Wheel", "Sail", "Stone", "Mill"].map(|name| format!("<#{name}> a ex:Kind .")).concat();
        assert_graph(
            &parse(parser(), merged).unwrap(),
            &format!("{kinds} <#Mill> rdfs:label 'grist mill' ."),
        );
    }
}

#[test]
fn markers_have_the_style_and_the_length_that_git_asks_for() {
    let repository = Repository::new();
    repository.sh("rdf-unparse setup-git; echo '*.owl conflict-marker-size=12' >> .gitattributes");
    let run = repository
        .sh("git -c merge.conflictStyle=zdiff3 merge relabel || rdf-unparse check mills.owl || true");
    assert_has(&run.err, "unresolved git conflict");
    let label = "<label xmlns='http://www.w3.org/2000/01/rdf-schema#'>mill</label>";
    assert_has(&repository.0.read("mills.owl"), &format!("\n|||||||||||| base\n  {label}\n============\n"));
}

#[test]
fn without_textconv_patches_apply_and_hunks_name_their_term() {
    let repository = Repository::new();
    repository.sh(
        "rdf-unparse setup-git; rdf-unparse setup-git --no-textconv; git diff HEAD~1 | git apply -R --check",
    );
    assert_has(&repository.sh("git diff -U0 HEAD~1").out, "@@ <ex:Kind rdf:about='#Mill'>\n");
    assert_has(&repository.sh("git blame -s -L3,3 mills.owl").out, "corn mill</label>");
}

#[test]
fn setup_needs_a_repository() {
    let run = Repository(super::empty())
        .sh("GIT_CEILING_DIRECTORIES=$(dirname $PWD) rdf-unparse setup-git || echo $?");
    assert_eq!(run.out, "2\n");
    assert_has(&run.err, "not a git repository");
}
