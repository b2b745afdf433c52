//! Blocks laid out flat, with an address for each place that can be jumped to. It is only data.
//!
//! No function recurses, and a block saves what it needs in a frame before it calls, so every local has one fixed
//! slot. A slot is named by a [`Local`], so that ops and commands can be kept as the compiler made them.

use wgram_compiler::blocks::{BlockId, Command, Scrutinee};
use wgram_compiler::grammar::RuleId;
use wgram_compiler::ir::ops::{Chars, Local, Op, ProcId};
use wgram_runtime as rt;

pub type Slot = Local;
pub type Slots = Box<[Slot]>;
/// Copies, each from a slot and to a slot, of which none overwrites what a later one reads.
pub type Moves = Box<[(Slot, Slot)]>;

/// An index into the instructions.
#[derive(Clone, Copy, Debug, Default)]
pub struct Address(pub u32);

/// Neighbouring slots.
#[derive(Clone, Copy)]
pub struct Span {
    pub first: Slot,
    pub count: u32,
}

/// An index into the states of the loops.
#[derive(Clone, Copy)]
pub struct LoopId(pub u32);

pub fn label(block: BlockId) -> rt::Label {
    rt::label::FIRST + block.0
}

#[derive(Default)]
pub struct Listing {
    pub instructions: Vec<Instruction>,
    /// One for each instruction.
    pub origins: Vec<Origin>,
    /// Where the machine comes back into each block.
    pub resumes: Vec<Address>,
    /// What each slot holds at first. A constant keeps it.
    pub slots: Vec<rt::Value>,
    pub loops: usize,
}

/// What an instruction was made from.
#[derive(Clone, Copy)]
pub struct Origin {
    pub procedure: ProcId,
    /// The rule and the alternative, unless it serves to choose among them.
    pub source: Option<(RuleId, usize)>,
}

/// An op, with the tables that the runtime needs for it.
pub struct Prepared {
    pub op: Op,
    pub automaton: rt::Automaton,
    pub room: rt::Room,
    /// For each part that is to be spelt, its marks.
    pub marks: Box<[&'static str]>,
}

/// A list that is linked to a stack, and what it is made from.
pub struct Relink {
    pub site: u32,
    pub inputs: Slots,
    pub list: Slot,
}

/// A call of a function.
pub struct Call {
    pub start: Address,
    pub asker: u32,
    pub arguments: Moves,
    pub results: Slots,
    pub otherwise: Address,
    /// Whether a limit that it reaches counts as its holding.
    pub looks_ahead: bool,
}

/// A call of a procedure.
pub struct Descent {
    pub then: rt::Label,
    pub saved: Slots,
    pub moves: Moves,
    pub to: Address,
}

/// A call of a function in Rust. Only the library's are at hand; for a user's, there is what to say instead.
pub struct Rust {
    pub primitive: Result<rt::library::Primitive, String>,
    pub arguments: Slots,
    pub results: Slots,
}

/// Each goes on with the next instruction, unless it has an address and says otherwise.
pub enum Instruction {
    /// Any op that cannot fail.
    Define(Box<Prepared>),
    /// Any other op that does not loop.
    Test {
        op: Box<Prepared>,
        otherwise: Address,
    },
    Only {
        op: Box<Prepared>,
        if_several: Address,
        otherwise: Address,
    },
    Do(Box<Command>),
    IfRelinked {
        relink: Box<Relink>,
        then: Address,
    },
    KeepLinked(Box<Relink>),

    // The commonest ops and commands, which are quicker without the general instructions above.
    Fields {
        node: Slot,
        fields: Span,
    },
    Node {
        variant: u16,
        fields: Slots,
        node: Slot,
    },
    Plus {
        one: Slot,
        other: Slot,
        sum: Slot,
    },
    /// Takes one tally from another, unless that is smaller.
    Minus {
        whole: Slot,
        part: Slot,
        rest: Slot,
        otherwise: Address,
    },
    HasAtLeast {
        list: Slot,
        length: u32,
        otherwise: Address,
    },
    IsVariant {
        node: Slot,
        variant: u16,
        otherwise: Address,
    },
    Equal {
        one: Slot,
        other: Slot,
        otherwise: Address,
    },
    Checkpoint {
        label: rt::Label,
        arguments: Span,
    },
    Ask(u32),
    Step,

    Goto(Address),
    Jump {
        moves: Moves,
        to: Address,
    },
    /// Pushes a frame, and jumps.
    Descend(Box<Descent>),
    /// The arms are in order.
    Switch {
        on: Scrutinee,
        arms: Box<[(u16, Address)]>,
        otherwise: Address,
    },
    /// Copies what a slot holds, even if that is a position.
    Keep {
        from: Slot,
        to: Slot,
    },
    UnlessAbove {
        slot: Slot,
        number: u32,
        otherwise: Address,
    },
    UnlessUsesTables(Address),
    UnlessHasFailed {
        label: rt::Label,
        arguments: Slots,
        otherwise: Address,
    },
    UnlessHasSettledText(Address),
    BeginLoop {
        op: Box<Prepared>,
        state: LoopId,
        start: Option<Slot>,
    },
    /// Begins a loop over the places with a key, and does its first round.
    FirstPlace {
        op: Box<Prepared>,
        state: LoopId,
        otherwise: Address,
    },
    NextRound {
        op: Box<Prepared>,
        state: LoopId,
        round: Option<Slot>,
        otherwise: Address,
    },

    Take {
        terminal: Box<str>,
        otherwise: Address,
    },
    TakeMarks {
        text: Slot,
        otherwise: Address,
    },
    TakeClass {
        chars: Chars,
        mark: Slot,
        otherwise: Address,
    },
    Claim(Address),
    Rust {
        call: Box<Rust>,
        otherwise: Address,
    },

    Call(Box<Call>),
    /// A function has a derivation.
    Give(Slots),
    /// A function has none.
    Decline,

    /// Takes what a frame saved, and the registers.
    Pop {
        saved: Span,
        results: Span,
    },
    /// Takes what a choice saved.
    Restore(Span),
    /// Takes the registers.
    Receive(Span),
    Return(Slots),
    Backtrack,
    Pause {
        label: rt::Label,
        arguments: Slots,
    },
    Read {
        parameter: u32,
        label: rt::Label,
        arguments: Slots,
        results: u32,
    },

    /// A clause's guard has held. There is one only if rules are being counted.
    Use {
        as_text: bool,
    },
}

impl Instruction {
    /// Visits the addresses of those that often go to a `Goto`.
    pub fn each_address(&mut self, mut visit: impl FnMut(&mut Address)) {
        match self {
            Self::Goto(to)
            | Self::Jump { to, .. }
            | Self::Test { otherwise: to, .. }
            | Self::Only { otherwise: to, .. }
            | Self::Minus { otherwise: to, .. }
            | Self::HasAtLeast { otherwise: to, .. }
            | Self::IsVariant { otherwise: to, .. }
            | Self::Equal { otherwise: to, .. }
            | Self::FirstPlace { otherwise: to, .. }
            | Self::NextRound { otherwise: to, .. } => visit(to),
            Self::Switch { arms, otherwise, .. } => {
                arms.iter_mut().for_each(|(_, to)| visit(to));
                visit(otherwise);
            }
            _ => {}
        }
    }
}
