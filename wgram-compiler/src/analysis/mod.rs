//! What follows from a grammar's text: each metanotion's language, and how members meet heads.
//!
//! These are parts of the language's definition, so the checks, the planner and the reference interpreter
//! all ask here. Answers are worked out when first asked for.

mod automaton;
mod facing;
mod languages;
mod letter;
mod line_up;
mod metanotions;
mod minimise;
mod nfa;
mod outline;
mod terminals;

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeSet;
use std::rc::Rc;

pub use automaton::{Automaton, Edge, State, Tally, Transition};
pub(crate) use languages::{LanguageId, Languages, Piece};
pub use letter::Letter;
pub use line_up::{LineUp, Stretch};
use line_up::{Liner, Side};
use metanotions::Described;
pub use metanotions::MOST_VALUES;
pub(crate) use nfa::Nfa;
use outline::Outline;
use terminals::Reach;
pub use terminals::SYMBOL;

use crate::grammar::{
    CallId, Commit, Grammar, Item, Member, MetaId, Outcome, Owner, RuleId, RustType, VarId, VarSet,
};
use crate::hash::Map;
use crate::index::{Id, Table};

/// Members that are spelt alike line up alike: their pieces, their words, and which items are unknown.
type Spelling = (Vec<Piece>, Vec<bool>, Vec<bool>);
type Cache<K, V> = RefCell<Map<K, Rc<[V]>>>;

pub struct Analysis<'g> {
    pub grammar: &'g Grammar,
    pub(crate) languages: Languages,
    rust_types: Vec<RustType>,
    metanotions: Table<MetaId, Described>,
    outlines: Table<RuleId, Outline>,
    heads: Table<CallId, OnceCell<Rc<[RuleId]>>>,
    heads_by_pieces: Cache<Vec<Piece>, RuleId>,
    line_ups: Cache<(Spelling, RuleId), LineUp>,
    terminal: Table<CallId, OnceCell<bool>>,
    reach: OnceCell<Reach>,
    any_notion: OnceCell<LanguageId>,
}

