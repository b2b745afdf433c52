//! The search for one random derivation.
//!
//! It goes depth first and from the left, as reading does, and each member gets just one answer. Members affect
//! each other only through their metanotions. So when one fails, the search goes back to a member that gave it a
//! value, within the same alternative, and does only that part again (`retry`). A condition is judged as soon as
//! its values are known, even from inside the member before it (`foresee`). The stack is on the heap.

mod choose;
mod foresee;
mod retry;
mod tokens;

use std::rc::Rc;
use std::slice;

use wgram_compiler::grammar::{CallId, Member, Owner, VarId};
use wgram_compiler::modes::Direction;
use wgram_reference::interpreter::{Stop, Values, Way};

use super::derivation::{Derivation, Part, Request, Token};
use super::invent::Seen;
use super::language::Language;
use super::rng::Rng;
use choose::Goal;
use retry::{Checkpoint, Failure};

/// Longer values are not kept for use elsewhere in the sentence: they are trees, and not names.
const LONGEST_SEEN: usize = 64;
const MOST_SEEN: usize = 32;

/// How one derivation is sought.
pub struct Manner {
    /// About how many terminals and tokens it should have.
    pub size: usize,
    pub direction: Direction,
    /// Whether each phrase is read back as soon as it is made. That is slow, but it finds where a commit, a
    /// look-ahead or a longest match stands in the way.
    pub is_careful: bool,
    /// The search gives up after so many steps.
    pub most_work: u64,
    /// Tokens from elsewhere, which it may use as well as its own.
    pub tokens: Vec<Rc<Token>>,
    /// How often a token is one that has been used before, in percent.
    pub reuse: usize,
}

pub struct Search<'a, 's> {
    language: &'s Language<'a>,
    rng: &'s mut Rng,
    manner: Manner,
    /// Decides which alternatives this derivation is fond of.
    taste: u64,
    stack: Vec<Attempt<'a>>,
    parts: Vec<Part<'a>>,
    /// How many of the parts are terminals and tokens.
    leaves: usize,
    seen: Seen,
    pub work: u64,
}

/// What a member inherits from its asker.
#[derive(Clone, Copy)]
struct Setting {
    size: usize,
    direction: Direction,
    /// Above 0, tokens are new ones, and longer by about this much.
    novelty: usize,
    /// The work at which to give up.
    deadline: u64,
    /// Whether this is inside a condition, which the search is solving by itself.
    in_condition: bool,
}

/// An alternative that is being derived.
struct Attempt<'a> {
    /// The member that it answers, and how. The outermost attempt has none.
    answers: Option<(Goal<'a>, Way)>,
    owner: Owner,
    members: &'a [Member],
    /// The index of the member in hand.
    at: usize,
    values: Values,
    setting: Setting,
    /// For each member, its claim on the size that is to spare.
    claims: Vec<u64>,
    /// What `Search::leaves` was at its start.
    first_leaf: usize,
    checkpoints: Vec<Checkpoint>,
    retries: usize,
    /// While a later condition is being solved: the unknowns of the member in hand, which are to be kept.
    solving_for: Option<Vec<VarId>>,
}

