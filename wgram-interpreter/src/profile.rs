//! From what each instruction did to what each alternative did.

use std::collections::BTreeMap;

use wgram_compiler::grammar::RuleId;
use wgram_compiler::ir::ops::{Action, Op, ProcId};
use wgram_compiler::ir::procedure::{Procedure, Step, all_steps};

use crate::execute::Counts;
use crate::instruction::{Instruction, Listing};

/// A rule, and one of its alternatives.
type Source = (RuleId, usize);
/// For each that did anything.
pub type Profile = BTreeMap<Source, Tally>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// Instructions, with a share of those that chose among the rules.
    pub work: u64,
    /// How often its head matched, and any predicates that were tested with its head held.
    pub uses: u64,
    /// How often one of its members then had no derivation.
    pub blind_alleys: u64,
    /// The uses in which something was spelt out or parsed.
    pub as_text: u64,
}

pub fn matches_as_text(procedure: &Procedure, source: Source) -> bool {
    fn has_text(ops: &[Op]) -> bool {
        ops.iter().any(|op| match &op.action {
            Action::Exists { ops, .. } => has_text(ops),
            action => matches!(action, Action::Spell(_) | Action::TextStart | Action::Parse { .. }),
        })
    }
    procedure.clauses.iter().filter(|clause| clause.source == Some(source)).any(|clause| {
        let in_body = |step: &Step| matches!(step, Step::Match { ops, .. } if has_text(ops));
        has_text(&clause.guard) || all_steps(&clause.body).into_iter().any(in_body)
    })
}

pub fn profile(listing: &Listing, all_counts: &[Counts]) -> Profile {
    let mut profile = Profile::new();
    // For each procedure, the work that no one rule did, and the uses of its rules.
    let mut choosing: BTreeMap<ProcId, (u64, Vec<(Source, u64)>)> = BTreeMap::new();
    for counts in all_counts {
        for (address, &work) in counts.work.iter().enumerate().filter(|&(_, &work)| work > 0) {
            let origin = listing.origins[address];
            let (shared, users) = choosing.entry(origin.procedure).or_default();
            let Some(source) = origin.source else {
                *shared += work;
                continue;
            };
            let tally = profile.entry(source).or_default();
            tally.work += work;
            tally.blind_alleys += counts.blind_alleys[address];
            if let Instruction::Use { as_text } = listing.instructions[address] {
                tally.uses += work;
                tally.as_text += if as_text { work } else { 0 };
                users.push((source, work));
            }
        }
    }
    for (shared, users) in choosing.into_values() {
        let all_uses: u64 = users.iter().map(|user| user.1).sum();
        for (source, uses) in users {
            profile.entry(source).or_default().work +=
                (u128::from(shared) * u128::from(uses) / u128::from(all_uses)) as u64;
        }
    }
    profile
}
