//! Skimming: reading ahead for results, and taking no text.
//!
//! The same text is then read exactly, and may go wrong sooner than the skim got. So what fails in a skim
//! counts towards a syntax error only if the skim finds nothing.

use super::Reader;
use crate::machine::syntax_error::Diagnosis;

/// What was known of a slip when a skim began.
pub struct Skim {
    furthest: usize,
    pub diagnosis: Option<Box<Diagnosis>>,
}

impl Reader<'_> {
    pub(in crate::machine) fn begin_skim(&mut self) {
        let fresh = self.diagnosis.as_ref().map(|diagnosis| Box::new(Diagnosis::new(diagnosis.from)));
        let diagnosis = std::mem::replace(&mut self.diagnosis, fresh);
        self.skims.push(Skim { furthest: self.furthest, diagnosis });
    }

    pub(in crate::machine) fn end_skim(&mut self, has_answer: bool) {
        let before = self.skims.pop().expect("a skim is under way");
        let skimmed = std::mem::replace(&mut self.diagnosis, before.diagnosis);
        if has_answer {
            self.skimmed_to = self.skimmed_to.max(self.furthest);
            self.furthest = before.furthest;
        } else if let (Some(diagnosis), Some(skimmed)) = (&mut self.diagnosis, skimmed) {
            diagnosis.absorb(*skimmed);
        }
    }
}
