//! Reads messages, and goes on after one that is malformed. `lsp-server`'s own reader gives up there.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

/// Far more than the largest grammar file takes. A longer length is taken for a damaged header.
const MOST_BYTES: u64 = 64 << 20;
const LENGTH: &str = "content-length:";

/// What came in place of a message.
pub struct Malformed {
    /// Null if it has none that can be read.
    id: Value,
    code: ErrorCode,
    reason: String,
}

/// None at the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<Result<Message, Malformed>> {
    let length = read_header(input)?;
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok().filter(|&count| count as u64 == length)?;
    Some(parse(&body))
}

/// Passes everything up to the first empty line after a length.
fn read_header(input: &mut impl BufRead) -> Option<u64> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.take(MOST_BYTES).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // After a length that was too short, the rest of that body is on this line too.
        if let Some((_, number)) = line.rsplit_once(LENGTH) {
            length = number.trim().parse().ok().filter(|&length| length <= MOST_BYTES);
        } else if line.trim().is_empty() && length.is_some() {
            return length;
        }
    }
}

fn parse(body: &[u8]) -> Result<Message, Malformed> {
    let value: Value = serde_json::from_slice(body).map_err(|error| Malformed {
        id: Value::Null,
        code: ErrorCode::ParseError,
        reason: error.to_string(),
    })?;
    let id = value.get("id").filter(|id| id.is_number() || id.is_string()).cloned();
    let has_id = value.get("id").is_some();
    match value.is_object().then(|| serde_json::from_value(value).ok()).flatten() {
        Some(message) if !(has_id && matches!(message, Message::Notification(_))) => Ok(message),
        _ => Err(Malformed {
            id: id.unwrap_or_default(),
            code: ErrorCode::InvalidRequest,
            reason: "this is not a request, a response or a notification".to_owned(),
        }),
    }
}

impl Malformed {
    /// A `Message` cannot have a null id, so this writes its own.
    pub fn answer(&self, output: &mut impl Write) -> io::Result<()> {
        let error = json!({ "code": self.code as i32, "message": self.reason });
        let body = json!({ "jsonrpc": "2.0", "id": self.id, "error": error }).to_string();
        write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
        output.flush()
    }
}
