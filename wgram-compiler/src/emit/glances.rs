//! A shortcut only *glances*: at what is rare and slow it gives up, and its asker takes the long way. Each asker has a
//! copy of the shortcut, and those then have no calls that the usual path would have to save registers for.

use super::statements::scope;
use super::writer::{Writer, put};
use crate::blocks::{Body, ScopeId};
use crate::ir::ops::{Action, Op};

pub const GIVE_UP: &str = "return Ok(None)";

impl Writer<'_> {
    /// Writes a loop as a glance at its first round, if it can be one, and says whether it has.
    pub fn glance(&mut self, id: ScopeId, op: &Op, body: &Body) -> bool {
        let (true, &Action::Places { list, from, to, key: Some(ref key) }) = (self.may_give_up, &op.action)
        else {
            return false;
        };
        let within = self.places_to_search(list, from, to);
        let glance = self.keyed_search("glance", list, key, &within);
        put!(self, "let Some(Some(({}))) = {glance} else {{ {GIVE_UP} }};", self.list(&op.outputs));
        self.braced(&format!("{}:", scope(id)), body, &format!(" {GIVE_UP};"));
        true
    }
}
