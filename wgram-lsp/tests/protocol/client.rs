//! A client with a folder of its own, which talks to a server through pipes.

use std::collections::{BTreeMap, VecDeque};
use std::fs;
use std::io::{BufRead, BufReader, PipeWriter, Read, Write, pipe};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use serde_json::{Value, json};
use wgram_lsp::Ending;

/// Only so that a server that says nothing fails a test, instead of hanging it.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    pub folder: PathBuf,
    input: PipeWriter,
    output: Receiver<Value>,
    server: JoinHandle<Ending>,
    /// What has come and was not waited for yet.
    unread: VecDeque<Value>,
    /// The text of each open document.
    pub texts: BTreeMap<String, String>,
    /// For both requests and versions.
    count: i64,
}

pub fn modern() -> Value {
    json!({ "textDocument": {
        "hover": { "contentFormat": ["markdown"] },
        "completion": { "completionItem": { "snippetSupport": true } },
        "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
        "rename": { "prepareSupport": true },
        "publishDiagnostics": { "relatedInformation": true },
    }})
}

impl Client {
    /// A server that has not been initialized, and a folder with these files.
    pub fn connect(files: &[(&str, &str)]) -> Self {
        static FOLDERS: AtomicUsize = AtomicUsize::new(0);
        let name = format!("lsp é/{}", FOLDERS.fetch_add(1, Ordering::Relaxed));
        let home = Path::new(env!("CARGO_TARGET_TMPDIR")).canonicalize().unwrap().join(name);
        _ = fs::remove_dir_all(&home);
        let folder = home.join("project");
        fs::create_dir_all(&folder).unwrap();
        for (name, text) in files {
            fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
            fs::write(folder.join(name), text).unwrap();
        }

        let (server_input, input) = pipe().unwrap();
        let (answers, mut server_output) = pipe().unwrap();
        let serve =
            move || wgram_lsp::serve(BufReader::new(server_input), &mut server_output, home.join("cache"));
        let server = thread::spawn(|| serve().unwrap());
        let (sender, output) = channel();
        let mut answers = BufReader::new(answers);
        thread::spawn(move || {
            std::iter::from_fn(|| read(&mut answers)).try_for_each(|it| sender.send(it).ok())
        });
        Self { folder, input, output, server, unread: VecDeque::new(), texts: BTreeMap::new(), count: 0 }
    }

    pub fn start(files: &[(&str, &str)], capabilities: Value) -> (Self, Value) {
        let mut client = Self::connect(files);
        let result =
            client.ask("initialize", json!({ "rootUri": client.uri(""), "capabilities": capabilities }));
        client.notify("initialized", json!({}));
        (client, result["capabilities"].clone())
    }

    /// With `main.wg` open, and other files on the disk.
    pub fn editing(text: &str, files: &[(&str, &str)]) -> Self {
        let (mut client, _) = Self::start(files, modern());
        client.open("main.wg", text);
        client
    }

