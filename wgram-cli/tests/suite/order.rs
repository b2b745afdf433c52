//! What `explain`, `trace` and `tree` show of a grammar that does not go from left to right.

use crate::folder::Folder;

const GRAMMAR: &str = r#"
    #![allow(free_metanotions)]
    N :: EMPTY; N i.
    pub fn check(text): scale <- text.
    scale: where N1 under N2, N1 dots, "|", N2 dots.
    pub fn ahead(text): limited <- text.
    limited: dots below N, "|", N dots.
    dots below N: N1 dots, where N1 under N.
    where N1 under N1 N2 i: .
    dots: .
    N i dots: ".", N dots.
"#;

fn lines(name: &str, command: &str) -> Vec<String> {
    let out = Folder::new(name).with("g.wg", GRAMMAR).succeeds(command);
    out.lines().map(|line| line.trim().to_owned()).collect()
}

#[test]
fn explain_shows_the_order_that_was_chosen() {
    let lines = lines("order-explain", "explain g.wg");
    let scale = ["g.wg:5:5: scale", "goes in this order:", "N1 dots", "\"|\"", "N2 dots"];
    assert_eq!(lines[..5], scale);
    assert_eq!(lines[5], "where N1 under N2  (has waited)");
    assert!(lines.iter().any(|line| line == "(looks ahead for N)"), "{lines:#?}");
    assert!(!lines.concat().contains('…'), "{lines:#?}");
}

#[test]
fn a_tree_has_its_members_in_their_written_places() {
    let scale = ["fn check", "└ scale", "├ where i under ii", "├ i dots", "├ \"|\"", "└ ii dots"];
    let shown =
        |command| Vec::from_iter(lines("order-tree", command).into_iter().filter(|it| !it.ends_with('…')));
    assert_eq!(shown("tree --depth 2 g.wg check .|.."), scale);
    let limited = ["fn ahead", "└ limited", "├ dots below i", "├ \"|\"", "└ i dots"];
    assert_eq!(shown("tree --depth 2 g.wg ahead |."), limited);
}

#[test]
fn a_trace_says_where_a_member_waits_and_leaves_out_the_skim() {
    let waiting = lines("order-trace", "trace g.wg check |.");
    assert!(waiting[1].contains("waits: where N1 under N2"), "{waiting:#?}");
    let ahead = lines("order-trace", "trace g.wg ahead |.");
    assert!(ahead[1].contains("looks ahead: N = ") && !ahead.concat().contains('…'), "{ahead:#?}");
}

#[test]
fn a_gap_is_shown_as_dots_and_not_as_a_mark() {
    for metarule in ["", "ANY :: '\\u{1}'; ...; '\\u{10ffff}'."] {
        let folder = Folder::new("order-gap").with("g.wg", &format!("{GRAMMAR}{metarule}"));
        let printed = folder.succeeds("expand --ir g.wg");
        assert!(printed.contains(" …") && !printed.contains("'…'") && !printed.contains("ffff"), "{printed}");
    }
}
