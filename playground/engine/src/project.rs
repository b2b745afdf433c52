//! From the page's files and fields to a grammar, an entry and its arguments.

use std::path::Path;

use wgram_compiler::analysis::Analysis;
use wgram_compiler::grammar::{Grammar, Parameter, Role};
use wgram_compiler::load::load_from;
use wgram_compiler::source::{Loader, folded};
use wgram_compiler::{Loaded, Unreadable};

use crate::protocol::Project;

impl Loader for Project {
    fn read(&self, path: &Path) -> Result<String, Unreadable> {
        let file = self.files.iter().find(|file| folded(Path::new(&file.name)) == folded(path));
        let missing = || Unreadable { path: path.to_owned(), reason: "the page has no such file".to_owned() };
        file.map(|file| file.text.clone()).ok_or_else(missing)
    }
}

impl Project {
    pub fn load(&self) -> Result<Loaded, String> {
        let first = self.files.first().ok_or("there is no grammar")?;
        load_from(Path::new(&first.name), self).map_err(|unreadable| unreadable.reason)
    }

    /// The index of the chosen entry, and an argument for each of its parameters.
    pub fn call(&self, grammar: &Grammar) -> Result<(usize, Vec<String>), String> {
        let functions =
            || grammar.entries.iter().enumerate().filter(|(_, entry)| entry.role == Role::Function);
        // The page learns of a new entry only at the next check, so it may still name an old one.
        let chosen = functions().find(|(_, entry)| entry.name == self.entry).or_else(|| functions().next());
        let (index, entry) =
            chosen.ok_or("the grammar has no entry; write one as `pub fn name(): member.`")?;
        let analysis = Analysis::new(grammar);
        let argument = |(place, parameter): (usize, &Parameter)| {
            let given = self.arguments.get(place).map_or("", String::as_str);
            let tally = match *parameter {
                Parameter::Notion(var) => analysis.automaton(grammar.meta_of(var)).tally(),
                Parameter::Text(_) => None,
            };
            // A tally may also be given as a number, unless its mark is a digit.
            match (tally.filter(|tally| !tally.mark.is_ascii_digit()), given.trim().parse::<u128>()) {
                (Some(tally), Ok(count)) => format!("{:?}^{count}", tally.mark),
                _ => given.to_owned(),
            }
        };
        Ok((index, entry.parameters.iter().enumerate().map(argument).collect()))
    }
}

/// The grammar that runs, or else its errors as text.
pub fn accepted(loaded: &Loaded) -> Result<&Grammar, String> {
    loaded.accepted().ok_or_else(|| loaded.render(false))
}