/// What the search does next.
enum Next<'a> {
    /// Begins the innermost attempt's member in hand.
    Advance,
    /// Tries another way to answer a member.
    Choose(Goal<'a>),
    /// The member in hand has been derived, with these values.
    Answer(Values),
    Fail(Failure),
    End(Option<Derivation<'a>>),
}

type Step<'a> = Result<Next<'a>, Stop>;

impl<'a, 's> Search<'a, 's> {
    pub fn new(language: &'s Language<'a>, manner: Manner, rng: &'s mut Rng) -> Self {
        Search {
            language,
            taste: rng.number(),
            rng,
            manner,
            stack: Vec::new(),
            parts: Vec::new(),
            leaves: 0,
            seen: language.interpreter.grammar.metanotions.ids().map(|_| Vec::new()).collect(),
            work: 0,
        }
    }

    /// Call this once.
    pub fn derive(&mut self, request: &Request<'a>) -> Result<Option<Derivation<'a>>, Stop> {
        let setting = Setting {
            size: self.manner.size,
            direction: self.manner.direction,
            novelty: 0,
            deadline: self.manner.most_work,
            in_condition: false,
        };
        self.begin(None, (slice::from_ref(request.member), request.owner), request.values.clone(), setting);
        let mut next = Next::Advance;
        loop {
            self.work += 1;
            next = match next {
                Next::Advance => self.advance()?,
                Next::Choose(goal) => self.choose(goal)?,
                Next::Answer(values) => self.answer(values)?,
                Next::Fail(failure) => self.fail(failure)?,
                Next::End(derivation) => return Ok(derivation),
            };
        }
    }

    fn attempt(&mut self) -> &mut Attempt<'a> {
        self.stack.last_mut().expect("the search ends with its outermost attempt")
    }

    fn begin(
        &mut self,
        answers: Option<(Goal<'a>, Way)>,
        (members, owner): (&'a [Member], Owner),
        values: Values,
        setting: Setting,
    ) {
        let claims = members.iter().map(|member| self.claim(member, owner, setting)).collect();
        self.stack.push(Attempt {
            answers,
            owner,
            members,
            at: 0,
            values,
            setting,
            claims,
            first_leaf: self.leaves,
            checkpoints: Vec::new(),
            retries: 0,
            solving_for: None,
        });
    }

    fn advance(&mut self) -> Step<'a> {
        let Attempt { members, at, .. } = *self.attempt();
        let Some(member) = members.get(at) else { return self.finish() };
        self.checkpoint(self.language.is_phrase(member));
        match member {
            Member::Terminal(terminal, _) => self.write(terminal),
            Member::Error { .. } | Member::Read { .. } => return Ok(Next::Fail(Failure::hopeless())),
            _ if self.language.is_condition(member) => return self.decide(member),
            &Member::Call(call) => return self.ask_in_place(member, call),
            // What these forbid shows when the phrase is read back.
            Member::Not(..) | Member::Commit(_) | Member::Rust(_) => {}
        }
        self.attempt().at += 1;
        Ok(Next::Advance)
    }

    fn write(&mut self, terminal: &str) {
        if !terminal.is_empty() {
            self.parts.push(Part::Terminal(terminal.into()));
            self.leaves += 1;
        }
    }

    fn request(&mut self, member: &'a Member) -> Request<'a> {
        let attempt = self.attempt();
        Request { member, owner: attempt.owner, values: attempt.values.clone() }
    }

    fn ask_in_place(&mut self, member: &'a Member, call: CallId) -> Step<'a> {
        let request = self.request(member);
        let setting = self.setting_of_member();
        self.ask(request, call, setting)
    }

    /// A condition goes to the interpreter, and the search solves it only if that cannot.
    fn decide(&mut self, member: &'a Member) -> Step<'a> {
        let interpreter = self.language.interpreter;
        let variables = self.language.variables(member);
        let Attempt { owner, setting, ref values, .. } = *self.attempt();
        let needed = match member {
            // The interpreter would find only the answers that come before a commit.
            &Member::Call(call) if setting.in_condition && !knows(values, &variables) => {
                return self.ask_in_place(member, call);
            }
            Member::Not(..) => interpreter.analysis.shared_unknowns(owner, member, &values.known()),
            Member::Rust(call) => interpreter.grammar.rust_calls[*call].arguments.clone(),
            _ => Vec::new(),
        };
        if !self.invent_here(&needed) {
            return Ok(Next::Fail(Failure::hopeless()));
        }
        let mut verdict = self.language.judge(&self.request(member))?;
        self.work += verdict.steps;
        if verdict.answers.len() > 1 {
            self.note_choice();
        }
        match (self.rng.take(&mut verdict.answers), member) {
            (Some(values), _) => Ok(Next::Answer(values)),
            (None, &Member::Call(call)) if verdict.is_open => {
                self.note_choice();
                self.ask_in_place(member, call)
            }
            (None, _) => Ok(Next::Fail(Failure::of_condition(variables, self.attempt().at))),
        }
    }

    fn answer(&mut self, mut values: Values) -> Step<'a> {
        let attempt = self.attempt();
        if let Some(wanted) = attempt.solving_for.take() {
            values.0.retain(|(var, _)| wanted.contains(var));
            attempt.values.0.append(&mut values.0);
            return Ok(Next::Advance);
        }
        let known_before = attempt.checkpoints.last().map_or(0, |checkpoint| checkpoint.known);
        attempt.at += 1;
        self.remember(&values, known_before);
        self.attempt().values = values;
        Ok(self.foresee(known_before)?.map_or(Next::Advance, Next::Fail))
    }

    fn remember(&mut self, values: &Values, known_before: usize) {
        for (var, value) in &values.0[known_before..] {
            let seen = &mut self.seen[self.language.interpreter.grammar.meta_of(*var)];
            if value.len() <= LONGEST_SEEN && seen.len() < MOST_SEEN && !seen.contains(value) {
                seen.push(value.clone());
            }
        }
    }

    /// Gives values to those of the innermost attempt's `variables` that have none, if it can.
    fn invent_here(&mut self, variables: &[VarId]) -> bool {
        let Attempt { ref values, setting, .. } = *self.attempt();
        if knows(values, variables) {
            return true;
        }
        let values = values.clone();
        let Some(values) = self.invent(values, variables, setting) else { return false };
        self.attempt().values = values;
        self.note_choice();
        true
    }

    fn invent(&mut self, mut values: Values, variables: &[VarId], setting: Setting) -> Option<Values> {
        for &var in variables {
            if values.get(var).is_some() {
                continue;
            }
            let Language { interpreter, inventor, .. } = self.language;
            let meta = interpreter.grammar.meta_of(var);
            let has_few_values =
                interpreter.grammar.metanotions[meta].class.is_some() || interpreter.analysis.is_finite(meta);
            let reuses = !has_few_values && setting.novelty == 0 && self.rng.chance(self.manner.reuse / 2);
            let value = match self.rng.pick(&self.seen[meta]).filter(|_| reuses) {
                Some(value) => value.clone(),
                None => {
                    let growth = self.rng.between(0, setting.size + setting.novelty + 1);
                    inventor.value(meta, growth, &self.seen, self.rng)?
                }
            };
            values = values.with(var, value);
        }
        Some(values)
    }
}

fn knows(values: &Values, variables: &[VarId]) -> bool {
    variables.iter().all(|&var| values.get(var).is_some())
}
