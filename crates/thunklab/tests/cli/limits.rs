//! Input past each limit of `docs/limits.md`, and what that page promises of other people's files.

use std::fs;

use crate::support::Folder;

const CIRCLE: &str = "(define c (list 1 2)) (set-cdr! (cdr c) c)";

/// The program is refused with `cause` by `run`, and in the records of `compare` and `experiment`.
#[track_caller]
fn refused(program: &str, flags: &[&str], cause: &str) {
    let manifest = "strategies = ['value', 'need']\nmetrics = []\n[[case]]\nfile = 'p.scm'";
    let folder = Folder::with(&[("p.scm", program), ("e.toml", manifest)]);
    let run = |words: &[&str]| folder.run(&[words, flags].concat());
    let alone = run(&["run", "p.scm"]);
    assert_eq!(alone.says(cause).status, 1);
    assert!(alone.stderr.len() < 2000, "{}", alone.stderr);

    let compared = run(&["compare", "p.scm", "-s", "value,need", "--format", "json"]);
    let stored = run(&["experiment", "e.toml", "--format", "json"]);
    assert_eq!((compared.status, stored.status), (0, 0));
    for record in [&compared.json()["runs"][0], &stored.json()["rows"][0]] {
        let last = record["forms"].as_array().unwrap().last().unwrap();
        // Results keep no message of the memory limit, since its place may vary.
        let error = &last["error"];
        let said = format!(
            "{} {} {}",
            last["message"], error["message"], error["hints"]
        );
        let is_unsaid = last["limit"] == "memory" && last["message"].is_null();
        assert!(is_unsaid || said.contains(cause), "no `{cause}` in {said}");
    }
}

#[test]
fn text_that_nests_too_deep_is_refused() {
    for mark in ["(", "'"] {
        refused(&mark.repeat(2_000_000), &[], "more than 10000 deep");
    }
    let read = r"(read (open-input-string (make-string 20000 #\()))";
    refused(read, &[], "more than 10000 deep");
}

#[test]
fn a_request_that_cannot_fit_is_refused_at_once() {
    for request in [
        "(make-vector N 0)",
        "(iota N)",
        "(expt 7 N)",
        "(arithmetic-shift 1 N)",
        "(make-string N)",
        "(make-list N 0)",
        "(string-pad-left \"a\" N)",
        "(list-tabulate N values)",
        "(vector-grow (vector) N)",
        "(format #f \"~Na\" 1)",
    ] {
        refused(&request.replace('N', "100000000000"), &[], "2G of memory");
    }
}

#[test]
fn what_keeps_doubling_is_stopped() {
    for (start, join) in [
        ("\"x\"", "string-append"),
        ("\"x\"", "string"),
        ("'x", "symbol-append"),
        ("'x", "word"),
        ("'(1)", "append"),
        ("'#(1)", "vector-append"),
    ] {
        let program = format!("(define (f s) (if s (f ({join} s s)))) (f {start})");
        refused(&program, &["--max-memory", "4M"], "4M of memory");
    }
}

#[test]
fn a_string_has_a_limit_of_its_own() {
    let longest = "(make-string 16777216)";
    let folder = Folder::with(&[]);
    let length = format!("(string-length {longest})");
    folder.run(&["run", "-e", &length]).gives(0, "16777216\n");
    let longer = format!("(string-append {longest} \"a\")");
    refused(&longer, &[], "at most 16777216 characters");
}

#[test]
fn a_huge_number_is_neither_read_nor_written() {
    refused(&"7".repeat(1_000_001), &[], "longer than 1000000");
    let written = "(number->string (arithmetic-shift 1 100000000))";
    refused(written, &[], "too much work");
}

#[test]
fn an_endless_macro_or_load_is_named() {
    let endless = "(define-syntax m (syntax-rules () ((_ a) (m (a a))))) (m 1)";
    refused(endless, &[], "macro expansion did not end");
    refused("(load \"p.scm\")", &[], "does it load itself?");
}

#[test]
fn circular_data_is_refused_or_handled() {
    for call in ["(length c)", "(apply + c)", "(append c '())"] {
        refused(&format!("{CIRCLE} {call}"), &[], "a list that ends");
    }
    let program = format!("{CIRCLE} (equal? c (cons 1 (cdr c))) (display c)");
    let folder = Folder::with(&[("p.scm", &program)]);
    let ran = folder.run(&["run", "p.scm"]);
    ran.shows("#t").shows("#0=(1 2 . #0#)");
}

