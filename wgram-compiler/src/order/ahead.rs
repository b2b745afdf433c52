//! Values that are handed down before they are read.
//!
//! The members that are left are first skimmed by a sketch, which takes no text and gives candidates for the
//! value. Then they are derived as they are written, with each candidate in turn. So a sketch can cost time
//! by allowing too much, but never gives a wrong answer.

use super::table::Versions;
use super::version::{Fidelity, Skim, Subject, Version, VersionId};
use crate::grammar::{VarId, VarSet};
use crate::modes::Direction;

/// What to seek for a waiting member: no more than lets it go, or else one unknown towards that.
pub fn choices(unknowns: &[VarId], mut can_go: impl FnMut(&VarSet) -> bool) -> Vec<VarSet> {
    let mut needed: VarSet = unknowns.iter().copied().collect();
    if needed.is_empty() || !can_go(&needed) {
        return Vec::new();
    }
    for var in unknowns {
        needed.remove(var);
        if needed.is_empty() || !can_go(&needed) {
            needed.insert(*var);
        }
    }
    let singles = unknowns.iter().map(|&var| VarSet::from([var])).filter(|single| *single != needed);
    std::iter::once(needed.clone()).chain(singles).collect()
}

pub fn version<'g>(
    versions: &mut Versions<'g>,
    skim: Skim<'g>,
    known: &VarSet,
    direction: Direction,
) -> VersionId {
    let used: VarSet = skim.members.iter().flat_map(|member| versions.survey.variables(member)).collect();
    let subject = Subject::Ahead(versions.intern_skim(skim));
    versions.intern(Version {
        subject,
        given: known & &used,
        direction,
        gaps: Vec::new(),
        fidelity: Fidelity::Sketch,
    })
}
