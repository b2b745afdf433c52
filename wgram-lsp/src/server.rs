//! The session: its phases, the client's documents, and the work that is under way.

use std::collections::{HashMap, VecDeque};
use std::io::{self, BufRead, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Sender, channel};
use std::thread;
use std::time::Duration;

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::{
    DidChangeTextDocumentParams, DidChangeWorkspaceFoldersParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, InitializeResult, LogMessageParams, MessageType, PublishDiagnosticsParams,
    ServerInfo, TextDocumentContentChangeEvent as Change,
};
use serde_json::{Value, from_value, json};

use crate::Ending;
use crate::capabilities::{self, Client};
use crate::features::{self, Refusal};
use crate::library::Library;
use crate::paths;
use crate::pool::Pool;
use crate::publisher::Publisher;
use crate::text::Text;
use crate::transport::{self, Malformed};
use crate::workspace::{Document, Inputs, Workspace};

/// A check waits this long for the next keystroke, which would cancel it.
const PAUSE: Duration = Duration::from_millis(20);
/// A check stops only between its stages, so a newer one needs a thread of its own meanwhile.
const CHECKING_THREADS: usize = 3;
const ANSWERING_THREADS: usize = 4;
const FAULT: &str = "wgram has a fault; its standard error says where";

enum Event {
    Received(Result<Message, Malformed>),
    InputEnded,
    Answered(Response),
    /// None if the check failed.
    Checked(Arc<Workspace>, Option<Vec<PublishDiagnosticsParams>>),
}

#[derive(Clone, PartialEq)]
enum Phase {
    Uninitialized,
    Serving,
    /// The request to shut down is answered when all before it have been.
    Finishing(RequestId),
    ShutDown,
}

struct Server<'a, W> {
    output: &'a mut W,
    events: Sender<Event>,
    phase: Phase,
    workspace: Arc<Workspace>,
    publisher: Publisher,
    /// The requests that have no answer yet, and whether each was cancelled.
    pending: HashMap<RequestId, Arc<AtomicBool>>,
    checkers: Pool,
    answerers: Pool,
}

pub fn run(
    mut input: impl BufRead + Send + 'static,
    output: &mut impl Write,
    library: Library,
) -> io::Result<Ending> {
    let (sender, events) = channel();
    let reader = sender.clone();
    thread::Builder::new().spawn(move || {
        let received = std::iter::from_fn(|| transport::read(&mut input)).map(Event::Received);
        _ = received.chain([Event::InputEnded]).try_for_each(|event| reader.send(event).map_err(drop));
    })?;
    let inputs =
        Inputs { client: Client::default(), library, folders: Vec::new(), documents: Default::default() };
    let mut server = Server {
        output,
        events: sender,
        phase: Phase::Uninitialized,
        workspace: Arc::new(Workspace::new(inputs)),
        publisher: Publisher::default(),
        pending: HashMap::new(),
        checkers: Pool::new(CHECKING_THREADS)?,
        answerers: Pool::new(ANSWERING_THREADS)?,
    };
    // What the client sent without waiting for the answer to `shutdown`.
    let mut backlog = VecDeque::new();
    loop {
        let is_finishing = matches!(server.phase, Phase::Finishing(_));
        let waiting = if is_finishing { None } else { backlog.pop_front() };
        match waiting.unwrap_or_else(|| events.recv().expect("the server has a sender")) {
            event @ (Event::Received(_) | Event::InputEnded) if is_finishing => backlog.push_back(event),
            Event::InputEnded => break,
            Event::Received(Ok(Message::Notification(notification))) if notification.method == "exit" => {
                break;
            }
            Event::Received(Ok(Message::Notification(notification))) => server.notified(notification)?,
            Event::Received(Ok(Message::Request(request))) => server.asked(request)?,
            // The server's one request needs no answer.
            Event::Received(Ok(Message::Response(_))) => {}
            Event::Received(Err(malformed)) => malformed.answer(server.output)?,
            Event::Answered(response) => server.answered(response)?,
            Event::Checked(workspace, files) => server.checked(&workspace, files)?,
        }
        server.finish_if_idle()?;
    }
    server.workspace.outdate();
    Ok(if server.phase == Phase::ShutDown { Ending::Orderly } else { Ending::Abrupt })
}

