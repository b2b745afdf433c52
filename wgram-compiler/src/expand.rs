//! The generated code as formatted text, for `wgram expand` and for build scripts.

use std::fmt;
use std::path::Path;

use quote::quote;

use crate::{Loaded, emit, load_file, plan};

impl Loaded {
    /// Like [`compile`](Self::compile), but as text to `include!` in a module.
    pub fn expand(&mut self, options: &plan::Options) -> Option<String> {
        let plan = self.plan(options)?;
        let items = emit::emit_commented(self.accepted()?, &plan, &quote! { ::wgram::__private });
        // Should the emitter ever write bad Rust, rustc says what is wrong with it better than syn.
        Some(
            syn::parse2(items.clone())
                .map_or_else(|_| items.to_string(), |file| prettyplease::unparse(&file)),
        )
    }
}

/// Compiles the file `grammar` into the Rust file `output`, from a build script.
///
/// It tells cargo to run the script again when the grammar, or a file that it includes, changes, and it
/// passes warnings on to cargo. The output has one function for each entry. Include it in a module of a crate
/// that depends on `wgram`, under that name and at the same version as this crate.
///
/// ```no_run
/// // build.rs
/// fn main() -> Result<(), Box<dyn std::error::Error>> {
///     let output = std::path::Path::new(&std::env::var("OUT_DIR")?).join("goto.rs");
///     Ok(wgram_compiler::build("src/goto.wg", output)?)
/// }
/// ```
///
/// ```text
/// // src/lib.rs
/// pub mod goto {
///     include!(concat!(env!("OUT_DIR"), "/goto.rs"));
/// }
/// ```
///
/// # Errors
///
/// If a file cannot be read or written, or the grammar is refused. The error has every message.
pub fn build(grammar: impl AsRef<Path>, output: impl AsRef<Path>) -> Result<(), BuildError> {
    let output = output.as_ref();
    let mut loaded = load_file(grammar.as_ref()).map_err(|unreadable| BuildError(unreadable.to_string()))?;
    for path in loaded.sources.iter().filter_map(|source| source.path.as_ref()) {
        println!("cargo::rerun-if-changed={}", path.display());
    }
    let Some(code) = loaded.expand(&plan::Options::default()) else {
        return Err(BuildError(format!("the grammar is refused\n\n{}", loaded.render(false).trim_end())));
    };
    for line in loaded.render(false).lines() {
        println!("cargo::warning={}", line.strip_prefix("warning").unwrap_or(line));
    }
    std::fs::write(output, code)
        .map_err(|error| BuildError(format!("cannot write `{}`: {error}", output.display())))
}

/// Why [`build`] failed. `Debug` prints the same as `Display`, so `main` can just return it.
pub struct BuildError(String);

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl fmt::Debug for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for BuildError {}
