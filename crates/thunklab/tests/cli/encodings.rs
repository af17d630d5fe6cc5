//! Text is read as UTF-8, or as a byte order mark or `--encoding` says.

use std::fs;

use thunklab::{Catalog, Program};

use crate::support::Folder;

/// `"мир"` in Windows-1251.
const WORD: &[u8] = b"\"\xec\xe8\xf0\"";

fn folder() -> Folder {
    let folder = Folder::with(&[("main.scm", "(load \"lib\") word")]);
    let write = |name, parts: &[&[u8]]| fs::write(folder.path().join(name), parts.concat());
    write("lib.scm", &[b"; ", WORD, b"\n(define word ", WORD, b")"]).unwrap();
    write("p.scm", &[b"\n((lambda (\xec\xe8\xf0) ", WORD, b") 1)"]).unwrap();
    folder
}

#[test]
fn every_command_that_reads_a_program_takes_its_encoding() {
    let folder = folder();
    for command in ["run", "compare", "repl", "trace", "diagram", "profile"] {
        let refused = folder.run(&[command, "p.scm"]);
        refused.gives(2, "").says("p.scm:2:").says("--encoding");
        let ran = folder.run(&[command, "p.scm", "--encoding", "windows-1251"]);
        assert!(ran.status == 0 && ran.stdout.contains("мир"), "{ran:#?}");
    }
    let unknown = folder.run(&["run", "p.scm", "--encoding", "klingon"]);
    unknown.gives(2, "").says("unknown encoding `klingon`");
}

#[test]
fn loaded_files_and_piped_programs_have_that_encoding() {
    let folder = folder();
    let rows: [(&[&str], &[u8], &str); 4] = [
        (&["run", "main.scm"], b"", "lib.scm:2:"),
        (&["run", "-"], WORD, "<stdin>:1:"),
        (&["repl"], b":load p\n", "p.scm:2:"),
        (&["repl"], b"\n(begin\n\"\xec\xe8\xf0\"\n)", "<stdin>:3:"),
    ];
    for (args, input, place) in rows {
        let refused = folder.feed(args, input);
        assert_eq!(refused.says(place).says("--encoding").stdout, "");
        let named = [args, &["--encoding=cp1251"]].concat();
        folder.feed(&named, input).gives(0, "\"мир\"\n");
    }
    let commented = b"; \xe9\n(+ 1 #|\n\xe9|# 2)\n";
    folder.feed(&["repl"], commented).gives(0, "3\n");
}

#[test]
fn a_programs_input_is_never_misread() {
    let folder = folder();
    let second = "(begin (read-line) (call/cc (lambda (k) (with-exception-handler k read-line))))";
    for command in [
        &["compare", "-s", "value,need", "-e", second][..],
        &["trace", "-e", second],
        &["run", "-e", second],
    ] {
        let input = b"one\n\xec\xe8\xf0\n";
        assert_eq!(folder.feed(command, input).says("<stdin>:2:").status, 2);
        let named = [command, &["--encoding=cp1251"]].concat();
        folder.feed(&named, input).shows("\"мир\"");
        // The first of these characters has the byte of a line end in it.
        let units = "\u{feff}one\r\n上λ\r\nthree".encode_utf16();
        let utf16: Vec<u8> = units.flat_map(u16::to_le_bytes).collect();
        folder.feed(command, utf16).shows("\"上λ\"");
        assert_eq!(folder.feed(command, b"one\n\xd0").status, 2);
        assert_eq!(folder.feed(command, "\n\u{fffd}").status, 0);
    }
}

#[test]
fn the_library_takes_an_encoding() {
    let folder = folder();
    assert!(Program::from_file(folder.path().join("p.scm")).is_err());
    let program = Program::from_file_with_encoding(folder.path().join("main.scm"), "cp1251");
    let run = (program.unwrap()).run(&Catalog::default().resolve("value").unwrap());
    assert_eq!(run.values().last(), Some(&"\"мир\""));
}

#[test]
fn a_strategy_file_may_have_invalid_bytes_only_in_comments() {
    let folder = Folder::with(&[]);
    let run = |text: &[u8]| {
        fs::write(folder.path().join("s.toml"), text).unwrap();
        folder.run(&["run", "-s", "s.toml", "-e", "((lambda (x) 1) (car 0))"])
    };
    run(b"# caf\xe9\npassing = 'need' # \xe9").gives(0, "1\n");
    let refused = run(b"passing = 'need'\ndescription = '# caf\xe9'");
    refused.gives(2, "").says("s.toml:2:").says("as UTF-8");
}

#[test]
fn advice_keeps_a_named_encoding() {
    let folder = Folder::with(&[]);
    // `表` in Shift-JIS ends in the byte of a backslash.
    let file = |x: &[u8]| {
        [
            b"(define (f \x95\x5c ",
            x,
            b") \"\x95\x5c\")\r\n(f 1 (car 0))",
        ]
        .concat()
    };
    fs::write(folder.path().join("p.scm"), file(b"\x88\x9f")).unwrap();
    folder.run(&["advise", "p.scm", "--in-place", "--encoding=sjis"]);
    let written = fs::read(folder.path().join("p.scm")).unwrap();
    assert_eq!(written, file(b"(\x88\x9f lazy-memo)"));
}
