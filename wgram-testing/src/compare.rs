//! Holding another implementation to an entry.

use std::io;

use crate::process::{Finished, Peer};
use crate::random::{Sentence, Source};
use crate::runner::{Ending, Ran, Runner};

pub struct Comparison<'c> {
    pub runner: &'c Runner<'c>,
    pub peer: &'c Peer,
}

pub enum Verdict {
    Agree,
    /// The entry or the command reached a limit.
    LeftOut(Side),
    Differ(Box<Difference>),
}

#[derive(Clone, Copy)]
pub enum Side {
    Entry,
    Command,
}

pub struct Difference {
    pub program: String,
    pub ours: Ran,
    pub theirs: Finished,
}

impl Difference {
    /// Shrinking keeps to one kind, so that it does not slip from a rare fault to a common one.
    fn kind(&self) -> (Option<&str>, Option<i32>, bool) {
        let is_same_output = self.ours.output.as_bytes() == self.theirs.output;
        let message = self.ours.error.as_ref().map(|error| error.message());
        // A message's first word tells errors apart, and yet lets the names in it change.
        (
            message.map(|it| it.split(' ').next().unwrap_or_default()),
            self.theirs.status.code(),
            is_same_output,
        )
    }
}

impl Comparison<'_> {
    /// `ours` is what the entry did with the program. Two runs agree if their outputs are the same, and both
    /// succeed or both fail. To be ended by a signal is neither.
    pub fn judge(&self, program: &str, ours: Ran) -> io::Result<Verdict> {
        if ours.ending() == Ending::Limit {
            return Ok(Verdict::LeftOut(Side::Entry));
        }
        let Some(theirs) = self.peer.run(program)? else { return Ok(Verdict::LeftOut(Side::Command)) };
        let ends_alike = theirs.status.code().is_some() && theirs.status.success() == ours.error.is_none();
        Ok(if ends_alike && ours.output.as_bytes() == theirs.output {
            Verdict::Agree
        } else {
            Verdict::Differ(Box::new(Difference { program: program.to_owned(), ours, theirs }))
        })
    }

    /// The same kind of difference, on a small program that the entry can still read.
    pub fn shrink<'a>(&self, source: &Source<'a>, sentence: Sentence<'a>, found: Difference) -> Difference {
        let mut smallest = found;
        source.shrink_unread(sentence, |program| {
            let ours = self.runner.run(program);
            if ours.ending() == Ending::Unreadable {
                return false;
            }
            match self.judge(program, ours) {
                Ok(Verdict::Differ(smaller)) if smaller.kind() == smallest.kind() => {
                    smallest = *smaller;
                    true
                }
                _ => false,
            }
        });
        smallest
    }
}
