//! Why a request has no result.

use lsp_server::ErrorCode;

pub struct Refusal {
    pub code: ErrorCode,
    pub reason: String,
}

impl Refusal {
    pub fn new(code: ErrorCode, reason: impl ToString) -> Self {
        Self { code, reason: reason.to_string() }
    }

    /// The request was well formed, and the reason is for the user to read.
    pub fn failed(reason: impl ToString) -> Self {
        Self::new(ErrorCode::RequestFailed, reason)
    }
}
