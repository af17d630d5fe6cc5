use super::*;

const HOMEWORK: &str = r#"
strategies = ["value"]
limits = { steps = 1000 }
[[case]]
name = "power"
run = "(power n)"
sweep = { n = [0, 3] }
[[case.expect]]
where = { n = 0 }
value = "1"
[[case.expect]]
where = { n = 3 }
value = "8"
"#;

#[test]
fn each_program_of_a_class_gets_a_row() {
    let lab = lab(HOMEWORK);
    lab.put("half.scm", "(define (power n) 1) (power 5)");
    lab.put("endless.scm", "(define (power n) (power n))");
    lab.put("open.scm", "(define (power n)");
    lab.experiment("--format csv --program open.scm", 1)
        .shows("with the error syntax (open.scm:1:");
    lab.put("early.scm", "1 (exit 0)");
    lab.experiment("--program doubling.scm", 0)
        .shows("doubling.scm pass 2");
    let ran = lab.experiment(
        "--format csv --program half.scm endless.scm early.scm doubling.scm",
        1,
    );
    ran.shows(r#"half.scm,fail,1,"power/n=3/applicative: expected 8, but found 1""#);
    ran.shows("endless.scm,fail,0,")
        .shows("early.scm,fail,0,")
        .shows("doubling.scm,pass,2,");
    lab.experiment("--program absent.scm doubling.scm", 2)
        .shows("doubling.scm pass")
        .says("cannot read absent.scm");
    assert!(!lab.path().join("results").exists());
}

#[test]
fn a_graded_program_loads_only_what_is_allowed() {
    let lab = lab(HOMEWORK);
    lab.put("copier.scm", r#"(load "doubling.scm")"#);
    lab.experiment("--program copier.scm", 1);
    lab.experiment("--program copier.scm --allow-load .", 0);
}

#[test]
fn a_program_does_not_pass_on_cells_that_were_not_run() {
    let lab = lab(HOMEWORK);
    lab.experiment("--program doubling.scm --only n=3", 1)
        .shows("doubling.scm undecided 1")
        .shows("pass: 0 of 1");
    lab.experiment("--program doubling.scm --only power", 0);
}

#[test]
fn a_graded_program_cannot_replace_a_swept_variable() {
    for measure in ["all", "run"] {
        let lab = lab(&HOMEWORK.replace("sweep =", &format!("measure = '{measure}'\nsweep =")));
        lab.put("tested.scm", &format!("{DOUBLING}(define n 5) (power n)"));
        lab.put("named.scm", &format!("{DOUBLING}(define (n) 5) (n)"));
        lab.put(
            "global.scm",
            "(define n 5) (define (power k) (expt 2 n)) (power 0)",
        );
        lab.experiment("--program tested.scm named.scm global.scm", 0);
    }
}

#[test]
fn where_run_is_measured_a_students_own_forms_neither_meet_nor_spoil_an_expectation() {
    let lab = lab(
        "strategies = ['value']\nlimits = { steps = 1000 }\n[[case]]\nname = 'a'\nrun = '(f n)'\nmeasure = 'run'\nsweep = { n = [0, 1] }\n\
         [[case.expect]]\nwhere = { n = 1 }\noutput = 'one'\nvalues = ['1']\n\
         [[case.expect]]\nwhere = { n = 0 }\nerror = 'division-by-zero'",
    );
    let right = "(define (f n) (display 'one) (/ 1 n))\n";
    for (program, status, words) in [
        (
            format!("{right}(display \"testing\") (f 2)"),
            0,
            "s.scm,pass,2,",
        ),
        (
            format!("{right}(car 0)"),
            0,
            "line 2 ends in the error wrong-type",
        ),
        (
            format!("{right}(let loop () (loop))"),
            1,
            "fail,2,its form on line 2 ends in the steps limit",
        ),
        (
            "(define (f n) 1) (display 'one) (/ 1 0)".to_owned(),
            1,
            "s.scm,fail,0,",
        ),
    ] {
        lab.put("s.scm", &program);
        lab.experiment("--format csv --program s.scm", status)
            .shows(words);
    }
    // The manifest means the same with a model answer of its own.
    lab.edit("e.toml", "run =", "file = 's.scm'\nrun =");
    lab.put("s.scm", &format!("{right}(display \"testing\") (f 2)"));
    lab.experiment("--no-timing", 0);
}

#[test]
fn repeated_squaring_is_logarithmic() {
    let lab = lab(
        "strategies = ['value']\n[[case]]\nname = 'a'\nrun = '(fast-expt 2 n)'\nmeasure = 'run'\n\
         sweep = { n = { from = 10, to = 100, step = 10 } }\n[[case.expect]]\ngrowth = { calls = 'logarithmic' }",
    );
    let slow = "(define (fast-expt b n) (cond ((= n 0) 1) (else (* b (fast-expt b (- n 1))))))";
    let halving = "((even? n) (square (fast-expt b (/ n 2)))) (else";
    lab.put("slow.scm", slow);
    lab.put("fast.scm", &slow.replace("(else", halving));
    lab.experiment("--program fast.scm slow.scm", 1)
        .shows("fast.scm pass")
        .shows("slow.scm fail");
}

#[cfg(unix)]
#[test]
fn no_link_leads_a_submission_out_of_its_folder() {
    let lab = lab(HOMEWORK);
    for file in [
        "private/hw.scm",
        "class/.env",
        "class/.git/hw.scm",
        "class/marks.txt",
    ] {
        lab.put(file, "SECRET");
    }
    lab.put("class/ann/second.scm", DOUBLING);
    let link = |name, target| std::os::unix::fs::symlink(target, lab.path().join(name)).unwrap();
    link("class/ann/hw.scm", "second.scm");
    lab.experiment("--program class/ann/hw.scm", 0);
    for (name, target, given) in [
        ("class/a.scm", "../private/hw.scm", "class/a.scm"),
        ("class/b.scm", "a.scm", "class/b.scm"),
        ("class/c.scm", ".env", "class/c.scm"),
        ("class/d.scm", "marks.txt", "class/d.scm"),
        ("class/e.scm", "../private/absent.scm", "class/e.scm"),
        ("class/f", "../private", "class/f/hw.scm"),
        ("class/g", "../private", "class/g/./hw.scm"),
        ("class/h", ".git", "class/h/hw.scm"),
    ] {
        link(name, target);
        let ran = lab.experiment(&format!("--format json --program {given} doubling.scm"), 2);
        ran.says(&format!("{name} is a link that leads out"));
        assert!(
            !format!("{ran:?}").to_uppercase().contains("SECRET"),
            "{ran:?}"
        );
        assert_eq!(ran.json()["rows"][1]["passed"], true);
    }
}
