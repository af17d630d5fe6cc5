use std::fs;

use tempfile::TempDir;
use thunklab_run::{Files, Input, Sandbox, read_source_as};

/// `work` is the working folder, and the only one allowed. Each file holds its own path.
fn files() -> (TempDir, Files) {
    let root = TempDir::new().unwrap();
    for name in [
        "private.scm",
        "workshop/near.scm",
        "work/a.scm",
        "work/top.scm",
        "work/lib/a.scm",
    ] {
        let path = root.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, name).unwrap();
    }
    let work = root.path().join("work");
    (root, Files::at(&work).allow(&work).unwrap())
}

#[test]
fn load_looks_beside_the_loading_file_and_then_in_the_working_folder() {
    let (_root, files) = files();
    for (path, name) in [
        ("a.scm", "lib/a.scm"),
        ("a", "lib/a.scm"),
        ("top", "top.scm"),
        ("../a", "a.scm"),
    ] {
        let source = files.load(path, "lib/main.scm").unwrap();
        assert_eq!(
            (source.name(), source.text()),
            (name, &*format!("work/{name}"))
        );
    }
    assert_eq!(files.loaded().len(), 3);
    let error = files.load("absent", "main.scm").unwrap_err();
    assert!(error.contains("no such file"), "{error}");
}

#[test]
fn load_stays_below_the_allowed_folders() {
    let (root, files) = files();
    let absolute = root.path().join("private.scm").display().to_string();
    for path in [
        "../private.scm",
        "lib/../../private",
        "../workshop/near.scm",
        &absolute,
    ] {
        let error = files.load(path, "main.scm").unwrap_err();
        assert!(
            error.contains("outside") && error.contains("--allow-load"),
            "{error}"
        );
        let wider = files.clone().allow(root.path()).unwrap();
        assert!(wider.load(path, "main.scm").is_ok());
    }
}

#[test]
fn a_refusal_does_not_tell_whether_the_file_exists() {
    let (root, files) = files();
    let refusal = || files.load("../private.scm", "main.scm").unwrap_err();
    let while_there = refusal();
    fs::remove_file(root.path().join("private.scm")).unwrap();
    assert_eq!(refusal(), while_there);
}

#[test]
fn a_way_back_in_does_not_tell_whether_a_folder_exists() {
    let (_root, files) = files();
    let through = |folder| files.load(&format!("../{folder}/../work/a"), "main.scm");
    for folder in ["workshop", "absent"] {
        assert!(through(folder).unwrap_err().contains("outside"), "{folder}");
    }
    assert_eq!(through("work").unwrap().text(), "work/a.scm");
}

#[test]
fn a_path_has_a_size_limit() {
    let refusal = files()
        .1
        .load(&"a/".repeat(1 << 20), "main.scm")
        .unwrap_err();
    assert!(refusal.contains("more than 1024 bytes"));
}

#[cfg(unix)]
#[test]
fn a_link_counts_as_where_it_leads() {
    let (root, files) = files();
    for (target, link) in [
        ("../private.scm", "out.scm"),
        ("../absent.scm", "broken.scm"),
        ("..", "up"),
        ("lib/a.scm", "in.scm"),
    ] {
        std::os::unix::fs::symlink(target, root.path().join("work").join(link)).unwrap();
    }
    for path in ["out.scm", "broken.scm", "up/private.scm"] {
        let error = files.load(path, "main.scm").unwrap_err();
        assert!(error.contains("outside"), "{error}");
    }
    assert_eq!(
        files.load("in", "main.scm").unwrap().text(),
        "work/lib/a.scm"
    );
}

#[test]
fn every_host_reads_the_same_input() {
    let mut lines = ["a\n", "b\n"].map(String::from).into_iter();
    let sandbox = Sandbox {
        input: Input::fetched(move || lines.next()),
        ..Sandbox::default()
    };
    assert_eq!(sandbox.host().read_line().unwrap(), "a\n");
    for _ in 0..2 {
        let mut host = sandbox.host();
        let all: String = std::iter::from_fn(|| host.read_line()).collect();
        assert_eq!(all, "a\nb\n");
    }
}

#[test]
fn scheme_source_loads_under_any_of_its_extensions() {
    let (root, files) = files();
    for name in ["x.ss", "x.rkt", "x.sld", "X.SCM", "ch2.1.scm"] {
        fs::write(root.path().join("work").join(name), name).unwrap();
        let asked = name.trim_end_matches(".scm");
        assert_eq!(files.load(asked, "main.scm").unwrap().text(), name);
    }
}

#[test]
fn nothing_else_loads_and_nothing_shows_whether_it_exists() {
    let (root, files) = files();
    let work = root.path().join("work");
    let secrets = [
        ".env",
        ".scm",
        ".key.scm",
        "notes.txt",
        "id_rsa",
        "a.scm.bak",
        ".git/hook.scm",
        "lib/.old/a.scm",
    ];
    let mut paths = secrets.map(String::from).to_vec();
    paths.extend(["", ".git/../a.scm", ".git/hook", "lib/../.env"].map(String::from));
    paths.push(work.join(".git/hook.scm").display().to_string());
    #[cfg(unix)]
    for (index, secret) in secrets.iter().enumerate() {
        paths.push(format!("link{index}.scm"));
        std::os::unix::fs::symlink(secret, work.join(format!("link{index}.scm"))).unwrap();
    }
    let refusals = || -> Vec<String> {
        let refusal = |path: &String| files.load(path, "main.scm").unwrap_err();
        paths.iter().map(refusal).collect()
    };
    let while_absent = refusals();
    for secret in secrets {
        fs::create_dir_all(work.join(secret).parent().unwrap()).unwrap();
        fs::write(work.join(secret), "PASSWORD=1").unwrap();
    }
    assert_eq!(refusals(), while_absent);
    let chosen = files.clone().allow(work.join(".git")).unwrap();
    assert!(chosen.load(".git/hook", "main.scm").is_ok());
}

#[cfg(unix)]
#[test]
fn a_program_that_is_a_link_must_lead_to_scheme_source() {
    let (root, _) = files();
    let read = |name: &str| {
        let source = read_source_as(&root.path().join(name), name, Default::default());
        source.map(|source| source.text().to_owned())
    };
    fs::write(root.path().join(".env"), "PASSWORD=1").unwrap();
    for (target, link) in [(".env", "bad.scm"), ("work/a.scm", "good.scm")] {
        std::os::unix::fs::symlink(target, root.path().join(link)).unwrap();
    }
    assert!(read("bad.scm").unwrap_err().contains("is a link"));
    assert_eq!(read("good.scm").unwrap(), "work/a.scm");
    assert_eq!(read(".env").unwrap(), "PASSWORD=1");
}
