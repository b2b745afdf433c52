//! What the engine asks of its worker.

use std::io;

use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = host)]
    fn write(text: &str, is_log: bool);

    #[wasm_bindgen(js_namespace = host)]
    pub fn panicked(message: &str);

    #[wasm_bindgen(js_namespace = Date)]
    fn now() -> f64;
}

/// Since 1970.
pub fn seconds() -> f64 {
    now() / 1000.0
}

/// One of the two streams that the page shows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stream {
    Output,
    Log,
}

impl Stream {
    pub fn print(self, text: &str) {
        write(text, self == Stream::Log);
    }
}

/// The runtime writes only whole terminals, so no character is ever split.
impl io::Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.print(&String::from_utf8_lossy(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
