//! The product as its users meet it: the binary, the library and the manual.

mod advise;
mod agreement;
mod browser;
mod compare;
mod diagram;
mod distinguish;
mod encodings;
mod experiment;
mod explanations;
mod heap;
mod lazy_racket;
mod library;
mod limits;
mod locations;
mod manual;
mod optimum;
#[cfg(unix)]
mod process;
mod profile;
mod repl;
mod run;
mod stepper;
mod strategies;
mod substitution;
mod support;
mod trace;
mod usage;
mod watching;