#[test]
fn a_strategy_that_extends_itself_is_refused() {
    let manifest = "strategies = ['s.toml']\n[[case]]\nname = 'a'\nsource = '1'";
    let folder = Folder::with(&[("s.toml", "extends = 's.toml'"), ("e.toml", manifest)]);
    for words in [
        "run -e 1 -s s.toml",
        "compare -e 1 -s s.toml",
        "experiment e.toml",
    ] {
        let ran = folder.run(&words.split(' ').collect::<Vec<_>>());
        assert_eq!(ran.says("s.toml extends itself").status, 2);
    }
}

#[test]
fn an_error_on_a_long_line_shows_its_surroundings_and_its_true_column() {
    let program = format!("(define (f) 1)\n{0}(f \"é\") {0}", "'é ".repeat(1000));
    let ran = Folder::with(&[("p.scm", &program)]).run(&["run", "-q", "p.scm"]);
    ran.says("--> p.scm:2:3001")
        .says("'é (f \"é\") 'é")
        .says("(define (f) 1)");
    assert!(ran.stderr.len() < 1000, "{}", ran.stderr);
}

#[test]
fn a_manifest_that_was_pasted_or_is_too_new_is_refused_with_the_cause() {
    let case = "[[case]]\nname = 'a'\nsource = '1'";
    let check = |text: String| {
        Folder::with(&[("e.toml", &text)]).run(&["experiment", "e.toml", "--dry-run"])
    };
    assert_eq!(check(format!("schema = 1\n{case}")).status, 0);
    let newer = check(format!("novelty = 1\nschema = 2\n{case}"));
    assert!(!newer.says("has schema 2").stderr.contains("unknown key"));
    check(format!("title =\u{a0}'a'\n{case}")).says("U+00A0");
    check("[[case]]\nfile = \"lib\\fib.scm\"".into()).says("write `/` between folders");
}

#[test]
fn newer_results_are_left_alone_although_an_editor_has_saved_them() {
    let (path, newer) = ("results/e/results.json", "\u{feff}{\"schema\": 2}\r\n");
    let folder = Folder::with(&[
        ("e.toml", "[[case]]\nname = 'a'\nsource = '1'"),
        (path, newer),
    ]);
    folder.run(&["experiment", "e.toml"]).says("has schema 2");
    assert_eq!(fs::read_to_string(folder.path().join(path)).unwrap(), newer);
}

#[test]
fn a_program_writes_no_file_and_starts_no_process() {
    let attempts = [
        "(open-output-file \"new\")",
        "(with-output-to-file \"new\" newline)",
        "(call-with-output-file \"new\" newline)",
        "(delete-file \"p.scm\")",
        "(open-input-file \"p.scm\")",
        "(system \"mkdir new\")",
        "(run-shell-command \"mkdir new\")",
    ];
    let folder = Folder::with(&[("p.scm", &attempts.join("\n"))]);
    let ran = folder.run(&[
        "run",
        "-k",
        "p.scm",
        "-e",
        "(get-environment-variable \"PATH\")",
    ]);
    let refusals = ran.gives(1, "#f\n").stderr.matches("error[unsupported]");
    assert_eq!(refusals.count(), attempts.len());
    let names: Vec<_> = fs::read_dir(folder.path())
        .unwrap()
        .map(|entry| entry.unwrap().file_name())
        .collect();
    assert_eq!(names, ["p.scm"]);
}

#[test]
fn require_and_include_are_confined_as_load_is() {
    let program = "(require \"../private.scm\") (include \"../private.scm\") (load-relative \"../private.scm\")";
    let folder = Folder::with(&[
        ("private.scm", "(display 'secret)"),
        ("work/p.scm", program),
    ]);
    let mut command = folder.command(&["run", "-k", "p.scm"]);
    command.current_dir(folder.path().join("work"));
    let ran = crate::support::finish(command, "");
    assert_eq!(
        ran.gives(1, "")
            .stderr
            .matches("outside the folders")
            .count(),
        3
    );
}

#[test]
fn no_table_holds_a_control_character_of_a_program() {
    let program = r#"(display "\x1b;[2J\r\x8;\x9b;\x202e;") '|\x1b;[1A| (error "\x1b;[2J")"#;
    let manifest = "metrics = []\n[[case]]\nfile = 'p.scm'\n[[case.expect]]\noutput = 'x'";
    let folder = Folder::with(&[("p.scm", program), ("e.toml", manifest)]);
    for format in ["text", "markdown", "csv", "latex"] {
        for words in [
            "compare p.scm --full",
            "experiment e.toml",
            "experiment e.toml --program p.scm",
        ] {
            let words: Vec<_> = words.split(' ').chain(["--format", format]).collect();
            let ran = folder.run(&words);
            assert!(ran.stdout.contains("x1b;"), "{words:?}: {}", ran.stdout);
            let is_raw = |c: char| c == '\u{202e}' || (c.is_control() && c != '\n');
            assert!(!(ran.stdout + &ran.stderr).contains(is_raw), "{words:?}");
        }
    }
}