impl<'g> Analysis<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let languages = Languages::default();
        let rust_types = metanotions::rust_types(grammar);
        let mut analysis = Analysis {
            grammar,
            metanotions: metanotions::describe(grammar, &rust_types, &languages),
            rust_types,
            languages,
            outlines: Table::default(),
            heads: grammar.calls.ids().map(|_| OnceCell::new()).collect(),
            heads_by_pieces: Cache::default(),
            line_ups: Cache::default(),
            terminal: grammar.calls.ids().map(|_| OnceCell::new()).collect(),
            reach: OnceCell::new(),
            any_notion: OnceCell::new(),
        };
        analysis.outlines = grammar.rules.values().map(|rule| analysis.outline(&rule.head.items)).collect();
        analysis
    }

    /// The distinct types of Rust marks. Each is one [`Letter`], by its index here.
    pub fn rust_types(&self) -> &[RustType] {
        &self.rust_types
    }

    /// The ranges of letters of a metanotion that is a class, in order. Any other has none.
    pub fn letters(&self, meta: MetaId) -> Vec<(Letter, Letter)> {
        let class = self.grammar.metanotions[meta].class.as_ref();
        class.map_or_else(Vec::new, |class| metanotions::letters(class, &self.rust_types))
    }

    pub(crate) fn language(&self, meta: MetaId) -> LanguageId {
        self.metanotions[meta].language
    }

    /// The metanotion's values if it [is regular](Self::is_regular), and otherwise a superset of them.
    pub fn automaton(&self, meta: MetaId) -> Rc<Automaton> {
        self.languages.get(self.language(meta))
    }

    pub fn is_regular(&self, meta: MetaId) -> bool {
        self.metanotions[meta].regular
    }

    pub fn is_finite(&self, meta: MetaId) -> bool {
        self.metanotions[meta].finite
    }

    /// The distinct values in written order, if there are at most [`MOST_VALUES`].
    pub fn values(&self, meta: MetaId) -> Option<Rc<[Vec<char>]>> {
        self.metanotions[meta].values.clone()
    }

    /// Every string of the marks that occur in the grammar.
    pub(crate) fn any_notion(&self) -> LanguageId {
        *self.any_notion.get_or_init(|| {
            let grammar = self.grammar;
            let notions = grammar.metanotions.values().flat_map(|metanotion| &metanotion.alternatives);
            let notions = notions.chain(grammar.rules.values().map(|rule| &rule.head));
            let notions = notions.chain(grammar.calls.values().map(|call| &call.notion));
            let items: BTreeSet<Item> = notions.flat_map(|notion| &notion.items).copied().collect();
            let mut nfa = Nfa::default();
            let start = nfa.state();
            for item in items {
                if let Item::Mark(mark) = item {
                    nfa.mark(start, mark);
                }
            }
            for meta in grammar.metanotions.ids() {
                nfa.letters(start, &self.letters(meta));
            }
            self.languages.add(nfa.roughly())
        })
    }

    pub(crate) fn pieces(&self, items: &[Item]) -> Vec<Piece> {
        let piece = |item: &Item| match *item {
            Item::Mark(mark) => Piece::Mark(mark),
            Item::Var(var) => Piece::Any(self.language(self.grammar.meta_of(var))),
        };
        items.iter().map(piece).collect()
    }

    fn outline(&self, items: &[Item]) -> Outline {
        Outline::new(&self.languages, self.pieces(items))
    }

    /// Whether two hypernotions may spell one notion. A no is certain.
    pub fn overlap(&self, one: &[Item], other: &[Item]) -> bool {
        self.outline(one).overlaps(&self.outline(other), &self.languages)
    }

    /// The rules whose heads the member may match, in written order.
    pub fn heads(&self, call: CallId) -> Rc<[RuleId]> {
        let find = || {
            let pieces = self.pieces(&self.grammar.calls[call].notion.items);
            let mut cache = self.heads_by_pieces.borrow_mut();
            let heads = cache.entry(pieces).or_insert_with_key(|pieces| {
                let member = Outline::new(&self.languages, pieces.clone());
                let heads = self.outlines.iter().filter(|(_, head)| member.overlaps(head, &self.languages));
                heads.map(|(rule, _)| rule).collect()
            });
            heads.clone()
        };
        self.heads[call].get_or_init(find).clone()
    }

    /// The ways in which a member lines up against a head when the variables in `known` have values.
    pub fn line_ups(&self, call: CallId, rule: RuleId, known: &VarSet) -> Rc<[LineUp]> {
        let (member, head) = (&self.grammar.calls[call].notion, &self.grammar.rules[rule].head);
        let unknown = member.items.iter().map(|item| matches!(item, Item::Var(var) if !known.contains(var)));
        let spelling = (self.pieces(&member.items), member.starts_word.clone(), unknown.collect());
        let mut cache = self.line_ups.borrow_mut();
        let ways = cache.entry((spelling, rule)).or_insert_with_key(|((pieces, starts_word, unknown), _)| {
            let member = Side { pieces, starts_word };
            let head = Side { pieces: &self.outlines[rule].pieces, starts_word: &head.starts_word };
            Liner { languages: &self.languages, member, head, unknown }.line_ups().into()
        });
        ways.clone()
    }

    /// Whether some notion of the member may be a symbol that stands for its own marks.
    pub fn may_be_terminal(&self, call: CallId) -> bool {
        *self.terminal[call].get_or_init(|| self.find_whether_terminal(call))
    }

    fn reach(&self) -> &Reach {
        self.reach.get_or_init(|| self.find_reach())
    }

    /// Terminals in `not` and `error` do not count.
    pub fn reaches_terminal(&self, call: CallId) -> bool {
        self.reach().terminal[call.index()]
    }

    pub fn rule_reaches_terminal(&self, rule: RuleId) -> bool {
        self.reach().terminal[self.grammar.calls.len() + rule.index()]
    }

    /// Whether the member looks at the text when it is read, if only inside `not`.
    pub fn looks_at_text(&self, call: CallId) -> bool {
        self.reach().text[call.index()]
    }

    pub fn commits(&self, rule: RuleId, reading: bool) -> bool {
        match self.grammar.rules[rule].commit {
            Commit::No => false,
            Commit::Rule => true,
            Commit::File => {
                !(self.grammar.rules[rule].is_fact() || reading && self.rule_reaches_terminal(rule))
            }
        }
    }

    /// The unknowns of a `not` that also occur outside it, and so are tried value by value first.
    pub fn shared_unknowns(&self, owner: Owner, not: &Member, known: &VarSet) -> Vec<VarId> {
        let mut outside: Vec<VarId> = match owner {
            Owner::Alternative(rule, _) => self.grammar.rules[rule].head.variables().collect(),
            Owner::Entry(entry) => match &self.grammar.entries[entry].result {
                Outcome::Notions(results) => results.clone(),
                Outcome::Text => Vec::new(),
            },
        };
        self.gather(self.grammar.members_of(owner), Some(not), &mut outside);
        let mut inside = Vec::new();
        self.gather(std::slice::from_ref(not), None, &mut inside);
        let mut seen = known.clone();
        inside.retain(|var| outside.contains(var) && seen.insert(*var));
        inside
    }

    fn gather(&self, members: &[Member], except: Option<&Member>, found: &mut Vec<VarId>) {
        for member in members.iter().filter(|&member| !except.is_some_and(|it| std::ptr::eq(it, member))) {
            match member {
                Member::Call(call) => found.extend(self.grammar.calls[*call].notion.variables()),
                Member::Not(inner, _) => self.gather(inner, except, found),
                Member::Error { members, at, .. } => {
                    found.extend(at);
                    self.gather(members, except, found);
                }
                Member::Rust(call) => {
                    let call = &self.grammar.rust_calls[*call];
                    found.extend(call.arguments.iter().chain(&call.results));
                }
                Member::Read { member, .. } => self.gather(std::slice::from_ref(member), except, found),
                Member::Terminal(..) | Member::Commit(_) => {}
            }
        }
    }
}
