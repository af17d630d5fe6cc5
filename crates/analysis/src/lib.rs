//! What watching runs can tell.
