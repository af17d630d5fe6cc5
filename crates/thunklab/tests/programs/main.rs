//! Small Scheme programs with their outcome under each strategy, and the laws that hold for all.
//!
//! Every `.scm` file below this folder holds cases. A case is a `;;; title` line, a header
//! of TOML behind `;; `, and a program:
//!
//! ```scheme
//! ;;; An unused operand
//! ;; all = "1"                                    # each preset that is not named
//! ;; "applicative,dynamic" = "error: division-by-zero"
//! ;; counts.need = { forces = 1, "/" = 0 }        # counters, or primitives by name
//! ((lambda (used unused) used) 1 (/ 1 0))
//! ```
//!
//! An outcome joins with ` | ` what each form writes, and then its value, `error: KIND`,
//! `limit: LIMIT` or `exit: CODE`. A header may also set `steps`, `memory` (in bytes),
//! `dialect` and `input`. Each case runs again with a collection at every chance, and
//! watched, unless it says `large = true`. Take outcomes from the semantics or a peer.

mod cases;
mod census;
mod generate;
mod harness;
mod laws;
mod library;
mod messages;
mod sizes;
mod strictness;
