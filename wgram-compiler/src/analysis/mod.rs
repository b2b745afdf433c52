//! What follows from a grammar's text: each metanotion's language, and how members meet heads.
//!
//! These are parts of the language's definition, so the checks, the planner and the reference interpreter
//! all ask here. Answers are worked out when first asked for.

mod approximation;
mod automaton;
mod beginnings;
mod bindings;
mod brackets;
mod classes;
mod facing;
mod languages;
mod letter;
mod line_up;
mod metanotions;
mod minimise;
mod nfa;
mod numbering;
mod outline;
mod pairings;
mod shortest;
mod subsets;
mod terminals;

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeSet;
use std::rc::Rc;

use approximation::Approximation;
pub use automaton::{Automaton, Edge, State, Tally, Transition};
pub(crate) use bindings::{Binding, divisions};
use facing::Facing;
pub use languages::LanguageId;
pub(crate) use languages::{Languages, Piece};
pub use letter::Letter;
use line_up::Liner;
pub use line_up::{LineUp, Stretch};
use metanotions::Described;
pub use metanotions::MOST_VALUES;
pub(crate) use nfa::Nfa;
use outline::Outline;
pub(crate) use pairings::{Pairings, Ways};
use shortest::Shortest;
use terminals::Reach;
pub use terminals::SYMBOL;

use crate::grammar::{
    CallId, Commit, Grammar, Item, Member, MetaId, Outcome, Owner, RuleId, RustType, VarId, VarSet,
};
use crate::hash::Map;
use crate::index::{Id, Table};

/// Members that are spelt alike line up alike: their pieces, and which of those are unknown.
type Spelling = (Vec<Piece>, Vec<bool>);
type Cache<K, V> = RefCell<Map<K, Rc<[V]>>>;

pub struct Analysis<'g> {
    pub grammar: &'g Grammar,
    pub(crate) languages: Rc<Languages>,
    rust_types: Vec<RustType>,
    metanotions: Rc<Table<MetaId, Described>>,
    outlines: Table<RuleId, Outline>,
    heads: Table<CallId, OnceCell<Rc<[RuleId]>>>,
    heads_by_pieces: Cache<Vec<Piece>, RuleId>,
    line_ups: Cache<(Spelling, RuleId), LineUp>,
    terminal: Table<CallId, OnceCell<bool>>,
    shortest: OnceCell<Table<MetaId, Shortest>>,
    reach: OnceCell<Reach>,
    any_notion: OnceCell<LanguageId>,
}

