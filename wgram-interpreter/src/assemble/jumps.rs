//! What may go elsewhere: tests, conditions, calls and exits.

use wgram_compiler::blocks::{BlockId, Condition, Exit, FunctionId, Test};
use wgram_compiler::ir::messages::AskerId;
use wgram_compiler::ir::ops::{Action, Addend, Base, Local, Offset};
use wgram_runtime as rt;

use super::inline::Site;
use super::{Assembler, Target};
use crate::instruction::{self as code, Address, Instruction, Slot, Slots, label};

const NO_ASKER: AskerId = AskerId(rt::NO_ASKER);

impl<'a> Assembler<'a> {
    fn call(
        &mut self,
        function: FunctionId,
        arguments: &[Slot],
        results: Slots,
        otherwise: Address,
    ) -> code::Call {
        let Target { start, slots } = self.functions[function].clone();
        let looks_ahead = self.plan.blocks.functions[function].looks_ahead;
        code::Call {
            start: self.address(start),
            asker: NO_ASKER.0,
            arguments: self.moves(arguments, &slots),
            results,
            otherwise,
            looks_ahead,
        }
    }

    pub(super) fn test(&mut self, test: &'a Test, otherwise: Address) {
        let instruction = match test {
            Test::Op(op) => match op.action {
                Action::IsVariant { node, variant } => {
                    Instruction::IsVariant { node: self.slot(node), variant, otherwise }
                }
                Action::Equal(one, other) => {
                    Instruction::Equal { one: self.slot(one), other: self.slot(other), otherwise }
                }
                Action::Room {
                    list,
                    from: Offset { base: Base::Start, plus },
                    to: Offset::END,
                    exact: false,
                } if u32::try_from(plus).is_ok() => {
                    Instruction::HasAtLeast { list: self.slot(list), length: plus as u32, otherwise }
                }
                Action::Quotient { ref ratio, .. } => match ratio.as_difference() {
                    Some((whole, parts)) => return self.subtract(whole, &parts, op.outputs[0], otherwise),
                    None => Instruction::Test { op: self.prepare(op), otherwise },
                },
                _ => Instruction::Test { op: self.prepare(op), otherwise },
            },
            Test::Only { op, if_several } => {
                Instruction::Only { op: self.prepare(op), if_several: self.aside(if_several), otherwise }
            }
            Test::Function { function, asker, arguments, results } => {
                let [arguments, results] = [arguments, results].map(|locals| self.slots(locals));
                let asker = asker.unwrap_or(NO_ASKER);
                if self.can_inline(*function) {
                    let end = self.mark();
                    let then = Target { start: end, slots: results.into() };
                    self.inline(*function, &arguments, Site { asker, then, saved: Vec::new(), otherwise });
                    return self.place(end);
                }
                let call = self.call(*function, &arguments, results, otherwise);
                Instruction::Call(Box::new(code::Call { asker: asker.0, ..call }))
            }
            Test::Rust { call, arguments, results } => {
                let call = &self.grammar.rust_calls[*call];
                let primitive = rt::library::find(&call.path).filter(|_| call.in_library).ok_or_else(|| {
                    format!(
                        "the command cannot call `{}`, at {}: it is Rust, which only the macro compiles",
                        call.path, call.place
                    )
                });
                let call =
                    code::Rust { primitive, arguments: self.slots(arguments), results: self.slots(results) };
                Instruction::Rust { call: Box::new(call), otherwise }
            }
            Test::Take(terminal) => Instruction::Take { terminal: terminal.as_str().into(), otherwise },
            Test::TakeMarks(text) => Instruction::TakeMarks { text: self.slot(*text), otherwise },
            Test::TakeClass { chars, mark } => {
                Instruction::TakeClass { chars: chars.clone(), mark: self.slot(*mark), otherwise }
            }
            Test::Claim => Instruction::Claim(otherwise),
        };
        self.add(instruction);
    }

    fn subtract(&mut self, whole: Addend, parts: &[Addend], rest: Local, otherwise: Address) {
        let mut whole = self.addend(whole);
        let rest = self.slot(rest);
        for &part in parts {
            let part = self.addend(part);
            self.add(Instruction::Minus { whole, part, rest, otherwise });
            whole = rest;
        }
    }

