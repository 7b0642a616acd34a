//! What the installed commands share.
