//! Every subcommand, flag and variable of the release remains, with its default.

use crate::app::{TestApp, arcroute, eventually};
use crate::compare::{Promises, assert_kept};
use crate::fixture;

#[test]
fn every_subcommand_flag_and_variable_remains() {
    for name in ["arcroute", "serve", "worker", "solve", "evaluate", "bench"] {
        let mut command = arcroute();
        if name != "arcroute" {
            command.arg(name);
        }
        let output = command.arg("--help").output().unwrap();
        let help = String::from_utf8(output.stdout).unwrap();

        assert_kept(&promises(name, &fixture(&format!("help/{name}.txt"))), &promises(name, &help));
    }
}

/// This variable has no flag, so the help does not show it.
#[test]
fn arcroute_log_still_sets_the_level() {
    let app = TestApp::new(&[("ARCROUTE_LOG", "debug")]);
    eventually(|| app.process.log().contains(r#""level":"DEBUG""#).then_some(()));
}

/// Reads a help text, whether a flag's description is beside it or below it.
fn promises(command: &str, help: &str) -> Promises {
    let mut promises = Promises::new();
    let mut flag = String::new();

    for line in help.lines().map(str::trim) {
        // Two spaces part a flag from its description.
        let heading = line.split("  ").next().unwrap();
        let words: Vec<&str> = heading.split([' ', ',']).collect();

        if heading.starts_with('-')
            && let Some(long) = words.iter().find(|word| word.starts_with("--"))
        {
            flag = format!("{command} {long}");
            let kind = if heading.contains('<') { "takes a value" } else { "is a switch" };
            promises.insert(format!("{flag} {kind}"));
            if words[0] != *long {
                promises.insert(format!("{flag} may be written {}", words[0]));
            }
        }

        if let Some(variable) = note(line, "env") {
            promises.insert(format!("{flag} is also {}", variable.trim_end_matches('=')));
        }

        if let Some(values) = note(line, "possible values") {
            promises.extend(values.split(", ").map(|value| format!("{flag} may be {value}")));
        }

        // A default of several words is a description, whose wording may change.
        if let Some(default) = note(line, "default").filter(|default| !default.contains(' ')) {
            promises.insert(format!("{flag} defaults to {default}"));
        }
    }
    promises
}

/// The text of a note such as `[default: 30]`.
fn note<'a>(line: &'a str, label: &str) -> Option<&'a str> {
    let (_, rest) = line.split_once(&format!("[{label}: "))?;
    rest.split(']').next()
}