#[test]
fn a_datum_of_many_lines_is_read_and_no_more() {
    let input = format!(
        "(\n{}\"a\n)\" #\\) ; )\n) next\nlast",
        "(1 2)\n".repeat(50_000)
    );
    let program = "(length (read)) (read-line) (read-string 9)";
    let ran = Folder::with(&[]).feed(&["run", "-e", program], &input);
    ran.gives(0, "50002\n\" next\"\n\"last\"\n");
}

#[test]
fn refused_text_is_not_refused_again_to_time_it() {
    let cases =
        "[[case]]\nname = 'refused'\nsource = '('\n[[case]]\nname = 'mended'\nsource = ') 1'";
    let manifest = format!("strategies = ['value']\ntiming = {{ runs = 1, warmup = 0 }}\n{cases}");
    let folder = Folder::with(&[("e.toml", &manifest)]);
    assert_eq!(folder.run(&["experiment", "e.toml"]).status, 0);
    let timings = fs::read_to_string(folder.path().join("results/e/timings.json")).unwrap();
    assert!(timings.contains("mended") && !timings.contains("refused"));
}

#[test]
fn text_counts_towards_the_memory_limit() {
    let small = ["--max-memory", "8M"];
    refused(
        &format!("'({})", "1 ".repeat(40_000)),
        &small,
        "more than 32768 tokens",
    );
    let growing = "(define-syntax m (syntax-rules () ((_ a ...) (m a ... a ...)))) (m 1)";
    refused(growing, &small, "131072 pieces of syntax");
    let copies =
        "(eval (list 'quote (make-list 1000 (make-string 100000))) system-global-environment)";
    refused(copies, &small, "8M of memory");
    let folder = Folder::with(&[("long.scm", &";".repeat(1 << 20))]);
    let loads = "(do ((i 0 (+ i 1))) ((= i 50)) (load \"long.scm\"))";
    folder
        .run(&[&["run", "-e", loads], &small[..]].concat())
        .says("8M of memory");
}

#[test]
fn what_an_instrument_keeps_follows_the_memory_limit() {
    let within = |words: &[&str], memory| {
        Folder::with(&[]).run(&[words, &["--max-memory", memory]].concat())
    };
    // 8M has room for about 12,000 pairs of a diagram, and for 20,971 frames of a substitution.
    let diagram = ["diagram", "-e", "(define x (iota 15000))"];
    within(&diagram, "8M").says("larger than a diagram can keep");
    assert_eq!(within(&diagram, "2G").stderr, "");

    let count = "(define (count n) (if (> n 0) (count (- n 1)))) (count 25000) 1";
    let steps = ["trace", "--substitution", "--form", "last", "-e", count];
    within(&steps, "8M").says("too long to show");
    within(&steps, "2G").shows("=> 1");

    // It has room for 6,990 evaluations of a replay, and the assignments let none be dropped.
    let late = "(define k 0) (define (count n) (set! k n) (if (> n 0) (count (- n 1))))
                (count 2000) ((lambda (a) 1) (car 0))";
    let compare = [
        "compare",
        "-s",
        "value,need",
        "--format",
        "json",
        "-e",
        late,
    ];
    for (memory, cause) in [("8M", "unknown"), ("2G", "unused-operand")] {
        assert_eq!(
            within(&compare, memory).json()["differences"][0]["cause"],
            cause
        );
    }
}

/// Under 8M. Each program makes few frames and objects, or none.
#[test]
fn a_diagram_counts_forms_variables_and_items_too() {
    let names: String = (0..200).map(|number| format!(" a{number}")).collect();
    let zeros = " 0".repeat(200);
    for program in [
        "1\n".repeat(9000),
        format!("(define (f{names}) (f{names})) (f{zeros})"),
        "(define (f n v) (if (> n 0) (f (- n 1) (make-vector 64 n)))) (f 1000 0)".to_owned(),
    ] {
        let words = ["diagram", "p.scm", "--max-memory", "8M"];
        let ran = Folder::with(&[("p.scm", &program)]).run(&words);
        ran.says("larger than a diagram can keep").shows("</svg>");
    }
}

