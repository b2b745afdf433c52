//! `bindings ENGINE.wasm FOLDER` does what the `wasm-bindgen` command would.
//!
//! That command must have just the version of the crate that the engine was built with. Here one lock file
//! sees to that, and there is nothing to install.

use anyhow::{Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [engine, folder] = &arguments[..] else { bail!("usage: bindings ENGINE.wasm FOLDER") };
    Bindgen::new().input_path(engine).web(true)?.typescript(true).remove_name_section(true).generate(folder)
}
