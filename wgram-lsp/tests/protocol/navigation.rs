//! Definitions, references and hover.

use serde_json::json;

use crate::client::{Client, with};

const MAIN: &str = r#"use "more.wg".
/// A number.
N :: EMPTY; N i.
pub fn f(N) -> String: N stars, ii stars.
/// None at all.
stars: .
N1 i stars: "*", N1 stars.
"#;
const MORE: (&str, &str) = ("more.wg", "ii stars: \":\".\nmoons: N stars.");

fn definitions(client: &mut Client, around: &str) -> Vec<String> {
    let found = client.ask("textDocument/definition", client.at("main.wg", around));
    client.show(&found)
}

fn references(client: &mut Client, around: &str, with_declaration: bool) -> Vec<String> {
    let context = json!({ "includeDeclaration": with_declaration });
    let found = client.ask("textDocument/references", with(client.at("main.wg", around), "context", context));
    client.show(&found)
}

fn hover(client: &mut Client, around: &str) -> String {
    let found = client.ask("textDocument/hover", client.at("main.wg", around));
    found["contents"]["value"].as_str().unwrap().to_owned()
}

#[test]
fn a_member_leads_to_every_head_that_it_can_match() {
    let mut client = Client::editing(MAIN, &[MORE]);
    assert_eq!(
        definitions(&mut client, "N st|ars,"),
        ["more.wg:1: ii stars", "main.wg:6: stars", "main.wg:7: N1 i stars"]
    );
    assert_eq!(definitions(&mut client, "ii stars|."), ["more.wg:1: ii stars", "main.wg:7: N1 i stars"]);
    assert_eq!(definitions(&mut client, "|N1 stars"), ["main.wg:3: N"]);
    assert_eq!(definitions(&mut client, "mo|re.wg"), ["more.wg:1: "]);
    assert_eq!(definitions(&mut client, "|EMPTY"), [] as [&str; 0]);
    assert_eq!(definitions(&mut client, "A nu|mber"), [] as [&str; 0]);
}

#[test]
fn references_go_the_other_way() {
    let mut client = Client::editing(MAIN, &[MORE]);
    assert_eq!(
        references(&mut client, "\nst|ars: .", false),
        ["main.wg:4: N stars", "main.wg:7: N1 stars", "more.wg:2: N stars"]
    );
    assert_eq!(references(&mut client, "\nst|ars: .", true).len(), 4);
    assert_eq!(
        references(&mut client, "|N ::", false),
        ["main.wg:3: N", "main.wg:4: N", "main.wg:4: N", "main.wg:7: N1", "main.wg:7: N1", "more.wg:2: N"]
    );
}

#[test]
fn the_library_is_opened_as_files() {
    let text =
        "use std::map [MAP = TABLE, KEY = N, ITEM = N].\nN :: EMPTY; N i.\npub fn f() -> TABLE: empty TABLE.";
    let mut client = Client::editing(text, &[]);
    assert!(definitions(&mut client, "empty T|ABLE")[0].ends_with(": MAP"));
    let found = client.ask("textDocument/definition", client.at("main.wg", "em|pty"));
    let shown = client.show(&found);
    assert!(shown[0].starts_with("map.wg:") && shown[0].ends_with(": empty MAP"), "{shown:?}");

    // Alone, the module would be full of faults.
    let uri = found[0]["uri"].clone();
    let document = json!({ "uri": uri, "languageId": "wgram", "version": 1, "text": client.file(uri.as_str().unwrap()).1 });
    client.notify("textDocument/didOpen", json!({ "textDocument": document }));
    assert_eq!(
        client.wait_for(|message| message["params"]["uri"] == uri)["params"]["diagnostics"],
        json!([])
    );
    let place = json!({ "textDocument": { "uri": uri }, "position": found[0]["range"]["start"] });
    let askers =
        client.ask("textDocument/references", with(place, "context", json!({ "includeDeclaration": false })));
    assert_eq!(client.show(&askers), ["main.wg:3: empty TABLE"]);
}

#[test]
fn hover_shows_a_metarule_and_explains_a_member() {
    let mut client = Client::editing(MAIN, &[("more.wg", "")]);
    assert_eq!(hover(&mut client, "|N1 stars"), "```wgram\nN :: EMPTY; N i.\n```\n\nA number.");
    assert_eq!(hover(&mut client, "\nst|ars: ."), "None at all.\n\n2 members can match this head.");
    let member = hover(&mut client, "N1 st|ars");
    assert!(
        member.starts_with("```wgram\nstars: // line 6\nN1 i stars: // line 7\n```\n\nnot reading"),
        "{member}"
    );
    assert!(member.ends_with("not reading; known: `N1`\n- as a tree\n- leaves no choice"), "{member}");

    let (mut client, _) = Client::start(&[("more.wg", "")], json!({}));
    client.open("main.wg", MAIN);
    assert_eq!(hover(&mut client, "|N1 stars"), "N :: EMPTY; N i.\n\nA number.");
}

#[test]
fn all_of_it_goes_on_after_syntax_errors() {
    for damage in ["broken N2 [ ;; .", "use \"missing.wg\". N2 x: .", "N2 x: \"open.", "N2 x: . { open"] {
        let mut client = Client::editing(&format!("{MAIN}{damage}"), &[("more.wg", "")]);
        assert_eq!(definitions(&mut client, "ii st|ars"), ["main.wg:7: N1 i stars"], "{damage}");
        assert_eq!(definitions(&mut client, "|N2"), ["main.wg:3: N"], "{damage}");
        assert!(hover(&mut client, "ii st|ars").contains("N1 i stars: // line 7"), "{damage}");
    }
}
