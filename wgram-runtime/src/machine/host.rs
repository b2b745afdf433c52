//! What a run has from its caller for effects, and how a member in Rust ends it.

use std::any::{Any, type_name};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Mutex, PoisonError};

use super::Machine;
use super::control::Activity;
use crate::{Error, ErrorKind, Io, Stop};

/// The caller's context.
///
/// The mutex is never locked. It keeps every `Run` `Sync`, although a context need not be.
trait Lent: Send + Sync {
    fn get(&mut self) -> &mut dyn Any;
    fn type_name(&self) -> &'static str;
}

impl<C: Any + Send> Lent for Mutex<&mut C> {
    fn get(&mut self) -> &mut dyn Any {
        *self.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    fn type_name(&self) -> &'static str {
        type_name::<C>()
    }
}

#[derive(Default)]
pub(crate) struct Host<'a> {
    context: Option<Box<dyn Lent + 'a>>,
    pub io: Option<Io<'a>>,
    /// Why the run has ended, if a member in Rust has ended it.
    fault: Option<Error>,
}

// A run that is given nothing must not lose these. Whoever lends it something holds a `&mut`, which has neither.
impl UnwindSafe for Host<'_> {}
impl RefUnwindSafe for Host<'_> {}

impl<'a> Host<'a> {
    pub fn lend<C: Any + Send>(&mut self, context: &'a mut C) {
        self.context = Some(Box::new(Mutex::new(context)));
    }
}

impl<'a> Machine<'a> {
    /// The caller's context, for an effect that takes a `&mut C`.
    pub fn context<C: Any>(&mut self) -> Result<&mut C, Stop> {
        // An effect that needs no context takes `&mut ()`. Leaking that allocates nothing.
        if let Some(nothing) = (Box::leak(Box::new(())) as &mut dyn Any).downcast_mut() {
            return Ok(nothing);
        }
        let Host { context, fault, .. } = &mut self.host;
        let given = context.as_ref().map(|context| context.type_name());
        context.as_mut().and_then(|context| context.get().downcast_mut()).ok_or_else(|| {
            let given = given.map_or("none: call `Run::context`".to_owned(), |name| format!("a `{name}`"));
            let message = format!("an effect needs a `{}`, but the run was given {given}", type_name::<C>());
            *fault = Some(Error::new(ErrorKind::Argument, message));
            Stop::Reported
        })
    }

    pub(crate) fn io(&mut self) -> Result<&mut Io<'a>, Stop> {
        let Host { io, fault, .. } = &mut self.host;
        io.as_mut().ok_or_else(|| {
            let message = "the grammar uses `std::io`, but the run was not given it: call `Run::io`";
            *fault = Some(Error::new(ErrorKind::Io, message));
            Stop::Reported
        })
    }

    /// A member in Rust has given `Err`, which acts as an `error` does. So this is `Ok`, and the member a blind
    /// alley, only while reading.
    #[cold]
    pub fn raise(&mut self, source: Box<dyn std::error::Error + Send + Sync>) -> Result<(), Stop> {
        let message = source.to_string();
        if self.context.activity == Activity::Writing {
            return Err(self.end_with(Error::caused(ErrorKind::Reported, message, source)));
        } else if self.context.is_reading() && !self.context.negated {
            self.reader.note_message(message);
        }
        Ok(())
    }

    /// Gives the stop that ends the run with this error.
    #[cold]
    pub fn end_with(&mut self, error: Error) -> Stop {
        self.host.fault = Some(error);
        Stop::Reported
    }

    pub(crate) fn take_fault(&mut self) -> Option<Error> {
        self.host.fault.take()
    }
}
