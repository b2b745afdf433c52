//! The loop that does instructions.

use wgram_compiler::blocks::Scrutinee;
use wgram_runtime::{self as rt, Label, Machine, Stop, Value};

use crate::commands;
use crate::instruction::{Address, Call, Instruction, Listing, Rust};
use crate::loops::Loop;
use crate::slots::Memory;

/// What one run of the code has in hand. None of it outlasts a pause, so the collector need not know of it.
pub struct Activation {
    reading: &'static rt::Reading,
    memory: Memory,
    loops: Vec<Loop>,
    /// The calls of functions that have not come back.
    calls: Vec<Address>,
    counts: Counts,
    /// The last instruction that asked for a procedure.
    asker: usize,
}

/// For each instruction.
#[derive(Default)]
pub struct Counts {
    /// How often it was done, and one more for each run of marks that it cut or parsed.
    pub work: Vec<u64>,
    pub blind_alleys: Vec<u64>,
}

impl Counts {
    fn new(length: usize) -> Self {
        Counts { work: vec![0; length], blind_alleys: vec![0; length] }
    }
}

fn call_at(listing: &Listing, address: Address) -> &Call {
    let Instruction::Call(call) = &listing.instructions[address.0 as usize] else {
        unreachable!("only a call is come back to")
    };
    call
}

/// Where the machine comes back into a block, unless the label is one of its own.
#[inline(always)]
fn resume(listing: &Listing, label: Label) -> Option<usize> {
    Some(listing.resumes[label.checked_sub(rt::label::FIRST)? as usize].0 as usize)
}

impl Activation {
    pub fn new(listing: &Listing, reading: &'static rt::Reading, counts: bool) -> Self {
        Activation {
            reading,
            memory: Memory::new(&listing.slots),
            loops: std::iter::repeat_with(Loop::default).take(listing.loops).collect(),
            calls: Vec::new(),
            counts: Counts::new(if counts { listing.instructions.len() } else { 0 }),
            asker: 0,
        }
    }

    pub fn take_counts(&mut self) -> Counts {
        let fresh = Counts::new(self.counts.work.len());
        std::mem::replace(&mut self.counts, fresh)
    }

    /// Runs from a label until it reaches one of the machine's own.
    pub fn run<const COUNTS: bool>(
        &mut self,
        listing: &Listing,
        machine: &mut Machine,
        label: Label,
    ) -> Result<Label, Stop> {
        let Some(mut next) = resume(listing, label) else { return Ok(label) };
        loop {
            let stop = match self.execute::<COUNTS>(listing, machine, next) {
                Ok(label) => return Ok(label),
                Err(stop) => stop,
            };
            let look_ahead = self.calls.iter().position(|&call| call_at(listing, call).looks_ahead);
            next = look_ahead.map_or(0, |depth| self.calls[depth].0 as usize + 1);
            self.calls.truncate(look_ahead.unwrap_or(0));
            look_ahead.ok_or(stop)?;
        }
    }

