//! What each kind of member and rule means. The numbers are those of the reference manual.

use std::cell::Cell;
use std::rc::Rc;

use wgram_compiler::grammar::{CallId, Member, Owner, RuleId};
use wgram_compiler::modes::Direction;

use super::events::{Event, Observer};
use super::rust::place_of;
use super::rust_marks::displayed;
use super::search::{Branches, Choice, Next, Order, Run};
use super::state::{Asked, Context, Sink, State, Task};
use super::tables::TableId;
use super::ways::Way;
use super::{Interpreter, Stop};

impl<'a, O: Observer> Run<'a, '_, O> {
    pub(super) fn perform(&mut self, task: Task<'a>, mut state: State<'a>) -> Next<'a> {
        match task {
            Task::Members([], _) => {}
            Task::Members([member, rest @ ..], context) => {
                return self.derive(member, state.first(Task::Members(rest, context)), context);
            }
            Task::Try(var) if state.values.get(var).is_some() => {}
            // 4: nothing is dreamt up.
            Task::Try(var) => {
                let values = self.interpreter.values_of(var).ok_or(Stop::Undetermined(var))?;
                let branches = values.map(move |value| state.with(state.values.clone().with(var, value)));
                return Ok(self.branch(branches, Order::Given));
            }
            Task::Ask(call, context) => return self.ask(call, state, context),
            Task::Use(asked, way) => return self.use_rule(asked, way, state),
            Task::Rust(call, context) => {
                return self.call_rust(&self.interpreter.grammar.rust_calls[call], state, context);
            }
            Task::Scan(call, context) => {
                let start = self.past_skip(state.at, &context);
                let ways = self.interpreter.scan(call, &state.values, &self.texts[context.text][start..])?;
                if ways.is_empty() {
                    return self.blind_alley(Event::BlindAlley(call), state, &context);
                }
                return Ok(self.branch(ways.into_iter().map(move |values| state.with(values)), Order::Open));
            }
            Task::Symbol(call, context) => {
                self.count_step()?;
                return match self.interpreter.terminal(call, &state.values) {
                    Some(terminal) => self.terminal(&displayed(&terminal), state, context),
                    None => self.blind_alley(Event::BlindAlley(call), state, &context),
                };
            }
            Task::Commit(height, table, context) => {
                self.leeway.results |= self.cut(height) || self.tables.is_recursing();
                table.into_iter().for_each(|table| self.tables.commit(table));
                self.note(Event::Committed, &mut state, &context);
            }
            // 3: a stretch that holds an unknown is matched once the rule has determined the head's side.
            Task::HandBack(asked, way) => {
                let mut unmatched = state.with(asked.question.values.clone());
                let matches = self.interpreter.hand_back(&asked.question, &way, &state.values)?;
                let next = self.branch(matches.map(move |values| state.with(values)), Order::Given);
                if next.is_none() {
                    self.note(Event::Misfit(asked.question.call), &mut unmatched, &asked.context);
                }
                return Ok(next);
            }
            Task::Resume(asked) => {
                if asked.once {
                    self.cut(asked.height);
                }
                if asked.question.notion.is_some() {
                    state.values = asked.question.values.clone();
                }
                asked.derivations.set(asked.derivations.get() + 1);
                self.note(Event::Derived(&asked.question), &mut state, &asked.context);
            }
            Task::Refute(height, context) => {
                self.cut(height);
                return self.blind_alley(Event::Refuted, state, &context);
            }
            Task::Hold(members, context) => self.note(Event::Held(members), &mut state, &context),
            Task::Report { height, from, place, context } => {
                self.leeway.results |= self.cut(height);
                let message = self.written[Sink::Message as usize][from..].to_owned();
                self.error_at = place.and_then(|var| place_of(state.values.get(var)?));
                let is_in_message = context.is_tentative && !context.is_reading();
                if !is_in_message {
                    self.note(Event::Error(&message), &mut state, &context);
                }
                if !context.is_tentative {
                    return Err(Stop::Reported(message));
                }
                self.error_at = None;
                return Ok(None);
            }
            Task::EndOfText(context) => {
                if self.past_skip(state.at, &context) < self.texts[context.text].len() {
                    return self.blind_alley(Event::Expected(None), state, &context);
                }
                self.failures.forgive(context.text);
                state.at = 0;
            }
            // 7: the outermost token takes only its longest match.
            Task::Gather(asked, rule) => {
                let longest =
                    self.interpreter.grammar.rules[rule].token && asked.context.direction == Direction::Read;
                self.choices.push(Choice::Gathering { found: Vec::new(), longest });
                let branches = uses(self.interpreter, asked, rule, state.first(Task::SetAside));
                return Ok(self.branch(branches, Order::Given));
            }
            Task::SetAside => {
                let mut choices = self.choices.iter_mut().rev();
                if let Some(Choice::Gathering { found, .. }) =
                    choices.find(|it| matches!(it, Choice::Gathering { .. }))
                {
                    found.push(state);
                }
                return Ok(None);
            }
            Task::Record(table) => return self.record(table, state),
        }
        Ok(Some(state))
    }

    fn derive(&mut self, member: &'a Member, mut state: State<'a>, context: Context) -> Next<'a> {
        let height = self.choices.len();
        Ok(Some(match member {
            Member::Call(call) => {
                let needed = self.interpreter.modes.tried_first(*call, &state.values.known());
                state.first(Task::Ask(*call, context)).trying(needed)
            }
            Member::Terminal(terminal, _) => return self.terminal(terminal, state, context),
            Member::Not(members, _) => {
                // 4: an unknown that also occurs elsewhere is tried value by value first.
                let shared =
                    self.interpreter.analysis.shared_unknowns(context.owner, member, &state.values.known());
                if !shared.is_empty() {
                    return Ok(Some(
                        state.first(Task::Members(std::slice::from_ref(member), context)).trying(shared),
                    ));
                }
                let inside = Context { sink: None, negated: Some(self.tables.unfinished()), ..context };
                let held = state.clone().first(Task::Hold(members, context));
                let refuted =
                    state.first(Task::Refute(height, context)).first(Task::Members(members, inside));
                return Ok(self.branch([refuted, held], Order::Given));
            }
            Member::Error { members, at, .. } => {
                let inside = Context { direction: Direction::Write, sink: Some(Sink::Message), ..context };
                let from = state.written[Sink::Message as usize];
                let report = Task::Report { height, from, place: *at, context };
                state.first(report).first(Task::Members(members, inside))
            }
            Member::Rust(call) => {
                let arguments = &self.interpreter.grammar.rust_calls[*call].arguments;
                state.first(Task::Rust(*call, context)).trying(arguments.iter().copied())
            }
            // The alternative has put its commit just before this.
            Member::Commit(_) => state,
            Member::Read { member, text } => {
                let inside =
                    Context { direction: Direction::Read, text: *text, is_tentative: true, ..context };
                self.choices.push(Choice::Gathering { found: Vec::new(), longest: false });
                state = state.first(Task::SetAside).first(Task::EndOfText(inside));
                state.first(Task::Members(std::slice::from_ref(member), inside))
            }
        }))
    }

    /// 2: rules go in written order, and after them a symbol may stand for itself.
    fn ask(&mut self, call: CallId, mut state: State<'a>, context: Context) -> Next<'a> {
        let Interpreter { grammar, analysis, .. } = self.interpreter;
        self.note(Event::Asked(call), &mut state, &context);
        let question = self.interpreter.question(call, state.values.clone())?;
        let is_stateless = !analysis.reaches_state(call);
        let fails_always = is_stateless && !context.is_tentative && self.tables.unfinished() == 0;
        let memorable = question.notion.clone().filter(|_| fails_always);
        if memorable.as_ref().is_some_and(|notion| !self.failed.is_empty() && self.failed.contains(notion)) {
            return self.blind_alley(Event::BlindAlley(call), state, &context);
        }
        let once = question.notion.is_some() && is_stateless && !analysis.reaches_terminal(call);
        let height = self.choices.len();
        let asked = Rc::new(Asked { question, context, height, once, derivations: Cell::new(0) });
        let resumes = match state.tasks.top() {
            Some(Task::Resume(outer)) if self.is_tail_call(&asked, outer) => outer.clone(),
            _ => {
                state.tasks.push(Task::Resume(asked.clone()));
                asked.clone()
            }
        };

        let mut branches: Vec<Branches> = Vec::new();
        for &id in analysis.heads(call).iter() {
            let rule = &grammar.rules[id];
            let uses = uses(self.interpreter, asked.clone(), id, state.clone());
            if !once && (rule.memo || rule.token && context.direction == Direction::Read) {
                let gather = state.clone().first(Task::Gather(asked.clone(), id));
                branches.push(Box::new(uses.take(1).map(move |_| gather.clone())));
            } else {
                branches.push(uses);
            }
        }
        if analysis.may_be_terminal(call) {
            let symbol = state.clone().first(Task::Symbol(call, context));
            let variables = || grammar.calls[call].notion.variables();
            let is_wide = |var| state.values.get(var).is_none() && self.interpreter.values_of(var).is_none();
            let symbol = match context.is_reading() && variables().any(is_wide) {
                true => symbol.first(Task::Scan(call, context)),
                false => symbol.trying(variables()),
            };
            let stands =
                asked.question.notion.is_none() || self.interpreter.terminal(call, &state.values).is_some();
            branches.push(Box::new(stands.then_some(symbol).into_iter()));
        }

        let order =
            if context.is_reading() && analysis.reaches_terminal(call) { Order::Open } else { Order::Given };
        let Some(first) = self.branch(branches.into_iter().flatten(), order) else {
            return self.blind_alley(Event::BlindAlley(call), state, &context);
        };
        if let Some(notion) = memorable.filter(|_| self.choices.len() > height) {
            let derivations = resumes.derivations.get();
            self.choices.insert(height, Choice::Verdict { notion, resumes, derivations });
        }
        Ok(Some(first))
    }

    /// Whether resuming `outer` does all that resuming `inner` would.
    fn is_tail_call(&self, inner: &Asked, outer: &Asked) -> bool {
        outer.question.notion.is_some() && (outer.once || !inner.once) && !self.observer.follows_derivations()
    }

    fn use_rule(&mut self, asked: Rc<Asked>, way: Way, mut state: State<'a>) -> Next<'a> {
        let rule = &self.interpreter.grammar.rules[way.rule];
        let owner = Owner::Alternative(way.rule, way.alternative);
        let mut context = Context { owner, depth: asked.context.depth + 1, ..asked.context };
        if rule.token && context.direction == Direction::Read {
            state.at = self.past_skip(state.at, &context);
            context.direction = Direction::Token;
        }
        // 7 and 8: what is read, and a `#[memo]` rule, go through a table, so that left recursion ends.
        if rule.memo || context.is_reading() && self.interpreter.analysis.rule_reaches_terminal(way.rule) {
            self.leeway.errors |= rule.memo;
            return self.consult(asked, way, state, Context { sink: None, ..context });
        }
        let state = self.answering(&asked, &way, state);
        self.alternative(&way, state, context, asked.height, None)
    }

    /// Puts first what has to follow an alternative, for the asker to get its unknowns.
    pub(super) fn answering(&self, asked: &Rc<Asked>, way: &Way, state: State<'a>) -> State<'a> {
        if asked.question.notion.is_some() {
            return state;
        }
        let head = &self.interpreter.grammar.rules[way.rule].head;
        state.first(Task::HandBack(asked.clone(), way.clone())).trying(head.variables())
    }

    /// 6: a commit drops the choices above `height`.
    pub(super) fn alternative(
        &mut self,
        way: &Way,
        mut state: State<'a>,
        context: Context,
        height: usize,
        table: Option<TableId>,
    ) -> Next<'a> {
        self.count_step()?;
        self.note(Event::Used(way), &mut state, &context);
        let mut members = &self.interpreter.grammar.rules[way.rule].alternatives[way.alternative][..];
        if let Some(point) = self.interpreter.commit_point(way, &context) {
            let (guard, rest) = members.split_at(point);
            state = state.first(Task::Members(rest, context)).first(Task::Commit(height, table, context));
            members = guard;
        }
        Ok(Some(state.first(Task::Members(members, context))))
    }
}

/// A branch for each way of a rule.
fn uses<'a>(
    interpreter: &'a Interpreter<'a>,
    asked: Rc<Asked>,
    rule: RuleId,
    state: State<'a>,
) -> Branches<'a> {
    let ways = interpreter.ways(&asked.question, rule);
    Box::new(ways.map(move |(way, given)| state.with(given).first(Task::Use(asked.clone(), way))))
}
