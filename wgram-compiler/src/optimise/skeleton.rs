//! The skeleton of a grammar: what its procedures read, with no values and no conditions.
//!
//! If the skeleton cannot go on from the end of a procedure, then nothing that anyone could notice is lost by
//! failing there. So it also accepts wherever getting that far would drop a choice or decide a `not`.

use super::first::takes_text;
use crate::index::{Id, Table};
use crate::ir::procedure::{Call, Manner, ProcId, Procedure, Procedures, Step};
use crate::ir::reading::Bone;
use crate::modes::Direction;

pub struct Skeleton {
    pub bones: Vec<Bone>,
    /// The state that leads to every caller of each procedure.
    afters: Table<ProcId, u32>,
}

/// Where a procedure can go back to.
#[derive(Clone, Default)]
struct Callers {
    states: Vec<u32>,
    /// Whether it can be all of a text.
    ends_text: bool,
    /// Whether its end matters whatever follows, as that of a token does.
    is_gathered: bool,
}

/// Until they are linked, `Call` and `Return` hold a procedure and not a state.
type Line = Vec<Bone>;

struct Builder<'a> {
    procedures: &'a Procedures,
    bones: Vec<Bone>,
    callers: Table<ProcId, Callers>,
}

impl Skeleton {
    pub fn new(procedures: &Procedures) -> Self {
        let callers = |it: &Procedure| Callers {
            is_gathered: it.gathered && it.direction == Direction::Token,
            ..Callers::default()
        };
        let mut builder =
            Builder { procedures, bones: Vec::new(), callers: procedures.values().map(callers).collect() };
        let starts: Table<ProcId, u32> = procedures.ids().map(|id| builder.procedure(id)).collect();
        let afters: Table<ProcId, u32> = procedures.ids().map(|id| builder.after(id)).collect();
        let mut bones = builder.bones;
        for bone in &mut bones {
            match bone {
                Bone::Call(target) => *target = starts[ProcId(*target)],
                Bone::Return(target) => *target = afters[ProcId(*target)],
                _ => {}
            }
        }
        Skeleton { bones, afters }
    }

    /// The state to go on from when a procedure ends.
    pub fn after(&self, id: ProcId) -> u32 {
        self.afters[id]
    }
}

impl Builder<'_> {
    fn next_state(&self) -> u32 {
        self.bones.len() as u32
    }

    /// Adds a procedure, and gives its first state.
    fn procedure(&mut self, id: ProcId) -> u32 {
        let procedure = &self.procedures[id];
        if !procedure.reads() {
            for call in procedure.calls().filter(|call| matches!(call.manner, Manner::Text(_))) {
                self.callers[call.procedure].ends_text = true;
            }
            return self.next_state();
        }
        let mut lines: Vec<Line> = Vec::new();
        for clause in &procedure.clauses {
            let line = self.line(&clause.body, Bone::Return(id.0));
            if !lines.contains(&line) {
                lines.push(line);
            }
        }
        let mut lines = merge_characters(lines);
        let last = lines.pop().unwrap_or(vec![Bone::Fail]);
        let start = self.next_state();
        for line in lines {
            self.bones.push(Bone::Fork(self.next_state() + 1 + line.len() as u32));
            self.lay(line);
        }
        self.lay(last);
        start
    }

    fn lay(&mut self, line: Line) {
        for bone in line {
            if let Bone::Call(callee) = bone {
                let after = self.next_state() + 1;
                self.callers[ProcId(callee)].states.push(after);
            }
            self.bones.push(bone);
        }
    }

    fn line(&mut self, steps: &[Step], end: Bone) -> Line {
        let mut line = Vec::new();
        for (place, step) in steps.iter().enumerate() {
            match step {
                Step::Read { terminal, .. } => line.push(Bone::Terminal(terminal.clone())),
                Step::ReadClass { chars, .. } => line.push(Bone::Class(chars.clone())),
                Step::ReadMarks(_) => line.push(Bone::Accept),
                Step::Skip => line.push(Bone::Skip),
                Step::Call(call) => self.call(call, &mut line),
                Step::Cut(_) if self.cuts_only_a_predicate(&steps[..place]) => {}
                Step::Commit | Step::Claim | Step::Cut(_) => line.push(Bone::Commit),
                // Nothing leads to these members, but what they call goes back to them.
                Step::Not { steps, .. } => {
                    let inner = self.line(steps, Bone::Accept);
                    if inner.iter().any(|bone| matches!(bone, Bone::Call(_))) {
                        self.lay(inner);
                    }
                }
                Step::Error(_) | Step::Fail => line.push(Bone::Fail),
                Step::Match { .. } | Step::Rust { .. } | Step::Barrier(_) | Step::Locate(_) => {}
                Step::Write(_) | Step::WriteMarks(_) => {}
            }
        }
        line.push(end);
        line
    }

    fn call(&mut self, call: &Call, line: &mut Line) {
        if call.commits_asker(self.procedures) {
            line.push(Bone::Commit);
        }
        if takes_text(call, self.procedures) {
            line.push(Bone::Call(call.procedure.index() as u32));
        } else {
            self.callers[call.procedure].is_gathered = true;
        }
    }

    fn cuts_only_a_predicate(&self, before: &[Step]) -> bool {
        matches!(before, [.., Step::Barrier(_), Step::Call(call)] if !self.procedures[call.procedure].reads())
    }

    /// Adds the state that leads to every caller of a procedure.
    fn after(&mut self, id: ProcId) -> u32 {
        let start = self.next_state();
        let callers = &self.callers[id];
        if !self.procedures[id].reads() {
            return start;
        }
        if callers.is_gathered {
            self.bones.push(Bone::Accept);
        } else {
            self.bones.extend(callers.states.iter().map(|&state| Bone::Fork(state)));
            self.bones.push(if callers.ends_text { Bone::End } else { Bone::Fail });
        }
        start
    }
}

/// Lines that differ only in a first terminal of one character, as those of `LETTER symbol` do, become one.
fn merge_characters(lines: Vec<Line>) -> Vec<Line> {
    let mut merged = Vec::new();
    let mut by_rest: Vec<(&[Bone], Vec<char>)> = Vec::new();
    for line in &lines {
        let character =
            if let Bone::Terminal(terminal) = &line[0] { terminal.parse::<char>().ok() } else { None };
        match (character, by_rest.iter_mut().find(|(rest, _)| *rest == &line[1..])) {
            (Some(character), Some((_, characters))) => characters.push(character),
            (Some(character), None) => by_rest.push((&line[1..], vec![character])),
            (None, _) => merged.push(line.clone()),
        }
    }
    for (rest, mut characters) in by_rest {
        characters.sort_unstable();
        let runs = characters.chunk_by(|&one, &next| u32::from(one) + 1 == u32::from(next));
        let class = Bone::Class(runs.map(|run| (run[0], run[run.len() - 1])).collect());
        merged.push([&[class], rest].concat());
    }
    merged
}
