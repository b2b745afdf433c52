//! Completion, the outline, semantic tokens and formatting.

use serde_json::{Value, json};

use crate::client::{Client, apply, each, modern, slice, with};

const GRAMMAR: &str = "N :: EMPTY; N i.\nsum of N and N1: .\nN stars: .\n";

/// The items at the end of a text.
fn completions(text: &str) -> (Client, Vec<Value>) {
    let mut client = Client::editing(text, &[]);
    let list = client.ask("textDocument/completion", client.at("main.wg", &format!("{text}|")));
    (client, list["items"].as_array().cloned().unwrap_or_default())
}

fn labels(text: &str) -> Vec<String> {
    each(&completions(text).1, "label").into_iter().map(str::to_owned).collect()
}

#[test]
fn a_member_is_completed_from_metanotions_words_and_heads() {
    let all = ["EMPTY", "N", "and", "of", "stars", "sum", "N stars", "sum of N and N1", "test"];
    let mut found = labels(&format!("{GRAMMAR}test: a, su"));
    found.retain(|label| label != "test");
    assert_eq!(found, all[..8]);
    assert_eq!(labels(&format!("{GRAMMAR}su")), all[..6], "a head is not completed to another");

    let text = format!("{GRAMMAR}x: not [sum o");
    let (_, items) = completions(&text);
    let head = items.last().unwrap();
    assert!(!each(&items, "label").contains(&"N stars"));
    assert_eq!(
        apply(&text, &json!([head["textEdit"]])),
        format!("{GRAMMAR}x: not [sum of ${{1:N}} and ${{2:N1}}")
    );
    assert_eq!(items[1]["detail"], "N :: EMPTY; N i.");
}

#[test]
fn completion_knows_where_it_is() {
    assert!(
        labels("use std::map [MAP = TABLE, KEY = N, ITEM = N]. N :: i; ii. x: ")
            .contains(&"empty TABLE".to_owned())
    );
    assert!(labels("use std::").contains(&"map".to_owned()));
    assert!(labels("#![allow(fr").contains(&"free_metanotions".to_owned()));
    for prose in ["// su", "x: \"su", "{ su"] {
        assert_eq!(labels(&format!("{GRAMMAR}{prose}")), [] as [&str; 0], "{prose}");
    }
}

#[test]
fn the_outline_has_each_rule_even_a_broken_one() {
    let text = "#![commit]\nG) N :: i.\nN  many {x}\n  stars: , ].\npub fn f(N): .\n#[test] fn t(): .";
    let mut client = Client::editing(text, &[]);
    let symbols = client.ask("textDocument/documentSymbol", client.document("main.wg"));
    assert_eq!(each(symbols.as_array().unwrap(), "name"), ["N", "N many stars", "f", "t"]);
    assert_eq!(slice(text, &symbols[0]["range"]), "G) N :: i.");
    assert_eq!(slice(text, &symbols[2]["selectionRange"]), "f");

    let (mut client, _) = Client::start(&[("main.wg", text)], json!({}));
    let flat = client.ask("textDocument/documentSymbol", client.document("main.wg"));
    assert_eq!(client.show(&json!([flat[2]["location"]])), ["main.wg:5: pub fn f(N): ."]);
}

#[test]
fn semantic_tokens_give_each_part_its_kind() {
    let text = "/* 𝄞\n\nb */ N1i stars: not [not N], !, rust [f(N)], \"é\".";
    let (mut client, capabilities) = Client::start(&[], modern());
    client.open("main.wg", text);
    let kinds = &capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
    let data = client.ask("textDocument/semanticTokens/full", client.document("main.wg"))["data"].clone();
    let mut line = 0;
    let mut column = 0;
    let mut tokens = Vec::new();
    for token in serde_json::from_value::<Vec<usize>>(data).unwrap().chunks(5) {
        line += token[0];
        column = if token[0] == 0 { column + token[1] } else { token[1] };
        let range = json!({
            "start": { "line": line, "character": column },
            "end": { "line": line, "character": column + token[2] },
        });
        tokens.push(format!("{} {}", kinds[token[3]].as_str().unwrap(), slice(text, &range)));
    }
    assert_eq!(
        tokens.join("|"),
        "comment /* 𝄞|comment b */|type N1|function i|function stars|operator :|keyword not|type N|keyword !|\
         keyword rust|macro f|type N|string \"é\""
    );
}

#[test]
fn formatting_edits_only_a_text_that_parses() {
    let text = "\u{feff}a:b .\r\nb:\"𝄞\".";
    let mut client = Client::editing(text, &[]);
    let parameters =
        with(client.document("main.wg"), "options", json!({ "tabSize": 8, "insertSpaces": false }));
    let formatted = apply(text, &client.ask("textDocument/formatting", parameters.clone()));
    assert_eq!(formatted, "\u{feff}a: b.\r\nb: \"𝄞\".\r\n");
    client.change("main.wg", &formatted);
    assert_eq!(client.ask("textDocument/formatting", parameters.clone()), json!([]));
    client.change("main.wg", "a:b");
    assert_eq!(client.ask("textDocument/formatting", parameters), Value::Null);
}
