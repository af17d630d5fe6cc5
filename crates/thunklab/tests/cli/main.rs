//! The product as its users meet it: the binary, the library and the manual.

mod compare;
mod experiment;
mod library;
mod manual;
#[cfg(unix)]
mod process;
mod repl;
mod run;
mod support;
mod usage;
