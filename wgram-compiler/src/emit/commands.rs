//! Requests to the machine as Rust.

use super::names;
use super::writer::{Writer, put};
use crate::blocks::{BlockId, Command, Note};
use crate::ir::ops::Local;

impl Writer<'_> {
    pub fn command(&mut self, command: &Command) {
        match command {
            Command::Checkpoint { block, arguments } => {
                self.interrupt_if("m.must_unwind()", *block, arguments)
            }
            Command::Step => put!(self, "m.step();"),
            Command::StepAside => put!(self, "m.step_aside();"),
            Command::Unstep => put!(self, "m.unstep();"),
            Command::Use(..) => {}
            Command::Ask(asker) => put!(self, "m.asker = {};", asker.0),

            Command::Write(terminal) => put!(self, "m.write({terminal:?});"),
            Command::WriteMarks(text) => {
                let write = format!("m.write_marks({})", self.name(*text));
                put!(self, "{}; m.look_soon();", self.checked(&write));
            }
            Command::Pass => put!(self, "m.pass();"),
            Command::SkipWhiteSpace => put!(self, "m.skip_white_space();"),
            Command::Skip => put!(self, "m.skip();"),
            Command::Position(start) => put!(self, "let {} = m.position();", self.name(*start)),
            Command::Rewind(start) => put!(self, "m.rewind({});", self.name(*start)),
            Command::Expect(expectation) => put!(self, "m.expect({});", expectation.0),
            Command::ExpectInToken(expectation) => put!(self, "m.expect_in_token({});", expectation.0),

            Command::BlindAlley(note) => put!(self, "m.blind_alley({});", self.note(note, "")),
            Command::Refute(note) => put!(self, "m.refute({});", self.note(note, "&")),
            Command::Suspect(note) => {
                let suspect = format!("m.suspect_call({})", self.note(note, "&"));
                self.attempt(&suspect);
            }

            Command::Push { then, saved } => {
                let push = format!("m.push({}, [{}])", names::number(*then), self.values(saved).join(", "));
                self.attempt(&push);
            }
            Command::Choose { then, saved, afloat } => {
                let (label, saved) = (names::number(*then), self.operands(saved).join(", "));
                self.attempt(&match afloat {
                    true => format!("m.choose_afloat({label}, [{saved}])"),
                    false => format!("m.choose({label}, &[{saved}])"),
                });
            }
            Command::Pin(barrier) => put!(self, "m.pin({});", self.name(*barrier)),
            Command::Barrier(barrier) => put!(self, "let {} = m.barrier();", self.name(*barrier)),
            Command::Cut(barrier) => put!(self, "m.cut({});", self.name(*barrier)),
            Command::Negate { then, saved } => {
                let negate = format!("m.negate({}, {})", names::number(*then), self.slice(saved));
                self.attempt(&negate);
            }
            Command::EndNot(barrier) => put!(self, "m.end_not({});", self.name(*barrier)),
            Command::BeginError => self.attempt("m.begin_error()"),
            Command::Locate(place) => put!(self, "m.error_at({});", self.name(*place)),
            Command::EndError => self.attempt("m.end_error()"),
            Command::Longest { results, barrier } => {
                let barrier = self.optional(*barrier);
                self.attempt(&format!("m.longest({results}, {barrier})"));
            }
            Command::Table { start, reads, ahead, arguments, results, barrier } => {
                let notion = format!("({}, {reads}), {}", names::number(*start), self.slice(arguments));
                let method = if *ahead { "look_ahead" } else { "table" };
                let barrier = self.optional(*barrier);
                let table = format!("m.{method}({notion}, {results}, {barrier})");
                put!(self, "if let Some(next) = {} {{ return m.go(next); }}", self.checked(&table));
            }
        }
    }

    pub fn interrupt_if(&mut self, condition: &str, block: BlockId, arguments: &[Local]) {
        put!(
            self,
            "if {condition} {{ return m.interrupt({}, {}); }}",
            names::number(block),
            self.slice(arguments)
        );
    }

    fn optional(&mut self, local: Option<Local>) -> String {
        local.map_or("None".to_owned(), |local| format!("Some({})", self.name(local)))
    }

    /// A request that gives nothing, unless it is a `Stop`.
    fn attempt(&mut self, request: &str) {
        put!(self, "{};", self.checked(request));
    }

    fn note(&mut self, note: &Note, borrow: &str) -> String {
        let asker = match note.asker {
            Some(asker) => asker.0.to_string(),
            None if self.in_function => "asker".to_owned(),
            None => "m.asker".to_owned(),
        };
        format!("{}, {asker}, {borrow}[{}]", note.alley.0, self.values(&note.values).join(", "))
    }
}
