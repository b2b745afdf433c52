//! Any bytes compile or get diagnostics. With `cargo install cargo-fuzz`, from the repository's root:
//!
//! ```sh
//! cargo fuzz run --sanitizer none grammar -- -max_len=600 -max_total_time=600
//! ```

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = wgram_compiler::source::decode(bytes) else { return };
    let mut loaded = wgram_compiler::load_text("fuzz.wg", &text);
    loaded.compile(&Default::default(), &Default::default());
    assert_eq!(loaded.accepted().is_none(), loaded.has_errors());
    loaded.render(false);
});
