//! Random sentences for property tests.

use std::fmt;
use std::path::Path;

use wgram_compiler::Loaded;
use wgram_compiler::analysis::Analysis;
use wgram_compiler::diagnostic::{Check, Diagnostic};
use wgram_reference::interpreter::Interpreter;

use crate::random::{Reader, Settings, Source, Trouble};
use crate::subject::Subject;

/// Makes random sentences of one notion of a grammar. They are those of `wgram generate --random`.
#[derive(Clone, Debug)]
pub struct Generator {
    subject: Subject,
    notion: String,
    settings: Settings,
}

/// The grammar or the notion is faulty, or no sentence was found.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(String);

/// Whether a fault is of no account in generating, which makes up the values that nothing determines.
#[doc(hidden)]
pub fn is_excused(fault: &Diagnostic) -> bool {
    matches!(fault.check, Check::FreeMetanotions | Check::UndeterminedMetanotions)
}

impl Generator {
    /// For a notion of the grammar in a file. Each metanotion in the notion may take any value.
    pub fn from_file(path: impl AsRef<Path>, notion: &str) -> Result<Self, Error> {
        let loaded = wgram_compiler::load_file(path.as_ref()).map_err(|reason| Error(reason.to_string()))?;
        Self::new(loaded, notion)
    }

    /// For a notion of the grammar that is given as text. A `use` in it is relative to the current folder.
    pub fn from_text(grammar: &str, notion: &str) -> Result<Self, Error> {
        Self::new(wgram_compiler::load_text("grammar.wg", grammar), notion)
    }

    fn new(mut loaded: Loaded, notion: &str) -> Result<Self, Error> {
        loaded.check();
        let errors = loaded.diagnostics.iter().filter(|fault| fault.is_error() && !is_excused(fault));
        let errors = Vec::from_iter(errors.map(|fault| fault.render(&loaded.sources, false)));
        if !errors.is_empty() {
            return Err(Error(errors.join("\n\n")));
        }
        let subject = Subject::new(loaded, notion).map_err(Error)?;
        Ok(Generator { subject, notion: notion.to_owned(), settings: Settings::default() })
    }

    /// A seed gives the same sentences on any machine. The default is 0.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.settings.seed = seed;
        self
    }

    /// About the most terminals and tokens in a sentence. The default is 50.
    #[must_use]
    pub fn size(mut self, size: usize) -> Self {
        self.settings.size = size;
        self
    }

    /// The first `count` sentences. Each call analyses the grammar anew, so ask for many at once.
    pub fn sentences(&self, count: usize) -> Result<Vec<String>, Error> {
        self.with_source(|source, reader| {
            source.sentences(self.settings, reader).take(count).map(|it| Ok(it?.text)).collect()
        })
    }

    /// Tries a property on the first `count` sentences. If one lacks it, this returns a small sentence that does.
    pub fn counterexample(
        &self,
        count: usize,
        mut holds: impl FnMut(&str) -> bool,
    ) -> Result<Option<String>, Error> {
        self.with_source(|source, reader| {
            for sentence in source.sentences(self.settings, reader).take(count) {
                let sentence = sentence?;
                if !holds(&sentence.text) {
                    return Ok(Some(source.shrink(sentence, reader, |text| !holds(text)).text));
                }
            }
            Ok(None)
        })
    }

    fn with_source<T>(&self, work: impl FnOnce(&Source, Reader) -> Result<T, Trouble>) -> Result<T, Error> {
        let analysis = Analysis::new(&self.subject.grammar);
        let interpreter = Interpreter::new(&analysis);
        let source = Source::of_notion(&interpreter, self.subject.entry);
        self.subject
            .with_reader(|reader| work(&source, reader))
            .map_err(|it| Error(it.describe(&self.notion)))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// The same as `Display`, since a test that fails shows this one.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
