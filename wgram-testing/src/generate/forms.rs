//! Sentential forms, and what each leads to in one move.

use std::ops::RangeInclusive;
use std::rc::Rc;

use wgram_compiler::grammar::{CallId, Item, MarkClass, Member, Owner, VarId};

use super::shortest::{NEVER, Shortest};
use wgram_reference::interpreter::rust_marks::displayed;
use wgram_reference::interpreter::{Interpreter, Limits, List, Question, Stop, Values, Way};

/// How many steps the interpreter first gets to decide a member. They are doubled at each new try.
const FIRST_STEPS: u64 = 256;
/// Matching this many marks counts as one unit of work.
const MARKS_PER_UNIT: usize = 8;

/// The start of a sentence, and the tasks that would finish it.
#[derive(Clone, Default)]
pub struct Form<'a> {
    pub text: Rc<str>,
    /// Each with the least that it and those after it write.
    tasks: List<(Task<'a>, usize)>,
    values: Values,
}

#[derive(Clone)]
enum Task<'a> {
    Members(&'a [Member], Owner),
    /// Gives a metanotion each of its values, unless it has one.
    Try(VarId),
    /// Goes on deriving a value from its metarule: these marks, and then these items.
    Invent(VarId, String, List<Item>),
    /// The same, with each character of some ranges, from the given one on, between the marks and the items.
    Spell(VarId, String, (&'a [RangeInclusive<char>], char), List<Item>),
    /// Has the interpreter derive a member in so many steps, since its order of search matters there.
    Decide(&'a Member, Owner, u64),
    Symbol(CallId),
    HandBack(Rc<Question>, Way),
}

impl Form<'_> {
    pub fn is_sentence(&self) -> bool {
        self.tasks.is_empty()
    }

    /// No sentence that it leads to is shorter, and it leads to none if this is `None`.
    pub fn least_length(&self) -> Option<usize> {
        Some(self.owed().saturating_add(self.text.chars().count())).filter(|&length| length != NEVER)
    }

    fn owed(&self) -> usize {
        self.tasks.top().map_or(0, |&(_, owed)| owed)
    }

    fn with(&self, values: Values) -> Self {
        Form { text: self.text.clone(), tasks: self.tasks.clone(), values }
    }

    fn writing(self, text: &str) -> Self {
        Form { text: [&self.text, text].concat().into(), ..self }
    }
}

pub struct Producer<'a> {
    interpreter: &'a Interpreter<'a>,
    shortest: Shortest,
    /// So far, in units of about one step.
    pub work: u64,
}

impl<'a> Producer<'a> {
    pub fn new(interpreter: &'a Interpreter<'a>) -> Self {
        Producer { interpreter, shortest: Shortest::new(interpreter.analysis), work: 0 }
    }

    pub fn start(&self, owner: Owner) -> Form<'a> {
        self.first(Task::Members(self.interpreter.grammar.members_of(owner), owner), Form::default())
    }

    fn first(&self, task: Task<'a>, mut form: Form<'a>) -> Form<'a> {
        let least = match task {
            Task::Members([], _) => return form,
            Task::Members(members, _) => self.shortest.members(members),
            Task::Decide(member, ..) => self.shortest.members(std::slice::from_ref(member)),
            Task::Symbol(call) => self.shortest.call(call),
            Task::Try(_) | Task::Invent(..) | Task::Spell(..) | Task::HandBack(..) => 0,
        };
        form.tasks.push((task, form.owed().saturating_add(least)));
        form
    }

    fn trying(&self, vars: impl IntoIterator<Item = VarId>, form: Form<'a>) -> Form<'a> {
        let unknown: Vec<VarId> = vars.into_iter().filter(|&var| form.values.get(var).is_none()).collect();
        unknown.into_iter().rev().fold(form, |form, var| self.first(Task::Try(var), form))
    }

    /// The forms that follow, in written order.
    pub fn successors(&mut self, mut form: Form<'a>) -> Result<Vec<Form<'a>>, Stop> {
        let interpreter = self.interpreter;
        let Some((task, _)) = form.tasks.pop() else { return Ok(Vec::new()) };
        self.work += 1 + self.cost(&form);
        Ok(match task {
            Task::Members([], _) => vec![form],
            Task::Members([member, rest @ ..], owner) => {
                let form = self.first(Task::Members(rest, owner), form);
                let decide = Task::Decide(member, owner, FIRST_STEPS);
                match member {
                    Member::Terminal(terminal, _) => vec![form.writing(terminal)],
                    Member::Call(call) if !self.is_predicate(*call, &form) && !self.may_commit(*call) => {
                        self.expand(*call, form)?
                    }
                    Member::Call(_) => vec![self.first(decide, form)],
                    Member::Not(..) => {
                        let shared =
                            interpreter.analysis.shared_unknowns(owner, member, &form.values.known());
                        vec![self.trying(shared, self.first(decide, form))]
                    }
                    Member::Rust(call) => {
                        let arguments = interpreter.grammar.rust_calls[*call].arguments.iter().copied();
                        vec![self.trying(arguments, self.first(decide, form))]
                    }
                    Member::Commit(_) => vec![form],
                    Member::Error { .. } | Member::Read { .. } => Vec::new(),
                }
            }
            Task::Try(var) if form.values.get(var).is_some() => vec![form],
            Task::Try(var) => match interpreter.values_of(var) {
                Some(values) => values.map(|value| form.with(form.values.clone().with(var, value))).collect(),
                None => self.invent(var, var, "", &List::default(), &form),
            },
            Task::Invent(var, mut marks, mut items) => loop {
                match items.pop() {
                    Some(Item::Mark(mark)) => marks.push(mark),
                    Some(Item::Var(next)) => break self.invent(var, next, &marks, &items, &form),
                    None => break vec![form.with(form.values.clone().with(var, marks.into()))],
                }
            },
            Task::Spell(var, marks, (ranges, mark), items) => {
                let this = Task::Invent(var, format!("{marks}{mark}"), items.clone());
                let others =
                    following(ranges, mark).map(|next| Task::Spell(var, marks, (ranges, next), items));
                [this].into_iter().chain(others).map(|task| self.first(task, form.clone())).collect()
            }
            Task::Decide(member, owner, steps) => self.decide(member, owner, steps, form)?,
            Task::Symbol(call) => Vec::from_iter(
                interpreter.terminal(call, &form.values).map(|it| form.writing(&displayed(&it))),
            ),
            Task::HandBack(question, way) => interpreter
                .hand_back(&question, &way, &form.values)?
                .map(|values| form.with(values))
                .collect(),
        })
    }

    /// What a step costs for the length of its values.
    fn cost(&self, form: &Form) -> u64 {
        (form.values.0.iter().map(|(_, value)| value.len()).sum::<usize>() / MARKS_PER_UNIT) as u64
    }

    fn is_predicate(&self, call: CallId, form: &Form) -> bool {
        let Interpreter { grammar, analysis, .. } = self.interpreter;
        !analysis.reaches_terminal(call) && form.values.knows(&grammar.calls[call].notion.items)
    }

    /// As in reading, since the sentences are those that could be read.
    fn may_commit(&self, call: CallId) -> bool {
        let analysis = self.interpreter.analysis;
        analysis.heads(call).iter().any(|&rule| analysis.commits(rule, true))
    }

    fn expand(&self, call: CallId, form: Form<'a>) -> Result<Vec<Form<'a>>, Stop> {
        let Interpreter { grammar, analysis, .. } = self.interpreter;
        let member = &grammar.calls[call].notion;
        let question = Rc::new(self.interpreter.question(call, form.values.clone())?);
        let mut forms = Vec::new();
        for &id in analysis.heads(call).iter() {
            let rule = &grammar.rules[id];
            for (way, given) in self.interpreter.ways(&question, id) {
                let members = Task::Members(
                    &rule.alternatives[way.alternative],
                    Owner::Alternative(id, way.alternative),
                );
                let after = self.first(Task::HandBack(question.clone(), way), form.with(given));
                forms.push(self.first(members, self.trying(rule.head.variables(), after)));
            }
        }
        if analysis.may_be_terminal(call) {
            forms.push(self.trying(member.variables(), self.first(Task::Symbol(call), form)));
        }
        Ok(forms)
    }

    /// Replaces `next`, in a value of `var` that is being derived, by each alternative of its metarule.
    fn invent(
        &mut self,
        var: VarId,
        next: VarId,
        marks: &str,
        rest: &List<Item>,
        form: &Form<'a>,
    ) -> Vec<Form<'a>> {
        let grammar = self.interpreter.grammar;
        self.work += (marks.len() / MARKS_PER_UNIT) as u64;
        let meta = &grammar.metanotions[grammar.meta_of(next)];
        if let Some(MarkClass::Chars(ranges)) = &meta.class {
            let spell = |first| Task::Spell(var, marks.to_owned(), (ranges, first), rest.clone());
            return Vec::from_iter(ranges.first().map(|it| self.first(spell(*it.start()), form.clone())));
        }
        let forms = meta.alternatives.iter().map(|alternative| {
            let mut items = rest.clone();
            alternative.items.iter().rev().for_each(|&item| items.push(item));
            self.first(Task::Invent(var, marks.to_owned(), items), form.clone())
        });
        forms.collect()
    }

    fn decide(
        &mut self,
        member: &'a Member,
        owner: Owner,
        steps: u64,
        form: Form<'a>,
    ) -> Result<Vec<Form<'a>>, Stop> {
        let members = std::slice::from_ref(member);
        let limits = Limits { steps, ..Limits::default() };
        let observer = &mut ();
        let mut forms = Vec::new();
        let mut stop = None;
        let mut run = self.interpreter.derive((members, owner), form.values.clone(), limits, observer);
        for derivation in &mut run {
            match derivation {
                Ok(derivation) => forms.push(form.with(derivation.values).writing(&derivation.text)),
                Err(reason) => stop = Some(reason),
            }
        }
        self.work += run.steps * (1 + self.cost(&form));
        let again = self.first(Task::Decide(member, owner, steps.saturating_mul(2)), form.clone());
        match (stop, member) {
            (Some(Stop::Limit(_)), &Member::Call(call)) if !self.may_commit(call) => {
                return self.expand(call, form);
            }
            (Some(Stop::Limit(_)), _) if run.steps > steps => forms.push(again),
            (Some(Stop::Undetermined(_)), &Member::Call(call)) => {
                let mut vars = self.interpreter.grammar.calls[call].notion.variables();
                match vars.find(|&var| form.values.get(var).is_none()) {
                    Some(unknown) => forms.push(self.trying([unknown], again)),
                    None => return self.expand(call, form),
                }
            }
            (Some(undetermined @ Stop::Undetermined(_)), _) => return Err(undetermined),
            _ => {}
        }
        Ok(forms)
    }
}

/// The next character of a class.
fn following(ranges: &[RangeInclusive<char>], mark: char) -> Option<char> {
    let range = ranges.iter().find(|range| *range.end() > mark)?;
    if *range.start() > mark { Some(*range.start()) } else { (mark..=*range.end()).nth(1) }
}
