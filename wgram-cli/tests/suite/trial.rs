//! What the engines are given, and what they give back.

use std::collections::HashSet;
use std::fmt;

use wgram_compiler::grammar::Grammar;
use wgram_compiler::plan::Options;

/// A grammar, and the runs to make with it.
#[derive(Clone)]
pub struct Trial {
    pub source: String,
    pub options: Options,
    pub runs: Vec<Invocation>,
}

#[derive(Clone, PartialEq)]
pub struct Invocation {
    pub entry: String,
    pub arguments: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    /// Without repeats. Notions have no blanks, and a tuple's parts are joined by commas.
    pub results: Vec<String>,
    /// Empty, `bad argument`, `unreadable`, `blind alley`, `error: MESSAGE`, `limit`, or `crash: WHY`.
    pub end: String,
}

/// An outcome of a plan, with all that its error says.
#[derive(Clone)]
pub struct Report {
    pub outcome: Outcome,
    pub message: String,
}

/// The grammar in the order in which it runs, or its diagnostics if it is refused.
pub fn load(source: &str) -> Result<Grammar, String> {
    let mut loaded = wgram_compiler::load_text("trial.wg", source);
    loaded.check();
    if loaded.has_errors() {
        Err(loaded.render(false))
    } else {
        Ok(loaded.arranged.or(loaded.grammar).unwrap())
    }
}

impl Invocation {
    pub fn entry_in(&self, grammar: &Grammar) -> Option<usize> {
        let entry = grammar.entries.iter().position(|entry| entry.name == self.entry)?;
        (grammar.entries[entry].parameters.len() == self.arguments.len()).then_some(entry)
    }
}

impl Outcome {
    pub fn new(results: impl IntoIterator<Item = String>, end: impl Into<String>) -> Self {
        let mut seen = HashSet::new();
        Outcome {
            results: results.into_iter().filter(|it| seen.insert(it.clone())).collect(),
            end: end.into(),
        }
    }

    pub fn crash(why: &str) -> Self {
        Outcome::new([], format!("crash: {}", why.trim()))
    }

    pub fn is_crash(&self) -> bool {
        self.end.starts_with("crash")
    }

    pub fn is_limit(&self) -> bool {
        self.end == "limit"
    }

    pub fn sorted(mut self) -> Self {
        self.results.sort();
        self
    }
}

impl Report {
    /// From the results, then how the run ended, and last its message.
    pub fn of_lines(mut lines: Vec<String>) -> Self {
        let message = lines.pop().unwrap();
        let end = lines.pop().unwrap();
        Report { outcome: Outcome::new(lines, end), message }
    }

    pub fn crash(why: &str) -> Self {
        Report { outcome: Outcome::crash(why), message: String::new() }
    }
}

/// These two print as a case is written.
impl fmt::Display for Invocation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let arguments: Vec<String> = self.arguments.iter().map(|it| format!("{it:?}")).collect();
        write!(f, "{}({})", self.entry, arguments.join(", "))
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(format!("{:?} {}", self.results, self.end).trim_end())
    }
}
