//! A notion of a grammar, made ready for generating its sentences.

use wgram_compiler::Loaded;
use wgram_compiler::analysis::Analysis;
use wgram_compiler::grammar::{Grammar, Member};
use wgram_compiler::source::FileId;
use wgram_reference::interpreter::{Interpreter, Limits, Run};

use crate::notion::add_entry;
use crate::random::Reader;

/// The name of the entry that is added to read sentences back.
const READER: &str = "wgram_reads_the_sentence";
const MOST_STEPS: u64 = 1_000_000;

#[derive(Clone, Debug)]
pub struct Subject {
    /// As it is written, with an entry whose one member is the notion.
    pub grammar: Grammar,
    pub entry: usize,
    /// A grammar that the compiler has to put in order cannot read as it is written. This is the one that can,
    /// and its entry that reads the notion.
    reader: Option<(Grammar, usize)>,
}

impl Subject {
    /// `loaded` has been checked, and has no error that is not excused.
    pub fn new(loaded: Loaded, notion: &str) -> Result<Self, String> {
        let mut grammar = loaded.grammar.expect("a grammar with no error has been resolved");
        let entry = add_entry(&mut grammar, notion)?;
        let mut reader = None;
        if let (Some(_), [Member::Call(call)]) = (loaded.arranged, &grammar.entries[entry].members[..]) {
            let file = &loaded.sources[FileId::FIRST];
            let member = grammar.show(&grammar.calls[*call].notion);
            reader =
                load_reader(&file.name, &format!("{}\npub fn {READER}(text): {member} <- text.", file.text));
        }
        Ok(Subject { grammar, entry, reader })
    }

    /// Does some work with the test that a text must pass to be a sentence, if the written grammar cannot tell.
    pub fn with_reader<T>(&self, work: impl FnOnce(Reader) -> T) -> T {
        let Some((grammar, entry)) = &self.reader else { return work(None) };
        let analysis = Analysis::new(grammar);
        let reader = Interpreter::new(&analysis);
        let limits = Limits { steps: MOST_STEPS, ..Limits::default() };
        work(Some(&|text| {
            reader.run(*entry, &[text.to_owned()], limits, &mut ()).and_then(Run::first).is_ok()
        }))
    }
}

fn load_reader(name: &str, text: &str) -> Option<(Grammar, usize)> {
    let mut loaded = wgram_compiler::load_text(name, text);
    loaded.check();
    let grammar = loaded.accepted()?;
    Some((grammar.clone(), grammar.entries.iter().position(|entry| entry.name == READER)?))
}
