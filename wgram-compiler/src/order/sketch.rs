//! Sketches: rules that read at least what the written ones read, but need fewer values to do it.
//!
//! A sketch leaves out each predicate that cannot be derived, and each stretch of a member that cannot be
//! given or found. It has no commits and does nothing that lasts. It never looks ahead itself, so however
//! deeply blocks nest, each is skimmed once.

use super::gaps;
use super::survey::Survey;
use super::table::Versions;
use super::version::{Ask, Fidelity, Question, Step, Version, VersionId};
use crate::grammar::{CallId, Item, Member, Owner, VarSet, variables};
use crate::modes::Direction;

/// With more useful unknowns than this in a member, not every choice of them is tried.
const MOST_COMBINED: usize = 4;

/// How many combinations of its members' sketches are tried for one alternative.
const MOST_ATTEMPTS: usize = 64;

/// What becomes of an alternative.
pub enum Sketched<'g> {
    Steps(Vec<Step<'g>>),
    /// It ends in an `error` that might not be the right one.
    Dropped,
    Stuck,
}

struct Sketcher<'s, 'g> {
    versions: &'s mut Versions<'g>,
    survey: &'g Survey<'g>,
    id: VersionId,
    owner: Owner,
    direction: Direction,
    known: VarSet,
    /// The variables that bear on the results.
    useful: VarSet,
    /// The variables of the head's gaps, which the written rule would have been given.
    withheld: VarSet,
    /// The variables that other sketches found, whose values may be wrong.
    estimated: VarSet,
    steps: Vec<Step<'g>>,
    picks: &'s mut Picks,
    /// How many of the picks have been made in this attempt.
    picked: usize,
    /// Whether the steps so far allow no more than the written members would.
    is_faithful: bool,
}

/// For each member that could be sketched in several ways: which was taken, and how many there are.
type Picks = Vec<(usize, usize)>;

pub fn sketch<'g>(
    versions: &mut Versions<'g>,
    id: VersionId,
    owner: Owner,
    members: &[&'g Member],
) -> Sketched<'g> {
    let mut picks = Picks::new();
    for _ in 0..MOST_ATTEMPTS {
        match attempt(versions, id, owner, members, &mut picks) {
            Sketched::Stuck => {}
            sketched => return sketched,
        }
        while picks.pop_if(|(taken, count)| *taken + 1 >= *count).is_some() {}
        let Some((taken, _)) = picks.last_mut() else { break };
        *taken += 1;
    }
    Sketched::Stuck
}

fn attempt<'g>(
    versions: &mut Versions<'g>,
    id: VersionId,
    owner: Owner,
    members: &[&'g Member],
    picks: &mut Picks,
) -> Sketched<'g> {
    let survey = versions.survey;
    let version: Version = versions.records[id].version.clone();
    let results = versions.results(&version);
    let head = versions.head(&version);
    let left_out: Vec<Item> = version.gaps.iter().flat_map(|gap| head[gap.clone()].to_vec()).collect();
    let mut sketcher = Sketcher {
        versions,
        survey,
        id,
        owner,
        direction: version.direction,
        useful: survey.connected(members.iter().copied(), results.clone(), &version.given),
        withheld: variables(&left_out).collect(),
        estimated: VarSet::new(),
        known: version.given,
        steps: Vec::new(),
        picks,
        picked: 0,
        is_faithful: left_out.iter().all(|item| matches!(item, Item::Var(_))),
    };
    let mut waiting: Vec<&Member> = Vec::new();
    for &member in members {
        match member {
            Member::Error { .. } if waiting.is_empty() => return sketcher.error(member),
            Member::Error { .. } => return Sketched::Dropped,
            Member::Commit(_) | Member::Read { .. } => {}
            _ if !sketcher.is_reading() || !survey.has_text(member, version.direction) => {
                waiting.push(member)
            }
            _ if sketcher.read(member) => {}
            _ => return Sketched::Stuck,
        }
        while let Some(place) = waiting.iter().position(|member| sketcher.test(member)) {
            waiting.remove(place);
        }
    }
    while !results.is_subset(&sketcher.known) {
        let exact = waiting.iter().position(|member| sketcher.test(member));
        let Some(place) = exact.or_else(|| waiting.iter().position(|member| sketcher.estimate(member)))
        else {
            break;
        };
        waiting.remove(place);
    }
    let is_found = results.iter().all(|&var| sketcher.known.contains(&var) || survey.is_few(var));
    if is_found { Sketched::Steps(sketcher.steps) } else { Sketched::Stuck }
}

