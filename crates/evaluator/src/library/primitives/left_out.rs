//! Names that programs may expect, which exist only to say that they are left out.

use super::{ANY, Answer, ONE, row};
use crate::ErrorKind;
use crate::fault::Fault;
use crate::library::Primitive;
use crate::library::primitive::Function;

pub(super) const ROWS: &[Primitive] = &[
    row("%left-out", ONE, |rt, a| {
        refuse(&format!("{} are left out", rt.expect_text(a[0])?))
    }),
    row("bytevector", ANY, BYTES),
    row("make-bytevector", ANY, BYTES),
    row("bytevector-append", ANY, BYTES),
    row("bytevector-copy", ANY, BYTES),
    row("bytevector-copy!", ANY, BYTES),
    row("bytevector-length", ANY, BYTES),
    row("bytevector-u8-ref", ANY, BYTES),
    row("bytevector-u8-set!", ANY, BYTES),
    row("utf8->string", ANY, BYTES),
    row("string->utf8", ANY, BYTES),
    row("open-input-bytevector", ANY, BYTES),
    row("open-output-bytevector", ANY, BYTES),
    row("get-output-bytevector", ANY, BYTES),
    row("read-bytevector", ANY, BYTES),
    row("read-bytevector!", ANY, BYTES),
    row("write-bytevector", ANY, BYTES),
    row("read-u8", ANY, BYTES),
    row("peek-u8", ANY, BYTES),
    row("write-u8", ANY, BYTES),
    row("u8-ready?", ANY, BYTES),
    row("open-input-file", ANY, FILES),
    row("open-output-file", ANY, FILES),
    row("open-binary-input-file", ANY, FILES),
    row("open-binary-output-file", ANY, FILES),
    row("call-with-input-file", ANY, FILES),
    row("call-with-output-file", ANY, FILES),
    row("with-input-from-file", ANY, FILES),
    row("with-output-to-file", ANY, FILES),
    row("file-exists?", ANY, FILES),
    row("delete-file", ANY, FILES),
    row("current-directory", ANY, FILES),
    row("find-relative-path", ANY, FILES),
    row("path->string", ANY, FILES),
    row("simplify-path", ANY, FILES),
    row("build-path", ANY, FILES),
    row("system", ANY, PROCESSES),
    row("system*", ANY, PROCESSES),
    row("system/exit-code", ANY, PROCESSES),
    row("run-shell-command", ANY, PROCESSES),
    row("create-thread", ANY, THREADS),
    row("make-thread-mutex", ANY, THREADS),
    row("detach-thread", ANY, THREADS),
    row("exit-current-thread", ANY, THREADS),
    row("join-thread", ANY, THREADS),
    row("restart-thread", ANY, THREADS),
    row("signal-thread-event", ANY, THREADS),
    row("sleep", ANY, THREADS),
    row("thread-execution-state", ANY, THREADS),
    row("with-thread-mutex-locked", ANY, THREADS),
    row("thread", ANY, THREADS),
    row("make-graphics-device", ANY, GRAPHICS),
    row("graphics-clear", ANY, GRAPHICS),
    row("graphics-draw-line", ANY, GRAPHICS),
    row("re-string-match", ANY, PATTERNS),
    row("re-string-search-forward", ANY, PATTERNS),
    row("regexp", ANY, PATTERNS),
    row("regexp-match", ANY, PATTERNS),
    row("regexp-replace", ANY, PATTERNS),
    row("make-top-level-environment", ANY, ENVIRONMENTS),
    row("extend-top-level-environment", ANY, ENVIRONMENTS),
    row("environment-bindings", ANY, ENVIRONMENTS),
    row("environment->package", ANY, ENVIRONMENTS),
    row("environment-parent", ANY, ENVIRONMENTS),
    row("->environment", ANY, ENVIRONMENTS),
];

const BYTES: Function = |_, _| refuse("bytevectors and binary ports are left out");
const FILES: Function =
    |_, _| refuse("file ports are left out: a program reaches files only through `load`");
const PROCESSES: Function = |_, _| refuse("a program cannot start a process");
const THREADS: Function = |_, _| refuse("threads are left out");
const GRAPHICS: Function = |_, _| refuse("graphics are left out");
const PATTERNS: Function = |_, _| refuse("regular expressions are left out");
const ENVIRONMENTS: Function =
    |_, _| refuse("first-class environments are left out: `eval` knows only the global one");

fn refuse(message: &str) -> Answer {
    Err(Fault::error(ErrorKind::Unsupported, message))
}