    fn execute<const COUNTS: bool>(
        &mut self,
        listing: &Listing,
        machine: &mut Machine,
        mut next: usize,
    ) -> Result<Label, Stop> {
        let Activation { reading, memory, loops, calls, counts, asker } = self;
        let instructions = &listing.instructions[..];
        macro_rules! unless {
            ($holds:expr, $otherwise:expr) => {
                if !$holds {
                    next = $otherwise.0 as usize;
                }
            };
        }
        macro_rules! go_to {
            ($label:expr) => {{
                let label = $label;
                let Some(address) = resume(listing, label) else { return Ok(label) };
                next = address;
            }};
        }
        loop {
            let here = next;
            next += 1;
            if COUNTS {
                count(listing, here, memory, calls, counts, asker);
            }
            match instructions[here] {
                Instruction::Define(ref op) => memory.define(machine, op)?,
                Instruction::Test { ref op, otherwise } => unless!(memory.test(machine, op)?, otherwise),
                Instruction::Only { ref op, if_several, otherwise } => match memory.only(machine, op) {
                    Some(found) => unless!(found, otherwise),
                    None => next = if_several.0 as usize,
                },
                Instruction::Do(ref command) => {
                    let asker = calls.last().map_or(machine.asker, |&call| call_at(listing, call).asker);
                    if let Some(label) = commands::command(machine, memory, command, asker)? {
                        go_to!(label);
                    }
                }
                Instruction::IfRelinked { ref relink, then } => {
                    if let Some(list) = machine.heap.relinked(relink.site, memory.gather(&relink.inputs)) {
                        memory[relink.list] = list;
                        next = then.0 as usize;
                    }
                }
                Instruction::KeepLinked(ref relink) => {
                    let list = memory[relink.list];
                    machine.heap.keep_linked(relink.site, memory.gather(&relink.inputs), list);
                }

                Instruction::Fields { node, fields } => {
                    memory.fill(fields, machine.heap.fields_of(memory[node]))
                }
                Instruction::Node { variant, ref fields, node } => {
                    memory[node] = machine.heap.node_of(variant, memory.gather(fields))
                }
                Instruction::Plus { one, other, sum } => {
                    memory[sum] = machine.heap.plus(memory[one], memory[other])?
                }
                Instruction::Minus { whole, part, rest, otherwise } => {
                    match machine.heap.minus(memory[whole], memory[part]) {
                        Some(difference) => memory[rest] = difference,
                        None => next = otherwise.0 as usize,
                    }
                }
                Instruction::HasAtLeast { list, length, otherwise } => {
                    unless!((memory[list].length() >= length as usize), otherwise)
                }
                Instruction::IsVariant { node, variant, otherwise } => {
                    unless!((memory[node].case() == variant), otherwise)
                }
                Instruction::Equal { one, other, otherwise } => {
                    unless!(machine.heap.equal(memory[one], memory[other]), otherwise)
                }
                Instruction::Checkpoint { label, arguments } => {
                    if machine.must_pause() {
                        return Ok(machine.pause(label, memory.span(arguments)));
                    }
                }
                Instruction::Ask(asker) => machine.asker = asker,
                Instruction::Step => machine.step(),

                Instruction::Goto(to) => next = to.0 as usize,
                Instruction::Jump { ref moves, to } => {
                    memory.copy(moves);
                    next = to.0 as usize;
                }
                Instruction::Descend(ref descent) => {
                    machine.push_frame(descent.then, memory.gather(&descent.saved))?;
                    memory.copy(&descent.moves);
                    next = descent.to.0 as usize;
                }
                Instruction::Switch { on, ref arms, otherwise } => {
                    let case = match on {
                        Scrutinee::Variant(node) => memory[node].case(),
                        // No arm has the largest number.
                        Scrutinee::Number(value) => u16::try_from(memory[value].number()).unwrap_or(u16::MAX),
                    };
                    next = arm(arms, case).unwrap_or(otherwise).0 as usize;
                }
                Instruction::Keep { from, to } => memory.keep(from, to),
                Instruction::UnlessAbove { slot, number, otherwise } => {
                    unless!((memory[slot].number() > number.into()), otherwise)
                }
                Instruction::UnlessUsesTables(otherwise) => unless!(machine.uses_tables(), otherwise),
                Instruction::UnlessHasFailed { label, ref arguments, otherwise } => {
                    unless!(machine.has_failed(label, memory.gather(arguments))?, otherwise);
                }
                Instruction::UnlessHasSettledText(otherwise) => {
                    unless!(machine.has_settled_text(), otherwise)
                }
                Instruction::BeginLoop { ref op, state, start } => {
                    let start =
                        start.map_or(0, |start| std::mem::replace(&mut memory[start], Value::ZERO).number());
                    loops[state.0 as usize] = Loop::begin(machine, memory, op, start);
                }
                Instruction::FirstPlace { ref op, state, otherwise } => {
                    unless!(loops[state.0 as usize].first_place(machine, memory, op), otherwise)
                }
                Instruction::NextRound { ref op, state, round, otherwise } => {
                    match (loops[state.0 as usize].next(machine, memory, op)?, round) {
                        (None, _) => next = otherwise.0 as usize,
                        (Some(number), Some(round)) => memory[round] = Value::small(number),
                        (Some(_), None) => {}
                    }
                }

                Instruction::Take { ref terminal, otherwise } => unless!(machine.take(terminal), otherwise),
                Instruction::TakeMarks { text, otherwise } => {
                    unless!(machine.take_marks(memory[text])?, otherwise)
                }
                Instruction::TakeClass { ref chars, mark, otherwise } => match machine.take_class(chars) {
                    Some(taken) => memory[mark] = taken,
                    None => next = otherwise.0 as usize,
                },
                Instruction::Claim(otherwise) => unless!(machine.claim(), otherwise),
                Instruction::Rust { ref call, otherwise } => unless!(rust(machine, memory, call)?, otherwise),

                Instruction::Call(ref call) => {
                    memory.copy(&call.arguments);
                    calls.push(Address(here as u32));
                    next = call.start.0 as usize;
                }
                Instruction::Give(ref results) => {
                    let call = calls.pop().expect("a function was called");
                    for (&from, &to) in results.iter().zip(&call_at(listing, call).results) {
                        memory[to] = memory[from];
                    }
                    next = call.0 as usize + 1;
                }
                Instruction::Decline => {
                    next = call_at(listing, calls.pop().expect("a function was called")).otherwise.0 as usize
                }

                Instruction::Pop { saved, results } => {
                    memory.fill(saved, machine.pop_frame(saved.count as usize));
                    memory.fill(results, machine.all_registers());
                }
                Instruction::Restore(saved) => {
                    for slot in memory.span(saved).iter_mut().rev() {
                        [*slot] = machine.restore();
                    }
                }
                Instruction::Receive(values) => memory.fill(values, machine.all_registers()),
                Instruction::Return(ref results) => {
                    for (register, &result) in machine.all_registers().iter_mut().zip(results) {
                        *register = memory[result];
                    }
                    go_to!(machine.caller());
                }
                Instruction::Backtrack => go_to!(machine.backtrack()),
                Instruction::Pause { label, ref arguments } => {
                    return Ok(machine.pause(label, memory.gather(arguments)));
                }
                Instruction::Read { parameter, label, ref arguments, results } => {
                    go_to!(machine.read_with(
                        reading,
                        parameter as usize,
                        label,
                        memory.gather(arguments),
                        results as usize
                    )?);
                }
                Instruction::Use { .. } => {}
            }
        }
    }
}