    pub(super) fn condition(&mut self, condition: &Condition, otherwise: Address) {
        let instruction = match *condition {
            // Nothing is ever pending on the native stack here, so there is no need to unwind.
            Condition::IsNew(_) => Instruction::Goto(otherwise),
            Condition::IsPast { cursor, clause } => {
                Instruction::UnlessAbove { slot: self.slot(cursor), number: clause + 1, otherwise }
            }
            Condition::HasRival { function, ref arguments } => {
                let arguments = self.operands(arguments);
                Instruction::Call(Box::new(self.call(function, &arguments, Slots::default(), otherwise)))
            }
            Condition::UsesTables => Instruction::UnlessUsesTables(otherwise),
            Condition::HasFailed { start, ref arguments } => Instruction::UnlessHasFailed {
                label: label(start),
                arguments: self.slots(arguments),
                otherwise,
            },
            Condition::HasSettledText => Instruction::UnlessHasSettledText(otherwise),
        };
        self.add(instruction);
    }

    fn jump(&mut self, Target { start, slots }: Target, arguments: &[Slot]) -> Instruction {
        Instruction::Jump { moves: self.moves(arguments, &slots), to: self.address(start) }
    }

    pub(super) fn exit(&mut self, exit: &Exit) {
        let instruction = match (exit, &self.unit.site) {
            (Exit::Return(results), Some(site)) => {
                let (then, mut saved) = (site.then.clone(), site.saved.clone());
                saved.extend(self.slots(results));
                self.jump(then, &saved)
            }
            (Exit::Fail, Some(site)) => Instruction::Goto(site.otherwise),
            _ => self.plain_exit(exit),
        };
        self.add(instruction);
    }

    fn plain_exit(&mut self, exit: &Exit) -> Instruction {
        match (exit, self.unit.function) {
            (Exit::Break(scope), _) => Instruction::Goto(self.address(self.unit.scopes[scope])),
            (Exit::Return(results), Some(_)) => Instruction::Give(self.slots(results)),
            (Exit::Return(results), None) => Instruction::Return(self.slots(results)),
            (Exit::Fail, Some(_)) => Instruction::Decline,
            (Exit::Fail, None) => Instruction::Backtrack,
            (Exit::Repeat(arguments), function) => {
                let arguments = self.slots(arguments);
                self.jump(self.functions[function.expect("only a function repeats")].clone(), &arguments)
            }
            (Exit::Jump { block, arguments, .. }, _) => {
                self.goes_on_in(*block);
                let arguments = self.operands(arguments);
                self.jump(self.blocks[*block].clone(), &arguments)
            }
            (&Exit::Call { callee, asker, ref arguments, shortcut, then, ref saved, .. }, _) => {
                let arguments = self.slots(arguments);
                if let Some(shortcut) = shortcut {
                    self.shortcut(shortcut, &arguments, then, saved);
                }
                asker.into_iter().for_each(|asker| self.add(Instruction::Ask(asker.0)));
                self.goes_on_in(then);
                let Target { start, slots } = self.blocks[callee].clone();
                Instruction::Descend(Box::new(code::Descent {
                    then: label(then),
                    saved: self.slots(saved),
                    moves: self.moves(&arguments, &slots),
                    to: self.address(start),
                }))
            }
            (Exit::Pause { block, arguments }, _) => {
                Instruction::Pause { label: label(*block), arguments: self.slots(arguments) }
            }
            (&Exit::Read { parameter, start, ref arguments, results }, _) => Instruction::Read {
                parameter: parameter as u32,
                label: label(start),
                arguments: self.slots(arguments),
                results: results as u32,
            },
        }
    }

    /// Tries the callee's base cases, and goes straight on if one applies.
    fn shortcut(&mut self, shortcut: FunctionId, arguments: &[Slot], then: BlockId, saved: &[Local]) {
        let end = self.mark();
        let target = self.blocks[then].clone();
        let otherwise = self.address(end);
        let saved = self.slots(saved);
        if self.can_inline(shortcut) {
            self.inline(
                shortcut,
                arguments,
                Site { asker: NO_ASKER, then: target, saved: saved.into(), otherwise },
            );
        } else {
            let call = self.call(shortcut, arguments, target.slots[saved.len()..].into(), otherwise);
            self.add(Instruction::Call(Box::new(call)));
            let jump = self.jump(target, &saved);
            self.add(jump);
        }
        self.place(end);
    }
}