#[test]
fn the_strategies_of_a_stepper_share_the_memory_limit() {
    let printing = "(display (make-string 100000 #\\x1b))".repeat(20);
    for program in ["(define (f n) (+ 1 (f (+ n 1)))) (f 0)", &printing] {
        let words = "trace p.scm --format html -s value,name,need,dynamic --max-memory 8M";
        let ran = Folder::with(&[("p.scm", program)]).run(&words.split(' ').collect::<Vec<_>>());
        ran.says("dynamic-scope was stopped at as much as a stepper can keep");
        assert!(ran.stdout.len() < 12 << 20, "{}", ran.stdout.len());
    }
}

#[test]
fn input_that_is_kept_counts_towards_the_memory_limit() {
    let program = "(let next ((n 0)) (if (eof-object? (read-line)) n (next (+ n 1)))) 'after";
    let folder = Folder::with(&[("input", &format!("{}\n", "x".repeat(999)).repeat(3000))]);
    let forms = |memory| {
        let call = [
            "compare",
            "-s",
            "value,need",
            "--format",
            "json",
            "-e",
            program,
        ];
        let mut command = folder.command(&[&call[..], &["--max-memory", memory]].concat());
        command.stdin(fs::File::open(folder.path().join("input")).unwrap());
        let output = command.output().unwrap();
        let found: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_ne!(found["verdict"], "differ");
        found["runs"][1]["forms"].clone()
    };
    assert_eq!(forms("8M")[0]["value"], "3000");
    let stopped = forms("2M");
    assert_eq!(stopped[0]["limit"], "memory");
    assert_eq!(stopped[1]["value"], "after");
}

#[test]
fn a_trace_reads_no_more_of_a_form_than_the_run_does() {
    let folder = Folder::with(&[("p.scm", &format!("'({})\n(+ 1 2)", "1 ".repeat(40_000)))]);
    let traced = folder.run(&["trace", "p.scm", "--max-memory", "8M"]);
    traced.shows("more than 32768 tokens").shows("=> 3");
}

#[cfg(target_os = "linux")]
#[test]
fn load_works_in_a_folder_whose_name_is_not_utf8() {
    use std::os::unix::ffi::OsStrExt;
    let folder = Folder::with(&[
        ("in/main.scm", "(load \"lib/a\") x"),
        ("in/lib/a.scm", "(load \"b\")"),
        ("in/lib/b.scm", "(define x 7)"),
    ]);
    let latin = std::path::Path::new(std::ffi::OsStr::from_bytes(b"caf\xe9"));
    fs::rename(folder.path().join("in"), folder.path().join(latin)).unwrap();
    let mut command = folder.command(&["run"]);
    command.arg(latin.join("main.scm"));
    crate::support::finish(command, "").gives(0, "7\n");
}

/// Under 8M a run may keep 2M, all runs 16M, and those with their table 32M.
#[test]
fn a_comparison_that_cannot_fit_ends_with_a_message() {
    let compare = |program: &str, flags: &str| {
        let words = format!("compare p.scm --max-memory 8M {flags}");
        Folder::with(&[("p.scm", program)]).run(&words.split(' ').collect::<Vec<_>>())
    };
    let printing = "(display (make-string 200000 #\\a))".repeat(10);
    let presets = compare(&printing, "--format json");
    assert_eq!(presets.json()["verdict"], "agree");
    let more = "-s value,name,need,dynamic,declared,lazy-lists \
                -s need+scope=dynamic,name+scope=dynamic,value+pairs=lazy";
    let refused = compare(&printing, more);
    refused.gives(2, "").says("need more than 16M");

    let lines = "(display (make-string 100000 #\\newline))";
    compare(lines, "-s value").shows("99992 more lines");
    let refused = compare(lines, "-s value --full");
    refused.gives(2, "").says("would need more than 32M");
}

#[test]
fn a_run_keeps_a_form_for_each_kilobyte_of_the_limit() {
    let folder = Folder::with(&[("p.scm", &"1\n".repeat(9000))]);
    let words = "compare p.scm -s value --format json --max-memory 8M";
    let found = folder.run(&words.split(' ').collect::<Vec<_>>()).json();
    let forms = found["runs"][0]["forms"].as_array().unwrap();
    assert_eq!(forms.len(), 8193);
    let message = forms[8192]["message"].as_str().unwrap();
    assert!(message.contains("more than 8192 forms"), "{message}");
}

#[test]
fn the_repl_does_not_count_the_answers_that_it_has_printed() {
    let input = "(display (make-string 500000 #\\a))\n".repeat(10);
    let words = ["repl", "-s", "value,need", "--max-memory", "8M"];
    let ran = Folder::with(&[]).feed(&words, input);
    assert_eq!((ran.stdout.len(), &*ran.stderr), (10 * 500_001, ""));
}