#[inline(always)]
fn arm(arms: &[(u16, Address)], variant: u16) -> Option<Address> {
    // Most switches have an arm for each variant from their first on.
    match arms.get(usize::from(variant.wrapping_sub(arms[0].0))) {
        Some(&(found, address)) if found == variant => Some(address),
        _ => arms.iter().find(|arm| arm.0 == variant).map(|arm| arm.1),
    }
}

fn rust(machine: &mut Machine, memory: &mut Memory, call: &Rust) -> Result<bool, Stop> {
    /// No primitive has more results.
    const MOST_RESULTS: usize = 4;
    let primitive = call.primitive.as_ref().map_err(|why| machine.refuse(why))?;
    let results = &mut [Value::ZERO; MOST_RESULTS][..call.results.len()];
    let holds = primitive(machine, memory.gather(&call.arguments), results)?;
    call.results.iter().zip(results).for_each(|(&slot, result)| memory[slot] = *result);
    Ok(holds)
}

/// A blind alley counts against the alternative that it is in or, if no rule applied, against the one that asked.
fn count(
    listing: &Listing,
    here: usize,
    memory: &Memory,
    calls: &[Address],
    counts: &mut Counts,
    asker: &mut usize,
) {
    counts.work[here] += 1;
    let is_in_rule = listing.origins[here].source.is_some();
    match &listing.instructions[here] {
        Instruction::Define(op) | Instruction::Test { op, .. } => counts.work[here] += memory.text_length(op),
        Instruction::Jump { .. } | Instruction::Descend(_) if is_in_rule && calls.is_empty() => *asker = here,
        Instruction::Backtrack | Instruction::Decline if is_in_rule => counts.blind_alleys[here] += 1,
        Instruction::Backtrack => counts.blind_alleys[*asker] += 1,
        _ => {}
    }
}
