//! The language server. It answers an editor's questions out of what the checker has found.
//!
//! | module | job |
//! |---|---|
//! | `wire`, `uri`, `text` | messages, the names of files, and places in them, as the protocol has these |
//! | `workspace`, `includers` | the open documents, and the programs that they are parts of |
//! | `view` | one document as its program sees it |
//! | `findings`, `reading`, `navigation`, `colours` | the answers |
//! | `questions`, `server` | which answer goes with which request, and the life of the server |

mod colours;
mod findings;
mod includers;
mod navigation;
mod questions;
mod reading;
mod server;
mod text;
mod uri;
mod view;
mod wire;
mod workspace;

pub use server::serve;
