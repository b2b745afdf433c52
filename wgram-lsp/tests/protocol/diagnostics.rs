//! Diagnostics, and their quick fixes.

use serde_json::{Value, json};

use crate::client::{Client, each, modern, slice, with};

const MAIN: &str = "use \"parts/stars.wg\".\nN :: EMPTY; N i.\npub fn f(N) -> String: N stars.\n";
const STARS: &str = "stars: .\nN i stars: \"*\", N stars.\n";

fn is_empty(published: &Value) -> bool {
    published["diagnostics"] == json!([])
}

#[test]
fn they_follow_unsaved_text() {
    let mut client = Client::editing("pub fn f(): strs.\nstars: .", &[("main.wg", "on the disk")]);
    let found = client.diagnostics("main.wg");
    assert_eq!(each(&found, "code"), ["blind_alleys"]);
    assert_eq!(found[0]["severity"], 1);
    assert_eq!(slice(&client.texts["main.wg"], &found[0]["range"]), "strs");

    client.change("main.wg", "pub fn f(): stars.\nstars: .\nidle: .");
    let found = client.diagnostics("main.wg");
    assert_eq!(each(&found, "code"), ["unused_rules"]);
    assert_eq!((&found[0]["severity"], &found[0]["tags"]), (&json!(2), &json!([1])));

    client.notify("textDocument/didClose", client.document("main.wg"));
    client.published("main.wg", is_empty);
}

#[test]
fn a_mend_is_a_quick_fix() {
    let mut client = Client::editing("pub fn f(): many strs.\nmany stars: .", &[]);
    let range = client.diagnostics("main.wg")[0]["range"].clone();
    let parameters = with(client.document("main.wg"), "range", range);
    let actions = client
        .ask("textDocument/codeAction", with(parameters.clone(), "context", json!({ "diagnostics": [] })));
    assert_eq!(actions[0]["kind"], "quickfix");
    assert_eq!(client.applied(&actions[0]["edit"])[0].1, "pub fn f(): many stars.\nmany stars: .");

    let context = json!({ "diagnostics": [], "only": ["source.organizeImports"] });
    assert_eq!(client.ask("textDocument/codeAction", with(parameters, "context", context)), json!([]));
}

#[test]
fn an_included_file_is_checked_as_part_of_its_grammar() {
    let (mut client, _) =
        Client::start(&[("deep/er/main.wg", &MAIN.replace("parts", "../../parts"))], modern());
    client.open("parts/stars.wg", STARS);
    assert_eq!(client.diagnostics("parts/stars.wg"), [] as [Value; 0], "`N` is defined by its includer");

    client.change("parts/stars.wg", "moons: .");
    let found = client.published("deep/er/main.wg", |published| !is_empty(published));
    assert_eq!(each(&found, "code"), ["blind_alleys"]);
    client.change("parts/stars.wg", STARS);
    client.published("deep/er/main.wg", is_empty);
}

#[test]
fn a_file_in_two_grammars_has_each_fault_once() {
    let (mut client, _) = Client::start(&[("main.wg", MAIN), ("other.wg", MAIN)], modern());
    client.open("parts/stars.wg", &format!("{STARS}M moons: ."));
    assert_eq!(each(&client.diagnostics("parts/stars.wg"), "code"), ["undefined_metanotions"]);
}

#[test]
fn files_that_include_each_other_are_one_grammar() {
    let mut client = Client::editing(MAIN, &[("parts/stars.wg", &format!("use \"../main.wg\". {STARS}"))]);
    assert_eq!(client.diagnostics("main.wg"), [] as [Value; 0]);
}

#[test]
fn a_change_on_the_disk_is_seen() {
    let capabilities = json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } });
    let (mut client, _) = Client::start(&[("parts/other.wg", "")], capabilities);
    client.wait_for(|message| message["method"] == "client/registerCapability");
    client.open("main.wg", MAIN);
    assert!(client.diagnostics("main.wg")[0]["message"].as_str().unwrap().contains("cannot read"));

    std::fs::write(client.folder.join("parts/stars.wg"), STARS).unwrap();
    let changes = json!({ "changes": [{ "uri": client.uri("parts/stars.wg"), "type": 1 }] });
    client.notify("workspace/didChangeWatchedFiles", changes);
    client.published("main.wg", is_empty);
}

#[test]
fn related_places_are_data_or_text_as_the_client_can() {
    let text = "N :: a.\nN :: b.\npub fn f(N): .";
    let mut client = Client::editing(text, &[]);
    let related = &client.diagnostics("main.wg")[0]["relatedInformation"][0];
    assert_eq!(client.show(&json!([related["location"]])), ["main.wg:1: N"]);

    let (mut client, _) = Client::start(&[], json!({}));
    client.open("main.wg", text);
    assert!(
        client.diagnostics("main.wg")[0]["message"]
            .as_str()
            .unwrap()
            .contains("main.wg:1:1: the first is here")
    );
}

#[test]
fn columns_are_in_the_encoding_that_the_client_chose() {
    let cases = [
        (json!(["utf-8"]), "utf-8", 32),
        (json!(["x", "utf-32"]), "utf-32", 28),
        (Value::Null, "utf-16", 29),
    ];
    for (offered, chosen, column) in cases {
        let (mut client, capabilities) =
            Client::start(&[], json!({ "general": { "positionEncodings": offered } }));
        assert_eq!(capabilities["positionEncoding"], chosen);
        client.open("main.wg", "\u{feff}// é\r\n// 語\rpub fn f() -> String: \"é𝄞\", strs.\nstars: .");
        let at = |character: u32| json!({ "line": 2, "character": character });
        let range = json!({ "start": at(column), "end": at(column + 4) });
        assert_eq!(client.diagnostics("main.wg")[0]["range"], range, "{chosen}");

        client.send_changes("main.wg", json!([{ "range": range, "text": "stars" }]));
        assert_eq!(client.diagnostics("main.wg"), [] as [Value; 0], "{chosen}");
        let place = with(client.document("main.wg"), "position", at(column));
        assert_eq!(client.ask("textDocument/definition", place)[0]["range"]["start"]["line"], 3);
    }
}

#[test]
fn a_newer_edit_cancels_the_older_check() {
    const EDITS: usize = 200;
    let mut client = Client::editing("", &[]);
    (0..EDITS).for_each(|count| client.change("main.wg", &format!("pub fn f(): missing {count}.")));
    client.change("main.wg", "pub fn f(): .");
    assert_eq!(client.diagnostics("main.wg"), [] as [Value; 0]);
    let (_, others) = client.hang_up();
    assert!(others.len() < EDITS, "every edit was checked");
    assert!(others.is_sorted_by_key(|message| message["params"]["version"].as_i64()));
}

#[test]
fn a_document_that_was_never_saved_is_checked() {
    let (mut client, _) = Client::start(&[], modern());
    let document =
        json!({ "uri": "untitled:Untitled-1", "languageId": "wgram", "version": 1, "text": "a: b" });
    client.notify("textDocument/didOpen", json!({ "textDocument": document }));
    let published = client.wait_for(|message| message["params"]["uri"] == "untitled:Untitled-1");
    assert_eq!(published["params"]["diagnostics"][0]["code"], "syntax");
}

#[cfg(unix)]
#[test]
fn only_regular_files_are_included() {
    let mut client = Client::editing("use \"/dev/null\".", &[]);
    assert!(client.diagnostics("main.wg")[0]["message"].as_str().unwrap().contains("not a regular file"));
}
