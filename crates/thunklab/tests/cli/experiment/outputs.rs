use super::*;

fn names(lab: &Folder) -> Vec<String> {
    lab.files_in("results/e")
        .into_iter()
        .map(|(name, _)| name)
        .collect()
}

#[test]
fn report_makes_every_file_again_from_the_json_alone() {
    let lab = lab(&format!(
        "baseline = 'value'\ntiming = {{ runs = 2, warmup = 0 }}{SWEEP}"
    ));
    let first = lab.experiment("", 0);
    let json = ["results.json", "timings.json"].map(|name| {
        (
            format!("moved/{name}"),
            lab.text_of(&format!("results/e/{name}")),
        )
    });
    let bare = Folder::with(&[(&json[0].0, &json[0].1), (&json[1].0, &json[1].1)]);
    bare.ends("report moved", 0).gives(0, &first.stdout);
    assert_eq!(bare.files_in("moved"), lab.files_in("results/e"));
    let charts = ["calls.svg", "calls.tex", "time.svg", "time.tex"]
        .map(|end| format!("chart-1-doubling-{end}"));
    assert_eq!(names(&lab)[..4], charts);
    assert_eq!(
        names(&lab)[4..],
        [
            "report.html",
            "results.json",
            "table.csv",
            "table.md",
            "table.tex",
            "timings.json"
        ]
    );
    for (format, file) in [
        ("json", "results.json"),
        ("csv", "table.csv"),
        ("markdown", "table.md"),
        ("latex", "table.tex"),
    ] {
        bare.ends(&format!("report moved --format {format}"), 0)
            .gives(0, &bare.text_of(&format!("moved/{file}")));
    }
}

#[test]
fn the_csv_has_a_row_for_each_cell() {
    let lab = lab(&format!("baseline = 'value'{SWEEP}"));
    let ran = lab.experiment("--format csv", 0);
    let lines: Vec<Vec<&str>> = ran
        .stdout
        .lines()
        .map(|line| line.split(',').collect())
        .collect();
    assert_eq!(lines.len(), 15);
    let field = |name: &str| {
        lines[4][lines[0]
            .iter()
            .position(|heading| *heading == name)
            .unwrap()]
    };
    assert_eq!(
        [
            "case",
            "n",
            "strategy",
            "status",
            "values",
            "calls",
            "calls_ratio"
        ]
        .map(field),
        ["doubling", "2", "call-by-name", "ok", "4", "10", "2"]
    );
}

#[test]
fn the_chart_of_a_case_that_has_gone_goes_too() {
    let lab = lab(SWEEP);
    lab.experiment("", 0);
    lab.put("results/e/chart-mine.svg", "<svg/>");
    lab.put("results/e/.table.md.1.thunklab-draft", "left by a kill");
    lab.edit("e.toml", "name = \"doubling\"", "name = \"twice\"");
    lab.experiment("", 0);
    assert_eq!(
        names(&lab)[..3],
        [
            "chart-1-twice-calls.svg",
            "chart-1-twice-calls.tex",
            "chart-mine.svg"
        ]
    );
}

#[test]
fn a_copy_of_a_chart_stays() {
    let lab = lab(SWEEP);
    lab.experiment("", 0);
    let copies = [
        ("svg", "chart-1-doubling-calls.svg.bak"),
        ("svg", "chart-1-doubling-calls-2.svg"),
        ("tex", "chart-for-talk.tex"),
    ];
    for (kind, copy) in copies {
        let chart = lab.text_of(&format!("results/e/chart-1-doubling-calls.{kind}"));
        lab.put(&format!("results/e/{copy}"), &chart);
    }
    let before = names(&lab);
    lab.experiment("", 0);
    assert_eq!(names(&lab), before);
}

#[test]
fn cases_of_one_group_share_their_charts() {
    let lab = lab(&SWEEP.replace("[[case]]", "[[case]]\ngroup = 'both'"));
    lab.experiment("", 2).says("needs the sweep of `doubling`");
    lab.edit(
        "e.toml",
        "source =",
        "sweep = { n = { from = 1, to = 6 } }\nsource =",
    );
    lab.experiment("", 0);
    assert_eq!(
        names(&lab)[..3],
        [
            "chart-1-both-calls.svg",
            "chart-1-both-calls.tex",
            "report.html"
        ]
    );
    let chart = lab.text_of("results/e/chart-1-both-calls.tex");
    assert!(
        chart.contains("(6,190)") && chart.contains("sum, call-by-name (always 0)"),
        "{chart}"
    );
}

