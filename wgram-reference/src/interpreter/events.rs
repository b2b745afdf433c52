//! What a run tells whoever is watching it.

use wgram_compiler::grammar::{CallId, Member, RustCall};

use super::Stop;
use super::marks::Values;
use super::rust::{Answer, Primitive};
use super::state::Context;
use super::ways::{Question, Way};
use crate::interpreter::library::Io;

/// An observer's own note of how a branch got where it is. Each branch starts with 0.
pub type Trail = usize;

#[derive(Clone, Copy)]
pub enum Event<'e> {
    Asked(CallId),
    Used(&'e Way),
    /// An answer is taken from a table. The trail is that of the branch that found it.
    Recalled(&'e Way, Trail),
    Committed,
    Derived(&'e Question),
    /// The member matches no head, or has failed before.
    BlindAlley(CallId),
    /// What the rule determined does not match the member.
    Misfit(CallId),
    Terminal(&'e str),
    /// The text does not go on with this terminal, or does not end.
    Expected(Option<&'e str>),
    /// The members of a `not` have no derivation.
    Held(&'e [Member]),
    /// The members of a `not` have one.
    Refuted,
    Error(&'e str),
}

/// The state of the branch in which something happens.
#[derive(Clone, Copy)]
pub struct Scene<'e> {
    pub context: &'e Context,
    pub values: &'e Values,
    /// While reading: the text, and the place in it of whatever is not skipped.
    pub place: Option<(&'e str, usize)>,
    pub trail: Trail,
    /// With the [`Event::Error`] of an `error at`: the parameter and the offset that it names.
    pub error_at: Option<(usize, usize)>,
}

pub trait Observer {
    /// Whether it must hear of every [`Event::Derived`]. Then a loop no longer runs in constant memory.
    fn follows_derivations(&self) -> bool {
        false
    }

    /// Returns the branch's new trail.
    fn note(&mut self, _event: Event, scene: Scene) -> Trail {
        scene.trail
    }

    /// Offers text that no choice can take back. What it takes is left out of the result.
    fn take_settled(&mut self, _text: &str) -> bool {
        false
    }

    /// What `std::io` reaches, if anything.
    fn io(&mut self) -> Option<&mut dyn Io> {
        None
    }

    /// Stands in for a function of the user's crate.
    fn call_rust(&mut self, call: &RustCall, _primitive: &Primitive) -> Answer {
        let RustCall { path, place, .. } = call;
        Err(Stop::Reported(format!("only a program made with `wgrammar!` can call `{path}`, at {place}")))
    }

    /// Called at each step. Returning false ends the run.
    fn carry_on(&mut self, _steps: u64) -> bool {
        true
    }
}

impl Observer for () {}
