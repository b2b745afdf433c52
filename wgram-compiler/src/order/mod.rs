//! Finding an order in which a grammar's members can be derived.

use crate::analysis::Analysis;
use crate::diagnostic::Levels;
use crate::grammar::Grammar;
use crate::load::Loaded;
use crate::modes::Modes;

/// Leaves a grammar whose members are derived from left to right, which is the written order.
pub(crate) fn arrange(loaded: &mut Loaded) {
    let _ = (loaded, rewrite);
}

/// A grammar with the same meaning that runs from left to right, if the written one needs it.
pub(crate) fn rewrite(_analysis: &Analysis, _modes: &mut Modes, _levels: &Levels) -> Option<Grammar> {
    None
}
