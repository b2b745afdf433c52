//! wgram's compiler and interpreters, as the playground's worker calls them: JSON in, and JSON out.

mod check;
mod derive;
mod host;
mod project;
mod protocol;
mod run;

use wasm_bindgen::prelude::wasm_bindgen;

use protocol::{Outcome, Request, Task};

/// Takes a `Request` and gives an `Outcome`. Any output goes to the host on the way.
#[wasm_bindgen]
pub fn serve(request: &str) -> String {
    // A panic is only a trap to JavaScript, so its message is passed on first.
    std::panic::set_hook(Box::new(|panic| host::panicked(&panic.to_string())));
    let outcome = answer(request).unwrap_or_else(|message| Outcome::Failed { message });
    serde_json::to_string(&outcome).expect("an outcome is plain data")
}

fn answer(request: &str) -> Result<Outcome, String> {
    let Request { task, project } = serde_json::from_str(request).map_err(|fault| fault.to_string())?;
    match task {
        Task::Check => Ok(Outcome::Checked { report: check::report(&project)? }),
        Task::First => run::first(&project).map(|()| Outcome::Done),
        Task::All => run::all(&project).map(|()| Outcome::Done),
        Task::Derive => Ok(Outcome::Derived { tree: derive::tree(&project)? }),
    }
}
