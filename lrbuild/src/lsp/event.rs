//! What the other threads tell the one that answers.

use lsp_server::Message;

use super::report::Report;

pub enum Event {
    Message(Message),
    /// The client sent something that is no message, for this reason.
    Malformed(String),
    /// The client has closed the input.
    Closed,
    Checked(Report),
}
