//! Renaming a metanotion.

use serde_json::json;

use crate::client::{Client, slice, with};

/// The new texts, in the order of their files' names.
fn renamed(client: &mut Client, around: &str, name: &str) -> Vec<String> {
    let edit = client.ask("textDocument/rename", with(client.at("main.wg", around), "newName", json!(name)));
    client.applied(&edit).into_iter().map(|(_, text)| text).collect()
}

fn refusal(client: &mut Client, around: &str, name: &str) -> String {
    let error =
        client.refusal("textDocument/rename", with(client.at("main.wg", around), "newName", json!(name)));
    assert_eq!(error["code"], -32803);
    error["message"].as_str().unwrap().to_owned()
}

#[test]
fn numbered_names_follow_and_nothing_else_does() {
    let text = "N :: EMPTY; N i. N2 :: a; b. TAG :: t; u.\nN1i 'N' NTAG N₃: \"N\", N2, rust [N::f(N1)]. // N\nN broken [.";
    let mut client = Client::editing(text, &[]);
    let range = client.ask("textDocument/prepareRename", client.at("main.wg", "N1|i"));
    assert_eq!(slice(text, &range), "N");
    assert_eq!(
        renamed(&mut client, "|N1i", "SUM"),
        [
            "SUM :: EMPTY; SUM i. N2 :: a; b. TAG :: t; u.\nSUM1i 'N' SUMTAG SUM₃: \"N\", N2, rust [N::f(SUM1)]. // N\nSUM broken [."
        ]
    );
    assert_eq!(renamed(&mut client, "|N2 ::", "AB"), [text.replace("N2", "AB")]);
}

#[test]
fn every_grammar_that_shares_a_file_follows() {
    let files = [
        ("other.wg", "use \"shared.wg\". N :: a; b."),
        ("shared.wg", "N is N1: ."),
        ("stranger.wg", "N :: c."),
    ];
    let mut client = Client::editing("use \"shared.wg\". N :: i; ii.", &files);
    assert_eq!(
        renamed(&mut client, "|N ::", "M"),
        ["use \"shared.wg\". M :: i; ii.", "use \"shared.wg\". M :: a; b.", "M is M1: ."]
    );
}

#[test]
fn a_module_keeps_its_own_names() {
    let text = "use std::map [MAP = TABLE, KEY = N, ITEM = N].\nN :: EMPTY; N i.\npub fn f() -> TABLE1: empty TABLE1.";
    let mut client = Client::editing(text, &[]);
    assert_eq!(renamed(&mut client, "empty |TABLE", "INDEX"), [text.replace("TABLE", "INDEX")]);
    assert_eq!(
        renamed(&mut client, "|N ::", "M"),
        [text.replace("= N", "= M").replace("N ::", "M ::").replace("N i", "M i")]
    );

    let user = "use \"main.wg\" [ITEM = X]. X is fine: .";
    let mut client = Client::editing("ITEM :: a; b.", &[("user.wg", user)]);
    assert_eq!(
        renamed(&mut client, "|ITEM", "PART"),
        ["PART :: a; b.".to_owned(), user.replace("ITEM", "PART")]
    );
}

#[test]
fn a_change_of_meaning_is_refused() {
    let mut client =
        Client::editing("use std::real. A :: a; x. B :: b; x. C :: c; x.\nAB C1 EMPTY REAL words: .", &[]);
    assert!(refusal(&mut client, "|C ::", "B").contains("already has a metanotion `B`"));
    assert!(refusal(&mut client, "|C ::", "AB").contains("would change what other names mean"));
    assert!(refusal(&mut client, "|C ::", "D1").contains("the digits"));
    assert!(refusal(&mut client, "|C ::", "Small").contains("capitals"));
    assert!(refusal(&mut client, "|EMPTY", "D").contains("predefined"));
    assert!(refusal(&mut client, "|REAL", "D").contains("the library's"));
    assert!(refusal(&mut client, "wo|rds", "D").contains("only a metanotion"));
}
