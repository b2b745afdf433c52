//! Arguments, results and `Notion`.

use std::collections::HashSet;

use wgram::{Error, Notion};

wgram::wgrammar! {
    mod things {
        #![allow(free_metanotions, ambiguous_metanotions)]

        N     :: EMPTY; N i.
        CASE  :: 'A'; ...; 'C'; '-'; ' '.
        TREE  :: leaf N; node TREE and TREE end; odd CASE.
        WORD  :: no table; not able; notable too.

        pub fn same(TREE) -> TREE: .
        pub fn word(WORD) -> WORD: .
        pub fn double(N) -> N1: N N is N1.
        pub fn split(N) -> (N1, N2): N is N1 N2.
        pub fn even(N): N is N1 N1.
        pub fn naturals() -> N: from EMPTY comes N.
        pub fn bars(N) -> String: N bars.

        N is N: .
        from N comes N: .
        from N comes N1: from N i comes N1.
        bars: .
        N i bars: "|", N bars.
    }
}

#[test]
fn a_tally_is_given_as_marks_a_number_or_a_notion() {
    let four = things::double("i i").first().unwrap();
    assert_eq!(four.count(), Some(4));
    assert_eq!(things::double(2).first().unwrap(), four);
    assert_eq!(things::double(&four).first().unwrap().count(), Some(8));
    assert_eq!(things::bars(&"ii-i".to_owned()).first().unwrap(), "|||");
}

#[test]
fn a_notion_is_shown_in_words_that_an_entry_takes_back() {
    let tree = things::same("nodeleafiiandnode odd B and odd '-' endend").first().unwrap();
    assert_eq!(tree.to_string(), "node leaf ii and node odd 'B' and odd '-' end end");
    assert_eq!(things::same(&tree.to_string()).first().unwrap(), tree);
    assert_eq!(things::same(&tree).first().unwrap(), tree);
    assert_eq!(tree.count(), None);
    assert_eq!(things::same("odd ' '").first().unwrap().to_string(), "odd ' '");
}

#[test]
fn a_tally_too_long_to_spell_is_shown_as_a_count() {
    let large = things::double(1 << 62).first().unwrap();
    assert_eq!((large.count(), &*large.to_string()), (Some(1 << 63), "i^9223372036854775808"));
    let tree = things::same(&format!("node leaf {large} and leaf end")).first().unwrap();
    assert_eq!(tree.to_string(), "node leaf i^9223372036854775808 and leaf end");
}

#[test]
fn notions_are_equal_if_their_marks_are() {
    let words = ["no table", "not able", "notable too"].map(|word| things::word(word).first().unwrap());
    assert_eq!(words.into_iter().collect::<HashSet<Notion>>().len(), 2);
}

#[test]
fn all_is_lazy() {
    let counts = things::naturals().all().take(3).map(|notion| notion.unwrap().count());
    assert_eq!(counts.collect::<Vec<_>>(), [Some(0), Some(1), Some(2)]);
    let (first, second) = things::split(u64::MAX).all().nth(2).unwrap().unwrap();
    assert_eq!((first.count(), second.count()), (Some(2), Some(u64::MAX - 2)));
}

#[test]
fn all_ends_after_an_error() {
    assert_eq!(things::even(3).all().map(|result| result.is_ok()).collect::<Vec<_>>(), [false]);
    let results: Vec<_> = things::naturals().max_steps(100).all().collect();
    let (last, found) = results.split_last().unwrap();
    assert!(last.as_ref().is_err_and(Error::is_limit));
    assert!(found.len() > 10 && found.iter().all(Result::is_ok));
}

#[test]
fn results_and_runs_can_go_to_other_threads() {
    fn shared<T: Send + Sync>(_: &T) {}
    let (run, rest) = (things::double(1), things::naturals().all());
    shared(&things::even(1).first().unwrap_err());
    let two = std::thread::spawn(move || (run.first().unwrap(), rest.take(2).count())).join().unwrap();
    shared(&two);
    assert_eq!((two.0.count(), two.1), (Some(2), 2));
}