impl<'g> Analysis<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let languages = Languages::default();
        let rust_types = classes::rust_types(grammar);
        let metanotions = metanotions::describe(grammar, &rust_types, &languages);
        Self::with_metanotions(grammar, Rc::new(languages), rust_types, Rc::new(metanotions))
    }

    /// The analysis of another grammar that has the same metanotions, which shares their automata.
    pub fn of_rewritten<'h>(&self, grammar: &'h Grammar) -> Analysis<'h> {
        assert_eq!(grammar.metanotions.len(), self.metanotions.len());
        Analysis::with_metanotions(
            grammar,
            self.languages.clone(),
            self.rust_types.clone(),
            self.metanotions.clone(),
        )
    }

    fn with_metanotions(
        grammar: &'g Grammar,
        languages: Rc<Languages>,
        rust_types: Vec<RustType>,
        metanotions: Rc<Table<MetaId, Described>>,
    ) -> Self {
        let mut analysis = Analysis {
            grammar,
            languages,
            rust_types,
            metanotions,
            outlines: Table::default(),
            heads: grammar.calls.ids().map(|_| OnceCell::new()).collect(),
            heads_by_pieces: Cache::default(),
            line_ups: Cache::default(),
            terminal: grammar.calls.ids().map(|_| OnceCell::new()).collect(),
            shortest: OnceCell::new(),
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
        class.map_or_else(Vec::new, |class| classes::letters(class, &self.rust_types))
    }

    pub(crate) fn language(&self, meta: MetaId) -> LanguageId {
        self.metanotions[meta].approximation.sharp
    }

    /// The metanotion's values if it [is regular](Self::is_regular), and otherwise a superset of them.
    pub fn automaton(&self, meta: MetaId) -> Rc<Automaton> {
        self.languages.get(self.language(meta))
    }

    pub fn is_regular(&self, meta: MetaId) -> bool {
        self.metanotions[meta].approximation.regular
    }

    pub fn is_finite(&self, meta: MetaId) -> bool {
        self.metanotions[meta].finite
    }

    pub fn is_nullable(&self, meta: MetaId) -> bool {
        self.automaton(meta).is_nullable()
    }

    /// Whether any string of some marks can stand in a value, as it can in `NOTION :: ALPHA; NOTION ALPHA`.
    pub(crate) fn holds_any_word(&self, meta: MetaId) -> bool {
        self.metanotions[meta].holds_any_word
    }

    pub(crate) fn shortest(&self, meta: MetaId) -> Shortest {
        self.shortest.get_or_init(|| shortest::shortest_values(self.grammar))[meta]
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
        self.pieces_by(items, |it| it.sharp)
    }

    /// Pieces that may rule out more matches than lining up does, and so are only for warnings.
    pub(crate) fn sharpest_pieces(&self, items: &[Item]) -> Vec<Piece> {
        self.pieces_by(items, |it| it.sharpest)
    }

    fn pieces_by(&self, items: &[Item], language: impl Fn(&Approximation) -> LanguageId) -> Vec<Piece> {
        let piece = |item: &Item| match *item {
            Item::Mark(mark) => Piece::Mark(mark),
            Item::Var(var) => {
                Piece::Any(language(&self.metanotions[self.grammar.meta_of(var)].approximation))
            }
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

    /// The rules whose heads the member may match, in written order, or else its route.
    pub fn heads(&self, call: CallId) -> Rc<[RuleId]> {
        let member = &self.grammar.calls[call];
        let find = || match &member.route {
            Some(route) => route[..].into(),
            None => self.heads_of(self.pieces(&member.notion.items)),
        };
        self.heads[call].get_or_init(find).clone()
    }

    /// The rules whose heads may match a notion that the pieces spell, in written order.
    pub(crate) fn heads_of(&self, pieces: Vec<Piece>) -> Rc<[RuleId]> {
        let mut cache = self.heads_by_pieces.borrow_mut();
        let heads = cache.entry(pieces).or_insert_with_key(|pieces| {
            let member = Outline::new(&self.languages, pieces.clone());
            let heads = self.outlines.iter().filter(|(_, head)| member.overlaps(head, &self.languages));
            heads.map(|(rule, _)| rule).collect()
        });
        heads.clone()
    }

    /// Whether the pieces may spell a notion that ends in `symbol`.
    pub(crate) fn may_be_symbol(&self, pieces: &[Piece]) -> bool {
        let mut any_symbol = vec![Piece::Any(self.any_notion())];
        any_symbol.extend(SYMBOL.chars().map(Piece::Mark));
        self.languages.stretches(pieces, &any_symbol).is_some()
    }

    /// Whether the member is no terminal and has no head, even by the copying approximation.
    pub(crate) fn is_blind_alley(&self, call: CallId) -> bool {
        if !self.heads(call).is_empty() || self.may_be_terminal(call) {
            return false;
        }
        if self.metanotions.values().all(|it| it.approximation.rough == it.approximation.sharp) {
            return true;
        }
        let outline = |items| Outline::new(&self.languages, self.pieces_by(items, |it| it.rough));
        let member = outline(&self.grammar.calls[call].notion.items);
        let may_be_terminal = self.grammar.calls[call].symbolic && self.may_be_symbol(&member.pieces);
        let mut heads = self.grammar.rules.values().map(|rule| outline(&rule.head.items));
        !may_be_terminal && !heads.any(|head| member.overlaps(&head, &self.languages))
    }

    /// The ways in which a member lines up against a head when the variables in `known` have values.
    pub fn line_ups(&self, call: CallId, rule: RuleId, known: &VarSet) -> Rc<[LineUp]> {
        let member = &self.grammar.calls[call].notion;
        let unknown = member.items.iter().map(|item| matches!(item, Item::Var(var) if !known.contains(var)));
        let spelling = (self.pieces(&member.items), unknown.collect());
        let mut cache = self.line_ups.borrow_mut();
        let ways = cache.entry((spelling, rule)).or_insert_with_key(|((member, unknown), _)| {
            let head = &self.outlines[rule].pieces;
            Liner { languages: &self.languages, member, head, unknown }.line_ups().into()
        });
        ways.clone()
    }

    /// What the line-ups pair, if they may give up a match. That they give up none is certain.
    pub(crate) fn lossy_pairings(&self, call: CallId, rule: RuleId, known: &VarSet) -> Option<Pairings> {
        let line_ups = self.line_ups(call, rule, known);
        let member = &self.grammar.calls[call].notion.items;
        let forced = self.languages.stretches(&self.pieces(member), &self.outlines[rule].pieces)?;
        let cuts = line_ups.first()?.stretches.iter().map(|it| (it.member.clone(), it.head.clone()));
        if cuts.eq(forced.iter().cloned()) {
            return None;
        }
        let head = self.sharpest_pieces(&self.grammar.rules[rule].head.items);
        let facing = Facing::new(&self.languages, &self.sharpest_pieces(member), &head)?;
        Some(Pairings::new(&line_ups)).filter(|pairings| pairings.may_lose(&facing))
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
