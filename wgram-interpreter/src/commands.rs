//! What each request to the machine does.

use wgram_compiler::blocks::{Command, Note, Operand};
use wgram_runtime::{Label, Machine, Stop, Value};

use crate::instruction::label;
use crate::slots::Memory;

/// Gives the label to go to, if the machine takes over. `asker` asked for the procedure in hand.
#[inline(always)]
pub fn command(
    machine: &mut Machine,
    memory: &mut Memory,
    command: &Command,
    asker: u32,
) -> Result<Option<Label>, Stop> {
    let asker_of = |note: &Note| note.asker.map_or(asker, |asker| asker.0);
    match *command {
        Command::Checkpoint { .. } | Command::Pin(_) | Command::Use(..) | Command::Ask(_) | Command::Step => {
            unreachable!("it has an instruction of its own")
        }
        Command::StepAside => machine.step_aside(),
        Command::Unstep => machine.unstep(),

        Command::Write(ref terminal) => machine.write(terminal),
        Command::WriteMarks(text) => machine.write_marks(memory[text])?,
        Command::Pass => machine.pass(),
        Command::SkipWhiteSpace => machine.skip_white_space(),
        Command::Skip => machine.skip(),
        Command::Position(start) => memory[start] = Value::small(machine.position() as u64),
        Command::Rewind(start) => machine.rewind(memory[start].number() as usize),
        Command::Expect(expectation) => machine.expect(expectation.0 as usize),
        Command::ExpectInToken(expectation) => machine.expect_in_token(expectation.0 as usize),

        Command::BlindAlley(ref note) => {
            machine.note_blind_alley(note.alley.0, asker_of(note), memory.gather(&note.values))
        }
        Command::Refute(ref note) => {
            machine.refute(note.alley.0, asker_of(note), memory.gather(&note.values))
        }
        Command::Suspect(ref note) => {
            machine.suspect_call(note.alley.0, asker_of(note), memory.gather(&note.values))?
        }

        Command::Push { then, ref saved } => machine.push_frame(label(then), memory.gather(saved))?,
        Command::Choose { then, ref saved, .. } => {
            let values = saved.iter().map(|operand| match *operand {
                Operand::Local(slot) => memory[slot],
                Operand::Number(number) => Value::small(number.into()),
            });
            machine.choose(label(then), &Vec::from_iter(values))?;
        }
        Command::Barrier(barrier) => memory[barrier] = machine.barrier(),
        Command::Cut(barrier) => machine.cut(memory[barrier]),
        Command::Negate { then, ref saved } => machine.negate(label(then), memory.gather(saved))?,
        Command::EndNot(barrier) => machine.end_not(memory[barrier]),
        Command::BeginError => machine.begin_error()?,
        Command::Locate(place) => machine.error_at(memory[place]),
        Command::EndError => machine.end_error()?,
        Command::Longest { results, barrier } => machine.longest(results, barrier.map(|it| memory[it]))?,
        Command::Table { start, reads, ahead, ref arguments, results, barrier } => {
            let barrier = barrier.map(|it| memory[it]);
            let table = if ahead { Machine::look_ahead } else { Machine::table };
            return table(machine, (label(start), reads), memory.gather(arguments), results, barrier);
        }
    }
    Ok(None)
}