impl<W: Write> Server<'_, W> {
    fn send(&mut self, message: impl Into<Message>) -> io::Result<()> {
        message.into().write(self.output)
    }

    fn refuse(&mut self, id: RequestId, code: ErrorCode, reason: &str) -> io::Result<()> {
        self.send(Response::new_err(id, code as i32, reason.to_owned()))
    }

    fn log(&mut self, message: String) -> io::Result<()> {
        self.send(Notification::new(
            "window/logMessage".to_owned(),
            LogMessageParams::new(MessageType::Error, message),
        ))
    }

    fn asked(&mut self, request: Request) -> io::Result<()> {
        match (&self.phase, request.method.as_str()) {
            (Phase::Uninitialized, "initialize") => self.initialize(request),
            (Phase::Uninitialized, _) => {
                self.refuse(request.id, ErrorCode::ServerNotInitialized, "`initialize` comes first")
            }
            (Phase::Serving, "initialize") => {
                self.refuse(request.id, ErrorCode::InvalidRequest, "`initialize` comes once")
            }
            (Phase::Serving, "shutdown") => {
                self.phase = Phase::Finishing(request.id);
                Ok(())
            }
            (Phase::Serving, _) => {
                self.start_answering(request);
                Ok(())
            }
            _ => self.refuse(request.id, ErrorCode::InvalidRequest, "the server has shut down"),
        }
    }

    fn initialize(&mut self, request: Request) -> io::Result<()> {
        if !request.params.is_object() {
            return self.refuse(request.id, ErrorCode::InvalidParams, "`initialize` takes an object");
        }
        let client = Client::new(&request.params);
        let folders = capabilities::folders(&request.params);
        self.workspace =
            Arc::new(Workspace::new(Inputs { client, folders, ..self.workspace.inputs.clone() }));
        self.phase = Phase::Serving;
        let result = InitializeResult {
            capabilities: capabilities::of_server(client, features::legend()),
            server_info: Some(ServerInfo::new(
                "wgram".to_owned(),
                Some(env!("CARGO_PKG_VERSION").to_owned()),
            )),
        };
        self.send(Response::new_ok(request.id, result))
    }

    fn finish_if_idle(&mut self) -> io::Result<()> {
        let Phase::Finishing(id) = self.phase.clone() else { return Ok(()) };
        if !self.pending.is_empty() {
            return Ok(());
        }
        self.phase = Phase::ShutDown;
        self.workspace.outdate();
        self.send(Response::new_ok(id, ()))
    }

    /// A request is answered for the documents as they were when it came.
    fn start_answering(&mut self, Request { id, method, params }: Request) {
        let is_cancelled = Arc::new(AtomicBool::new(false));
        self.pending.insert(id.clone(), Arc::clone(&is_cancelled));
        let workspace = Arc::clone(&self.workspace);
        let events = self.events.clone();
        let answer = move || match is_cancelled.load(Ordering::Relaxed) {
            true => Ok(Value::Null),
            false => features::answer(&workspace, &method, params),
        };
        self.answerers.run(answer, move |answer| {
            let response = match answer.unwrap_or_else(|| Err(Refusal::new(ErrorCode::InternalError, FAULT)))
            {
                Ok(result) => Response::new_ok(id, result),
                Err(Refusal { code, reason }) => Response::new_err(id, code as i32, reason),
            };
            _ = events.send(Event::Answered(response));
        });
    }

    fn answered(&mut self, response: Response) -> io::Result<()> {
        match self.pending.remove(&response.id) {
            Some(_) => self.send(response),
            None => Ok(()),
        }
    }

    fn cancel(&mut self, parameters: &Value) -> io::Result<()> {
        let request = from_value(parameters["id"].clone()).ok().and_then(|id| self.pending.remove_entry(&id));
        let Some((id, is_cancelled)) = request else { return Ok(()) };
        is_cancelled.store(true, Ordering::Relaxed);
        self.refuse(id, ErrorCode::RequestCanceled, "the client cancelled it")
    }

    fn notified(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        if self.phase != Phase::Serving {
            return Ok(());
        }
        let can_watch = self.workspace.inputs.client.can_watch_files;
        let understood = match method.as_str() {
            "initialized" if can_watch => return self.watch_files(),
            "$/cancelRequest" => return self.cancel(&params),
            "textDocument/didOpen" => from_value(params).map(|params| self.open(params)),
            "textDocument/didChange" => from_value(params).map(|params| self.change(params)),
            "textDocument/didClose" => from_value(params).map(|params| self.close(params)),
            "workspace/didChangeWorkspaceFolders" => {
                from_value(params).map(|params| self.change_folders(params))
            }
            // For a client that watches no files, saving is the time to look at the disk.
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                self.replace(Workspace::new(self.workspace.inputs.clone()));
                Ok(())
            }
            _ => Ok(()),
        };
        understood.or_else(|error| self.log(format!("`{method}` was ignored: {error}")))
    }

    fn watch_files(&mut self) -> io::Result<()> {
        let registration = json!({
            "id": "grammars",
            "method": "workspace/didChangeWatchedFiles",
            "registerOptions": { "watchers": [{ "globPattern": "**/*.wg" }] },
        });
        let parameters = json!({ "registrations": [registration] });
        self.send(Request::new(1.into(), "client/registerCapability".to_owned(), parameters))
    }

    fn open(&mut self, DidOpenTextDocumentParams { text_document: item }: DidOpenTextDocumentParams) {
        let mut inputs = self.workspace.inputs.clone();
        let text = Arc::new(Text::new(item.text, inputs.client.encoding));
        self.publisher.resend(&item.uri);
        inputs
            .documents
            .insert(paths::of_uri(&item.uri), Document { uri: item.uri, version: item.version, text });
        self.replace(Workspace::new(inputs));
    }

    fn change(&mut self, parameters: DidChangeTextDocumentParams) {
        let inputs = &self.workspace.inputs;
        let path = paths::of_uri(&parameters.text_document.text_document_identifier.uri);
        let Some(mut document) = inputs.documents.get(&path).cloned() else { return };
        document.version = parameters.text_document.version;
        for change in parameters.content_changes {
            document.text = Arc::new(match change {
                Change::TextDocumentContentChangePartial(part) => {
                    document.text.edited(part.range, &part.text)
                }
                Change::TextDocumentContentChangeWholeDocument(whole) => {
                    Text::new(whole.text, inputs.client.encoding)
                }
            });
        }
        self.replace(self.workspace.edited(&path, document));
    }

    fn close(&mut self, parameters: DidCloseTextDocumentParams) {
        let mut inputs = self.workspace.inputs.clone();
        inputs.documents.remove(&paths::of_uri(&parameters.text_document.uri));
        self.replace(Workspace::new(inputs));
    }

    fn change_folders(&mut self, DidChangeWorkspaceFoldersParams { event }: DidChangeWorkspaceFoldersParams) {
        let mut inputs = self.workspace.inputs.clone();
        inputs
            .folders
            .retain(|folder| event.removed.iter().all(|removed| paths::of_uri(&removed.uri) != *folder));
        inputs.folders.extend(event.added.iter().map(|added| paths::of_uri(&added.uri)));
        self.replace(Workspace::new(inputs));
    }

    /// Cancels the check of the last workspace, and starts that of the next.
    fn replace(&mut self, workspace: Workspace) {
        self.workspace.outdate();
        self.workspace = Arc::new(workspace);
        let workspace = Arc::clone(&self.workspace);
        let checked = Arc::clone(&self.workspace);
        let events = self.events.clone();
        let check = move || {
            if !workspace.is_outdated() {
                thread::sleep(PAUSE);
            }
            features::diagnose(&workspace)
        };
        self.checkers.run(check, move |files| _ = events.send(Event::Checked(checked, files.flatten())));
    }

    fn checked(
        &mut self,
        workspace: &Workspace,
        files: Option<Vec<PublishDiagnosticsParams>>,
    ) -> io::Result<()> {
        if workspace.is_outdated() {
            return Ok(());
        }
        let Some(files) = files else { return self.log(FAULT.to_owned()) };
        for file in self.publisher.update(files) {
            self.send(Notification::new("textDocument/publishDiagnostics".to_owned(), file))?;
        }
        Ok(())
    }
}
