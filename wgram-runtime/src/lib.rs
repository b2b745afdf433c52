//! What the code that `wgrammar!` generates calls. Depend on the `wgram` crate instead: apart from the types
//! that it re-exports, nothing here is stable.

mod argument;
mod definition;
mod error;
mod excerpt;
mod finite;
mod hash;
mod heap;
mod hint;
mod io;
#[doc(hidden)]
pub mod library;
mod machine;
mod mark;
mod matching;
mod notion;
mod run;
mod stop;
mod text;
#[doc(hidden)]
pub mod typed;
mod value;

pub use error::{Error, ErrorKind};
pub use io::Io;
pub use mark::Mark;
pub use notion::Notion;
pub use run::Run;
pub use typed::Child;

#[doc(hidden)]
pub use {
    argument::{Argument, Marks},
    definition::*,
    finite::{Finite, Series},
    heap::{Heap, Jump, Method, Search, Step, divide},
    hint::seldom,
    machine::{Bone, Code, Flow, Idle, Machine, NO_ASKER, Reading, Resume, label},
    mark::OwnedMark,
    matching::{counts, in_class, no_row},
    run::Found,
    stop::Stop,
    text::{Automaton, Ends, Part, Position, State},
    value::{MarkKind, Value},
};
