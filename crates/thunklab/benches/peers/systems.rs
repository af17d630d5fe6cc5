//! How each Scheme is given a program, at its best safe settings.
//!
//! Each script reads how many times to run `(main n)`, and writes the last answer.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum System {
    Thunklab(&'static str),
    RacketLazy,
    ChezNative,
    ChezInterpreter,
    Guile,
    /// The textbook's evaluator, and whether it memoizes.
    TextbookOnChez(bool),
    TextbookOnMit,
}

pub struct Script {
    command: Vec<String>,
}

pub const THUNKLAB: &str = env!("CARGO_BIN_EXE_thunklab");

const STREAMS: &str = "(define-syntax cons-stream (syntax-rules () ((_ a b) (cons a (delay b)))))
(define (stream-car s) (car s)) (define (stream-cdr s) (force (cdr s)))";

const LAZY_STREAMS: &str =
    "(define cons-stream cons) (define stream-car car) (define stream-cdr cdr)";

// The names that a peer lacks, as macros for its own procedures, so that they cost it nothing.
const CHEZ: &str = include_str!("chez.scm");
const GUILE: &str = include_str!("guile.scm");
const RACKET: &str = include_str!("racket.scm");

/// Forces all of an answer, and makes a number of it.
const WEIGH: &str = "(define (weigh-answer x)
  (cond ((pair? x) (+ (weigh-answer (car x)) (* 3 (weigh-answer (cdr x))))) ((symbol? x) 1)
        ((null? x) 2) ((eq? x #t) 3) ((eq? x #f) 4) (else x)))";

pub fn is_installed(executable: &str) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    Path::new(executable).is_file()
        || std::env::split_paths(&path).any(|folder| folder.join(executable).is_file())
}

impl System {
    pub fn executable(self) -> &'static str {
        match self {
            Self::Thunklab(_) => THUNKLAB,
            Self::RacketLazy => "racket",
            Self::ChezNative | Self::ChezInterpreter | Self::TextbookOnChez(_) => "chezscheme",
            Self::Guile => "guile-3.0",
            Self::TextbookOnMit => "mit-scheme",
        }
    }

    /// Writes the script into an empty folder, and compiles it where that is a step of its own.
    pub fn prepare(self, program: &str, size: u32, folder: &Path) -> Script {
        let forms = format!(
            "{program}{WEIGH}(define (again k)
  (cond ((= k 0) 0) ((= k 1) (weigh-answer (main {size})))
        ((= (weigh-answer (main {size})) -1) -1) (else (again (- k 1)))))\n"
        );
        // As one body, so that a compiler knows that nothing is redefined.
        let body = |names: &str| {
            format!("(let () {STREAMS}{names}\n(let () {forms}(display (again (read)))))")
        };
        let textbook = |remember: bool| {
            let (evaluator, remember) = (
                include_str!("textbook.scm"),
                if remember { "#t" } else { "#f" },
            );
            format!(
                "(define remember? {remember})\n{evaluator}(display (run-program (append '({forms}) (list (list 'again (read))))))"
            )
        };
        let chez = ["--optimize-level", "2", "--script"];
        let lazy =
            format!("#lang lazy\n{LAZY_STREAMS}{RACKET}\n{forms}(display (! (again (read))))");
        let (text, flags): (String, &[&str]) = match self {
            Self::Thunklab("lazy-racket") => (lazy, &["run"]),
            Self::Thunklab(strategy) => (
                format!("{forms}(define repeats (read)) (display (again repeats))"),
                &["run", "-s", strategy],
            ),
            Self::RacketLazy => (lazy, &[]),
            Self::ChezNative => (body(CHEZ), &chez),
            Self::ChezInterpreter => (format!("(interpret '{})", body(CHEZ)), &chez),
            Self::Guile => (GUILE.to_owned() + &body(""), &["--auto-compile", "-s"]),
            Self::TextbookOnChez(remember) => (format!("(let () {})", textbook(remember)), &chez),
            Self::TextbookOnMit => (textbook(true) + "(exit 0)", &["--quiet", "--load"]),
        };
        let file = folder.join("script.scm").display().to_string();
        fs::write(&file, text).expect("a writable folder");
        if self == Self::RacketLazy {
            let made = Command::new("raco").args(["make", &file]).status();
            assert!(
                made.is_ok_and(|status| status.success()),
                "raco make failed"
            );
        }
        let cache = format!("XDG_CACHE_HOME={}", folder.display());
        let start = [
            "timeout",
            "-s",
            "KILL",
            "300",
            "env",
            &cache,
            self.executable(),
        ];
        let words = start
            .into_iter()
            .chain(flags.iter().copied())
            .chain([file.as_str()]);
        Script {
            command: words.map(String::from).collect(),
        }
    }
}

impl Script {
    /// The seconds that the whole process took, and its answer.
    pub fn run(&self, repeats: u32) -> (f64, String) {
        let start = Instant::now();
        let mut command = Command::new(&self.command[0]);
        command
            .args(&self.command[1..])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = command.spawn().expect("`timeout` is installed");
        writeln!(child.stdin.take().expect("a pipe"), "{repeats}").expect("an open pipe");
        let output = child.wait_with_output().expect("a child");
        assert!(
            output.status.success(),
            "{:?}: {}",
            self.command,
            String::from_utf8_lossy(&output.stderr)
        );
        (
            start.elapsed().as_secs_f64(),
            String::from_utf8_lossy(&output.stdout).trim().to_owned(),
        )
    }
}
