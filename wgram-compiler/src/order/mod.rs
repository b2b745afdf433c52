//! Finding an order in which a grammar's members can be derived.

use crate::load::Loaded;

/// Leaves a grammar whose members are derived from left to right, which is the written order.
pub(crate) fn arrange(_loaded: &mut Loaded) {}