impl<'g> Sketcher<'_, 'g> {
    fn is_reading(&self) -> bool {
        self.direction != Direction::Write
    }

    /// Adds a member that looks at the text, and says whether that could be done.
    fn read(&mut self, member: &'g Member) -> bool {
        let &Member::Call(call) = member else {
            self.is_faithful &= self.add_exactly(member);
            return true;
        };
        if self.survey.analysis.may_be_terminal(call) {
            return self.add_exactly(member);
        }
        let unknowns = self.survey.unknowns(member, &self.known);
        if unknowns.is_disjoint(&self.withheld) && self.add_exactly(member) {
            return true;
        }
        self.is_faithful = false;
        self.loosely(call).map(|ask| self.add(ask)).is_some()
    }

    /// Adds a predicate as it is written, unless it would only guess at what was withheld, or might report an
    /// `error` about a value that is itself a guess.
    fn test(&mut self, member: &'g Member) -> bool {
        let unknowns = self.survey.unknowns(member, &self.known);
        let guesses = unknowns.is_disjoint(&self.useful) && !unknowns.is_disjoint(&self.withheld);
        let may_report = matches!(*member, Member::Call(call) if self.survey.reaches_error(call));
        let may_mislead = may_report && !self.survey.variables(member).is_disjoint(&self.estimated);
        !guesses && !may_mislead && !self.survey.has_text(member, self.direction) && self.add_exactly(member)
    }

    /// Adds a sketch of a member that reads nothing, if that finds something.
    fn estimate(&mut self, member: &'g Member) -> bool {
        let &Member::Call(call) = member else { return false };
        let is_useless = self.survey.unknowns(member, &self.known).is_disjoint(&self.useful);
        if is_useless || self.survey.analysis.may_be_terminal(call) {
            return false;
        }
        let items = &self.survey.grammar.calls[call].notion.items;
        let Some(ask) = self.loosely(call) else { return false };
        let finds = !gaps::variables_outside(items, &ask.question.gaps).is_subset(&self.known);
        if finds {
            self.add(ask);
        }
        finds
    }

    fn add(&mut self, ask: Ask) {
        let items = &self.survey.grammar.calls[ask.question.call].notion.items;
        let found = &gaps::variables_outside(items, &ask.question.gaps) - &self.known;
        self.estimated.extend(found.iter().copied());
        self.known.extend(found);
        self.steps.push(Step::Ask(ask));
    }

    fn add_exactly(&mut self, member: &'g Member) -> bool {
        let mut known = self.known.clone();
        let step = (!self.survey.is_fence(member, self.direction))
            .then(|| self.exactly(member, &mut known, self.direction))
            .flatten();
        let Some(step) = step else { return false };
        self.known = known;
        self.steps.push(step);
        true
    }

    /// A member that leads back here is never asked exactly, since that could look ahead at each level.
    fn exactly(&mut self, member: &'g Member, known: &mut VarSet, direction: Direction) -> Option<Step<'g>> {
        let survey = self.survey;
        match member {
            Member::Terminal(..) => Some(Step::Plain(member)),
            Member::Call(call) => {
                let question = self.versions.question(*call, known, direction);
                let is_symbol = survey.analysis.may_be_terminal(*call);
                let is_refused = if is_symbol {
                    self.versions.unspelt(&question).is_some()
                } else {
                    survey.recurses(*call)
                };
                if is_refused {
                    return None;
                }
                let route = self.versions.sound_route(self.id, &question).ok()?;
                known.extend(survey.variables(member));
                Some(Step::Ask(Ask::new(question, route)))
            }
            Member::Rust(call) => {
                let is_given =
                    survey.grammar.rust_calls[*call].arguments.iter().all(|var| known.contains(var));
                known.extend(survey.variables(member));
                is_given.then_some(Step::Plain(member))
            }
            Member::Not(inner, span)
                if survey.analysis.shared_unknowns(self.owner, member, known).is_empty() =>
            {
                Some(Step::Not(self.all_exactly(inner, known, direction)?, *span))
            }
            Member::Not(..) | Member::Error { .. } | Member::Commit(_) | Member::Read { .. } => None,
        }
    }

    fn all_exactly(
        &mut self,
        members: &'g [Member],
        known: &VarSet,
        direction: Direction,
    ) -> Option<Vec<Step<'g>>> {
        let mut known = known.clone();
        members.iter().map(|member| self.exactly(member, &mut known, direction)).collect()
    }

    /// An `error` gives no answer, but its message is wanted if the skim fails there.
    fn error(mut self, member: &'g Member) -> Sketched<'g> {
        let Member::Error { members, at, span } = member else { return Sketched::Dropped };
        if !self.is_reading() || !self.is_faithful || at.is_some_and(|var| !self.known.contains(&var)) {
            return Sketched::Dropped;
        }
        let known = self.known.clone();
        let Some(steps) = self.all_exactly(members, &known, Direction::Write) else {
            return Sketched::Dropped;
        };
        self.steps.push(Step::Error { steps, at: *at, span: *span });
        Sketched::Steps(self.steps)
    }

    /// A sketch of a member. Which of several finds what is needed shows only at the end of the attempt.
    fn loosely(&mut self, call: CallId) -> Option<Ask> {
        let mut sketches = self.best_sketches(call);
        if sketches.len() <= 1 {
            return sketches.pop();
        }
        if self.picked == self.picks.len() {
            self.picks.push((0, sketches.len()));
        }
        let (taken, _) = self.picks[self.picked];
        self.picked += 1;
        sketches.into_iter().nth(taken)
    }

    /// The sketches of a member than which none finds more. Each keeps what is known if it can.
    fn best_sketches(&mut self, call: CallId) -> Vec<Ask> {
        let items = &self.survey.grammar.calls[call].notion.items;
        let exact = self.versions.question(call, &self.known, self.direction);
        let ways = self.versions.ways(&exact);
        let is_useful = |&place: &usize| matches!(items[place], Item::Var(var) if self.useful.contains(&var) && !self.known.contains(&var));
        let useful: Vec<usize> = (0..items.len()).filter(is_useful).collect();
        let mut best: Vec<(VarSet, Ask)> = Vec::new();
        for kept in gaps::subsets(&useful, MOST_COMBINED).iter().rev() {
            for keeps_known in [true, false] {
                let is_left_out = |place: usize| match items[place] {
                    Item::Var(var) if self.known.contains(&var) => !keeps_known,
                    Item::Var(_) => !kept.contains(&place),
                    Item::Mark(_) => false,
                };
                let gaps = gaps::around(&ways, items.len(), is_left_out);
                let found = &gaps::variables_outside(items, &gaps) - &self.known;
                let question = Question { gaps, fidelity: Fidelity::Sketch, ..exact.clone() };
                if !best.iter().any(|(other, _)| found.is_subset(other))
                    && self.versions.ban_on(self.id, &question).is_none()
                    && let Ok(route) = self.versions.sound_route(self.id, &question)
                {
                    best.push((found, Ask::new(question, route)));
                }
            }
        }
        best.into_iter().map(|(_, ask)| ask).collect()
    }
}