    pub fn uri(&self, name: &str) -> String {
        let escape = |byte: u8| match byte {
            b'/' | b'.' | b'-' | b'_' | b'~' | b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' => {
                (byte as char).to_string()
            }
            _ => format!("%{byte:02X}"),
        };
        format!("file://{}", self.folder.join(name).to_str().unwrap().bytes().map(escape).collect::<String>())
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.input.write_all(bytes).unwrap();
    }

    pub fn send_body(&mut self, body: &[u8]) {
        self.send_bytes(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        self.send_body(
            json!({ "jsonrpc": "2.0", "method": method, "params": parameters }).to_string().as_bytes(),
        );
    }

    /// Gives the request's id, and does not wait.
    pub fn request(&mut self, method: &str, parameters: Value) -> i64 {
        self.count += 1;
        let request = json!({ "jsonrpc": "2.0", "id": self.count, "method": method, "params": parameters });
        self.send_body(request.to_string().as_bytes());
        self.count
    }

    pub fn wait_for(&mut self, is_it: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(at) = self.unread.iter().position(&is_it) {
                return self.unread.remove(at).unwrap();
            }
            let message = self.output.recv_timeout(PATIENCE);
            self.unread.push_back(message.unwrap_or_else(|error| panic!("{error}, after {:?}", self.unread)));
        }
    }

    pub fn response(&mut self, id: i64) -> Value {
        self.wait_for(|message| message["id"] == id && message.get("method").is_none())
    }

    pub fn ask(&mut self, method: &str, parameters: Value) -> Value {
        let id = self.request(method, parameters);
        let response = self.response(id);
        response.get("result").unwrap_or_else(|| panic!("{response}")).clone()
    }

    /// The error that a request gets.
    pub fn refusal(&mut self, method: &str, parameters: Value) -> Value {
        let id = self.request(method, parameters);
        let response = self.response(id);
        response.get("error").unwrap_or_else(|| panic!("{response}")).clone()
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.count += 1;
        self.texts.insert(name.to_owned(), text.to_owned());
        let document =
            json!({ "uri": self.uri(name), "languageId": "wgram", "version": self.count, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn change(&mut self, name: &str, text: &str) {
        self.texts.insert(name.to_owned(), text.to_owned());
        self.send_changes(name, json!([{ "text": text }]));
    }

    pub fn send_changes(&mut self, name: &str, changes: Value) {
        self.count += 1;
        let document = json!({ "uri": self.uri(name), "version": self.count });
        self.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
    }

    /// The diagnostics that follow the last message, which opened or changed this document.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        let version = self.count;
        self.published(name, |published| published["version"] == version)
    }

    pub fn published(&mut self, name: &str, is_it: impl Fn(&Value) -> bool) -> Vec<Value> {
        let uri = self.uri(name);
        let message = self.wait_for(|message| message["params"]["uri"] == uri && is_it(&message["params"]));
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }

    pub fn document(&self, name: &str) -> Value {
        json!({ "textDocument": { "uri": self.uri(name) } })
    }

    /// The place of the `|` in `around`, which is a part of an open document.
    pub fn at(&self, name: &str, around: &str) -> Value {
        let text = &self.texts[name];
        let offset = text.find(&around.replace('|', "")).expect(around) + around.find('|').unwrap();
        let column = text[..offset].rsplit('\n').next().unwrap().encode_utf16().count();
        let position = json!({ "line": text[..offset].matches('\n').count(), "character": column });
        json!({ "textDocument": { "uri": self.uri(name) }, "position": position })
    }

    /// The file's name and its text, as an editor would show them.
    pub fn file(&self, uri: &str) -> (String, String) {
        let path =
            percent_encoding::percent_decode_str(uri.strip_prefix("file://").unwrap()).decode_utf8().unwrap();
        let path = Path::new(&*path);
        let name =
            path.strip_prefix(&self.folder).unwrap_or(path.file_name().unwrap().as_ref()).to_str().unwrap();
        (name.to_owned(), self.texts.get(name).cloned().unwrap_or_else(|| fs::read_to_string(path).unwrap()))
    }

    /// Each location as `file:line: text`.
    pub fn show(&self, locations: &Value) -> Vec<String> {
        let show = |location: &Value| {
            let (name, text) = self.file(location["uri"].as_str().unwrap());
            let line = location["range"]["start"]["line"].as_u64().unwrap() + 1;
            format!("{name}:{line}: {}", slice(&text, &location["range"]))
        };
        locations.as_array().unwrap().iter().map(show).collect()
    }

    /// The new text of each file that a workspace edit changes.
    pub fn applied(&self, edit: &Value) -> Vec<(String, String)> {
        let apply_to = |(uri, edits): (&String, &Value)| {
            let (name, text) = self.file(uri);
            (name, apply(&text, edits))
        };
        let mut files: Vec<_> = edit["changes"].as_object().unwrap().iter().map(apply_to).collect();
        files.sort();
        files
    }

    /// Closes the server's input, and gives all that it sent and was not waited for.
    pub fn hang_up(self) -> (Ending, Vec<Value>) {
        drop(self.input);
        (self.server.join().unwrap(), self.unread.into_iter().chain(self.output).collect())
    }
}

fn read(answers: &mut BufReader<impl Read>) -> Option<Value> {
    let mut header = String::new();
    answers.read_line(&mut header).ok().filter(|&count| count > 0)?;
    answers.read_line(&mut header).unwrap();
    let length = header.strip_prefix("Content-Length: ").unwrap().strip_suffix("\r\n\r\n").unwrap();
    let mut body = vec![0; length.parse().unwrap()];
    answers.read_exact(&mut body).unwrap();
    Some(serde_json::from_slice(&body).unwrap())
}

fn offset(text: &str, position: &Value) -> usize {
    let lines = text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize);
    let start: usize = lines.map(str::len).sum();
    let units: Vec<u16> =
        text[start..].encode_utf16().take(position["character"].as_u64().unwrap() as usize).collect();
    start + String::from_utf16(&units).unwrap().len()
}

pub fn slice<'a>(text: &'a str, range: &Value) -> &'a str {
    &text[offset(text, &range["start"])..offset(text, &range["end"])]
}

/// The edits are in the order of the text.
pub fn apply(text: &str, edits: &Value) -> String {
    let mut edited = text.to_owned();
    for edit in edits.as_array().unwrap().iter().rev() {
        let range = offset(text, &edit["range"]["start"])..offset(text, &edit["range"]["end"]);
        edited.replace_range(range, edit["newText"].as_str().unwrap());
    }
    edited
}

pub fn with(mut object: Value, key: &str, value: Value) -> Value {
    object[key] = value;
    object
}

/// One field of each object in a list.
pub fn each<'a>(objects: impl IntoIterator<Item = &'a Value>, key: &str) -> Vec<&'a str> {
    objects.into_iter().map(|object| object[key].as_str().unwrap()).collect()
}
