//! The protocol's phases, and what a faulty client or a damaged file may send.

use fastrand::Rng;
use serde_json::{Value, json};
use wgram_lsp::Ending;

use crate::client::{Client, with};

#[test]
fn requests_are_served_only_between_initialize_and_shutdown() {
    let mut client = Client::connect(&[]);
    client.open("early.wg", "dropped");
    assert_eq!(client.refusal("shutdown", Value::Null)["code"], -32002);
    assert_eq!(client.ask("initialize", json!({ "capabilities": {} }))["serverInfo"]["name"], "wgram");
    assert_eq!(client.refusal("initialize", json!({}))["code"], -32600);
    assert_eq!(client.refusal("$/unknown", json!({}))["code"], -32601);
    client.notify("$/unknown", json!({}));
    assert_eq!(client.ask("shutdown", Value::Null), Value::Null);
    assert_eq!(client.refusal("textDocument/hover", json!({}))["code"], -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.hang_up(), (Ending::Orderly, Vec::new()));

    let mut client = Client::connect(&[]);
    client.notify("exit", Value::Null);
    assert_eq!(client.hang_up().0, Ending::Abrupt);
}

#[test]
fn each_request_has_one_answer_before_the_server_ends() {
    let mut client = Client::editing("pub fn f(): a. a: .", &[]);
    let mut ids = Vec::new();
    for count in 0..20 {
        ids.push(client.request("textDocument/hover", client.at("main.wg", ": |a")));
        if count % 2 == 0 {
            client.notify("$/cancelRequest", json!({ "id": ids[count] }));
        }
    }
    ids.push(client.request("shutdown", Value::Null));
    client.notify("exit", Value::Null);
    let (ending, mut answers) = client.hang_up();
    answers.retain(|message| message.get("id").is_some());
    answers.sort_by_key(|answer| answer["id"].as_i64());
    assert_eq!(ending, Ending::Orderly);
    assert_eq!(answers.iter().map(|answer| answer["id"].as_i64().unwrap()).collect::<Vec<_>>(), ids);
    for (count, answer) in answers.iter().enumerate() {
        assert!(
            answer.get("result").is_some() || count % 2 == 0 && answer["error"]["code"] == -32800,
            "{answer}"
        );
    }
}

#[test]
fn a_malformed_message_is_refused_and_the_next_is_served() {
    let mut client = Client::editing("a: .", &[]);
    let nested = "[".repeat(100_000);
    let bodies: [(&[u8], i64); 9] = [
        (b"", -32700),
        (b"{\"id\": 1,", -32700),
        (b"\"\xff\"", -32700),
        (nested.as_bytes(), -32700),
        (b"[7, \"shutdown\"]", -32600),
        (b"null", -32600),
        (b"{}", -32600),
        (b"{\"id\": {}, \"method\": \"shutdown\"}", -32600),
        (b"{\"id\": \"x\", \"method\": 5}", -32600),
    ];
    for (body, code) in bodies {
        client.send_body(body);
        assert_eq!(client.wait_for(|message| message.get("error").is_some())["error"]["code"], code);
    }
    let headers: [&[u8]; 5] = [
        b"nonsense\xff\r\n\r\n",
        b"Content-Length: many\r\n\r\n{}",
        b"Content-Length: 99999999999999\r\n\r\n",
        b"content-length:2\nContent-Type: text/plain\n\n{} and more",
        b"\r\n\r\n",
    ];
    for header in headers {
        client.send_bytes(header);
        assert_eq!(client.ask("textDocument/documentSymbol", client.document("main.wg"))[0]["name"], "a");
    }
    assert_eq!(client.refusal("textDocument/hover", json!({ "position": -1 }))["code"], -32602);
    client.notify("textDocument/didChange", json!([]));
    client.wait_for(|message| message["method"] == "window/logMessage");
    client.change("never-opened.wg", "a");
    assert_eq!(client.ask("textDocument/hover", client.at("never-opened.wg", "|a")), Value::Null);
    client.send_bytes(b"Content-Length: 10\r\n\r\n{");
    assert_eq!(client.hang_up().0, Ending::Abrupt);
}

const GRAMMAR: &str = r#"#![allow(free_metanotions)] #![skip = gap]
use "part.wg" [ITEM = N].
/// Doc.
G) N :: EMPTY; N i. C :: a; ...; f; 'é'. R :: rust [f64].
gap: " "; "𝄞".
N i^2 stars: not [N C x], !, NC y, rust [f(R) -> R1]; error ["no", C symbol]. { c }
pub fn f(N, text) -> (N, C): N stars <- text, N listed. // 語
#[test] fn t() -> "x": ii stars <- "x".
"#;

#[test]
fn no_request_fails_on_a_damaged_file() {
    const METHODS: [&str; 8] = [
        "hover",
        "definition",
        "references",
        "completion",
        "documentSymbol",
        "semanticTokens/full",
        "formatting",
        "codeAction",
    ];
    let mut client = Client::editing(GRAMMAR, &[("part.wg", "ITEM listed: .")]);
    let trials = std::env::var("WGRAM_LSP_TRIALS").map_or(40, |count| count.parse().unwrap());
    for seed in 0..trials {
        let mut rng = Rng::with_seed(seed);
        let mut text: Vec<char> = GRAMMAR.chars().collect();
        for _ in 0..rng.usize(..4) {
            let at = rng.usize(..text.len());
            let end = text.len().min(at + rng.usize(..8));
            text.splice(at..end, rng.choice("\"'{[].:;\r\n𝄞N₁ﬁ\u{ad}\u{feff}".chars().collect::<Vec<_>>()));
        }
        client.change("main.wg", &String::from_iter(text));
        client.diagnostics("main.wg");
        for _ in 0..10 {
            let position = json!({ "line": rng.u32(..10), "character": rng.u32(..70) });
            let parameters = json!({
                "textDocument": { "uri": client.uri("main.wg") },
                "position": position,
                "range": { "start": position, "end": { "line": u32::MAX, "character": u32::MAX } },
                "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1 },
                "options": { "tabSize": 4, "insertSpaces": true },
            });
            METHODS
                .iter()
                .for_each(|method| _ = client.ask(&format!("textDocument/{method}"), parameters.clone()));
            let id = client.request("textDocument/rename", with(parameters, "newName", json!("NEW")));
            let answer = client.response(id);
            assert!(
                answer.get("result").is_some() || answer["error"]["code"] == -32803,
                "seed {seed}: {answer}"
            );
        }
    }
}
