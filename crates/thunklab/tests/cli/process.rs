//! Signals and pipes.

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};

use crate::support::Folder;

/// Starts a program, and closes its output after the first line if `hang_up`.
fn started(folder: &Folder, program: &str, hang_up: bool) -> Child {
    let mut command = folder.command(&["run", "-e", program]);
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut stdout = BufReader::new(child.stdout.take().unwrap());
    assert!(stdout.read_line(&mut String::new()).unwrap() > 0);
    child.stdout = Some(stdout.into_inner()).filter(|_| !hang_up);
    child
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder = Folder::with(&[]);
    let mut child = started(&folder, "(define (f) (display 1) (newline) (f)) (f)", true);
    let mut said = String::new();
    child
        .stderr
        .take()
        .unwrap()
        .read_to_string(&mut said)
        .unwrap();
    assert_eq!((child.wait().unwrap().code(), &*said), (Some(0), ""));
}

#[test]
fn ctrl_c_gives_130_while_computing_or_reading() {
    let folder = Folder::with(&[]);
    for rest in ["(let loop () (loop))", "(read)"] {
        let mut child = started(&folder, &format!("(begin (newline) {rest})"), false);
        let _input_stays_open = child.stdin.take();
        let kill = format!("kill -INT {}", child.id());
        assert!(
            Command::new("sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
        assert_eq!(child.wait().unwrap().code(), Some(130));
    }
}
