//! A user's values as marks: in trees, lists, text and `Notion`s, and each dropped once.

use std::cell::Cell;
use std::fmt;
use std::hash::Hash;
use std::panic::catch_unwind;

use wgram::ErrorKind;

wgram::wgrammar! {
    mod tokens {
        #![allow(free_metanotions)]
        N      :: EMPTY; N i.
        TOKEN  :: rust [super::Token].
        FLAG   :: rust [bool].
        REAL   :: rust [f64].
        ITEM   :: nil; TOKEN; FLAG; REAL; count N; (ITEMS).
        ITEMS  :: EMPTY; ITEMS ITEM.
        MARK   :: a; ...; z; (; ); TOKEN; FLAG; REAL.
        ANY    :: EMPTY; ANY MARK.

        N makes TOKEN: rust [super::Token::new(N) -> TOKEN].

        pub fn list(N) -> ITEMS: N lists ITEMS.
        EMPTY lists EMPTY: .
        N i lists ITEMS TOKEN: N lists ITEMS, N makes TOKEN.

        pub fn churn(N) -> N1: N churns N1.
        EMPTY churns N: rust [super::alive() -> N].
        N i churns N1: N makes TOKEN, TOKEN checked, N churns N1.
        TOKEN checked: rust [super::Token::still_counts(TOKEN)].

        pub fn retry(N) -> TOKEN: N splits N1, N1 makes TOKEN.
        N1 N2 splits N1: .

        pub fn explode(N): N lists ITEMS TOKEN, rust [super::Token::explode(TOKEN)], ITEMS TOKEN kept.
        ITEMS kept: .

        #[typed]
        pub fn same(ITEMS) -> ITEMS: .
        pub fn notion(ITEMS) -> ITEMS: .
        #[typed]
        pub fn as_text(ITEMS) -> ANY: <ITEMS> is <ANY>.
        <ANY> is <ANY>: .

        pub fn twice(ITEMS) -> ITEM: <ITEMS> repeats <ITEM>.
        <ANY1 TOKEN ANY2 TOKEN ANY3> repeats <TOKEN>: .
        <ANY1 REAL REAL ANY2> repeats <REAL>: .
        pub fn show(ITEMS) -> String: show ITEMS.
        show TOKEN FLAG: TOKEN symbol, "/", FLAG symbol.
    }

    mod others {
        TOKEN :: rust [super::Token].
        TOKENS :: EMPTY; TOKENS TOKEN.
        pub fn last(TOKENS) -> TOKEN: TOKENS ends TOKEN.
        TOKENS TOKEN ends TOKEN: .
    }
}

use tokens::Item;

thread_local! {
    static ALIVE: Cell<i64> = const { Cell::new(0) };
}

/// Counts how many of it there are.
struct Token(u64);

impl Token {
    fn new(number: u64) -> Token {
        ALIVE.set(ALIVE.get() + 1);
        Token(number)
    }

    fn still_counts(self) -> bool {
        ALIVE.get() > 0
    }

    fn explode(self) {
        std::panic::resume_unwind(Box::new(self.0));
    }
}

impl Clone for Token {
    fn clone(&self) -> Token {
        Token::new(self.0)
    }
}

impl Drop for Token {
    fn drop(&mut self) {
        ALIVE.set(ALIVE.get() - 1);
    }
}

impl wgram::Mark for Token {
    fn identity(&self) -> impl Eq + Hash {
        self.0
    }
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

fn alive() -> u64 {
    ALIVE.get().try_into().unwrap()
}

fn token(number: u64) -> Item {
    Item::Token(Token::new(number))
}

/// The items as a `Notion`, which only a run can make.
fn notion(items: Vec<Item>) -> wgram::Notion {
    tokens::as_text(&items).first().unwrap()
}

#[test]
fn a_result_keeps_its_marks_and_the_run_drops_the_rest() {
    let list = tokens::list(3).first().unwrap();
    assert_eq!((list.to_string(), list.count(), alive()), ("#0 #1 #2".to_owned(), None, 3));
    drop(list);
    assert_eq!(alive(), 0);
}

#[test]
fn garbage_is_dropped_while_the_run_goes_on() {
    let rounds = 400_000;
    let at_the_end = tokens::churn(rounds).first().unwrap().count().unwrap();
    assert!(at_the_end < rounds / 2, "{at_the_end}");
    assert_eq!(alive(), 0);
}

#[test]
fn a_search_that_is_given_up_drops_its_marks() {
    let shown: Vec<String> = tokens::retry(9).all().take(3).map(|it| it.unwrap().to_string()).collect();
    assert_eq!((shown.join(" "), alive()), ("#0 #1 #2".to_owned(), 0));
    assert!(tokens::churn(100_000).max_steps(1000).first().unwrap_err().is_limit());
    assert_eq!(alive(), 0);
}

#[test]
fn a_panic_unwinds_through_the_run() {
    let run = tokens::explode(5000);
    let panic = catch_unwind(|| run.first()).unwrap_err();
    assert_eq!((panic.downcast_ref::<u64>(), alive()), (Some(&4999), 0));
    assert_eq!(tokens::list(1).first().unwrap().to_string(), "#0");
}

#[test]
fn marks_of_every_kind_share_a_tree() {
    let odd_reals = [0.0, -0.0, 1.5, f64::MAX, f64::MIN_POSITIVE, f64::NAN, f64::INFINITY].map(Item::Real);
    let others = vec![
        Item::Nil,
        token(7),
        Item::Flag(true),
        Item::Count(u64::MAX),
        Item::Items(vec![token(8)].into()),
    ];
    let items = [others, odd_reals.to_vec()].concat();
    assert_eq!(tokens::same(&items).first().unwrap(), items);
    let through_text = tokens::notion(&notion(items.clone())).first().unwrap();
    assert_eq!(through_text, notion(items));
}

#[test]
fn text_tells_marks_apart_by_their_values() {
    let twice = |items| tokens::twice(&notion(items)).first().map(|item| item.to_string()).ok();
    assert_eq!(twice(vec![token(1), token(2), Item::Nil, token(2)]).as_deref(), Some("#2"));
    assert_eq!(twice(vec![Item::Real(0.0), Item::Real(2.5), Item::Real(2.5)]).as_deref(), Some("2.5"));
    assert_eq!(twice(vec![token(1), token(2), Item::Real(0.0), Item::Real(-0.0)]), None);
    assert_ne!(notion(vec![token(1)]), notion(vec![token(2)]));
}

#[test]
fn symbols_and_messages_show_a_mark() {
    assert_eq!(tokens::show(&notion(vec![token(4), Item::Flag(false)])).first().unwrap(), "#4/false");
    let error = tokens::show(&notion(vec![Item::Real(0.5), token(4)])).first().unwrap_err();
    assert_eq!(error.notion(), Some("show 0.5 #4"));
}

#[test]
fn a_notion_takes_its_marks_to_another_grammar_that_has_their_type() {
    assert_eq!(others::last(&tokens::list(3).first().unwrap()).first().unwrap().to_string(), "#2");
    let error = others::last(&notion(vec![token(1), Item::Flag(true)])).first().unwrap_err();
    assert_eq!((error.kind(), error.column()), (ErrorKind::Argument, Some(3)));
}