#[test]
fn the_text_of_users_stays_text() {
    let nasty = r"=1+1 <img src=x> [a](b) \input{x} ../../out";
    let lab = lab(&format!(
        "title = '{nasty}'\ndescription = '- {nasty}'\nstrategies = ['value', '<img src=x>.toml']\nmetrics = ['primitive_calls']\n\
         [[case]]\nname = '{nasty}'\ndescription = '{nasty}'\nsource = '''(display s) (display \"\\x1b;[2J\") ; </pre><img src=x>\n((lambda (a) s) (error s))'''\n\
         sweep = {{ '<img' = [1, 2], s = ['{nasty}'] }}\n[[case.expect]]\nvalue = '{nasty}'"
    ).replace("<img src=x>.toml", if cfg!(windows) { "lazy.toml" } else { "<img src=x>.toml" }));
    lab.put(
        if cfg!(windows) {
            "lazy.toml"
        } else {
            "<img src=x>.toml"
        },
        "extends = 'need'",
    );
    let ran = lab.experiment("", 1);
    assert!(!ran.stdout.contains('\x1b') && !ran.stderr.contains('\x1b'));
    let files = lab.files_in("results/e");
    assert_eq!(
        files[0].0,
        "chart-1-1-1-img-src-x-a-b-input-x-out-primitive-calls-at1.svg"
    );
    for (name, text) in files {
        let forbidden: &[&str] = match name.rsplit('.').next().unwrap() {
            "html" | "svg" => &["<img"],
            "tex" => &[r"\input"],
            "csv" => &["\n=", ",=", ",\"="],
            "md" => &["\n- "],
            _ => &[],
        };
        assert!(
            !text.contains('\x1b') && !forbidden.iter().any(|markup| text.contains(markup)),
            "{name}: {text}"
        );
        if name == "table.md" {
            let outside_code: String = text.replace(r"\`", "").split('`').step_by(2).collect();
            assert!(
                !outside_code.contains("<img") && !outside_code.contains("[a]("),
                "{text}"
            );
        }
    }
}

#[test]
fn a_closed_pipe_changes_neither_the_files_nor_the_status() {
    let lab = lab(SWEEP);
    lab.put("bad.toml", &format!("{SWEEP}[[case.expect]]\nvalue = '4'"));
    let unread = |words: &str| {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = lab.command(&words.split(' ').collect::<Vec<_>>());
        command.stdout(writer).output().unwrap().status.code()
    };
    for (words, status) in [
        ("experiment e.toml bad.toml", 1),
        ("experiment e.toml --check", 0),
        ("experiment e.toml bad.toml --check", 1),
        ("experiment bad.toml --program doubling.scm", 1),
        ("experiment e.toml bad.toml --shard 1/1 --out shard", 1),
        ("merge shard --out merged", 1),
        ("run -e (car) --format json", 1),
        ("run -k -e (car) -e 1", 1),
    ] {
        assert_eq!(unread(words), Some(status), "{words}");
    }
    let table = lab.path().join("results/bad/table.md");
    fs::remove_file(&table).unwrap();
    assert_eq!(unread("report results/e results/bad"), Some(0));
    assert!(table.exists());
}

#[test]
fn report_works_from_within_the_folder() {
    let lab = lab(SWEEP);
    lab.experiment("", 0);
    let bare = Folder::with(&[("results.json", &lab.text_of("results/e/results.json"))]);
    for path in ["results.json", "./results.json", "."] {
        bare.ends(&format!("report {path}"), 0);
        assert_eq!(bare.text_of("table.md"), lab.text_of("results/e/table.md"));
    }
}

#[test]
fn json_and_csv_are_never_several_documents() {
    let lab = lab(SWEEP);
    lab.put("f.toml", SWEEP);
    lab.experiment("f.toml --shard 1/1 --out shard --format markdown", 0);
    for words in [
        "experiment e.toml f.toml",
        "report shard/e shard/f",
        "merge shard",
    ] {
        for format in ["json", "csv"] {
            lab.ends(&format!("{words} --format {format}"), 2)
                .gives(2, "")
                .says("prints one experiment");
        }
    }
    assert!(!lab.path().join("results").exists());
    lab.ends("merge shard/e --format json", 0).json();
}

#[test]
fn several_spaces_stay_several() {
    let lab = lab(
        "strategies = ['value']\nmetrics = []\n[[case]]\nname = 'a'\nsource = 's'\nsweep = { s = ['a  b'] }",
    );
    lab.experiment("--format latex", 0)
        .shows(r"\texttt{\texttt{\char34}a \ b");
    assert!(lab.text_of("results/e/table.md").contains(r#""a &nbsp;b""#));
}

#[test]
fn the_chart_of_a_narrow_sweep_counts_from_its_start() {
    for start in [1_000_000, i64::MAX - 3] {
        let lab = lab(&format!(
            "strategies = ['value']\nmetrics = ['calls']\n[[case]]\nname = 'a'\nsource = '((lambda () n))'\n\
             sweep = {{ n = {{ from = {start}, to = {} }} }}",
            start + 3
        ));
        lab.experiment("", 0);
        let chart = lab.text_of("results/e/chart-1-a-calls.tex");
        let axis = format!("xlabel={{n $-$ {start}}}, xmode=normal, xmin=0, xmax=3,");
        assert!(chart.contains(&axis) && chart.contains("(3,1)"), "{chart}");
    }
}
