//! The stepper and a report in Chromium. Run these with `cargo test -- --ignored browser`.

mod report;
mod stepper;

use std::process::Command;

use serde_json::Value;

use crate::stepper::between;
use crate::support::{Folder, finish};

const LIGHT: &str = "--blink-settings=preferredColorScheme=1";
const DARK: &str = "--blink-settings=preferredColorScheme=0";

/// Opens the folder's `page.html`, and gives what Chromium prints.
fn chromium(folder: &Folder, flags: &[&str]) -> String {
    let mut command = Command::new("chromium");
    command.current_dir(folder.path()).args(flags).args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--window-size=1440,900",
    ]);
    // Chromium does not start as root with its sandbox on.
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&folder.path().metadata().unwrap()) == 0 {
        command.arg("--no-sandbox");
    }
    let path = folder.path().display();
    command.args([
        format!("--user-data-dir={path}/profile"),
        format!("file://{path}/page.html"),
    ]);
    finish(command, "").stdout
}

/// Opens the page with `driver` added to it, and gives the value that `scenario` has there.
fn seen(page: &str, driver: &str, scenario: &str, scheme: &str) -> Value {
    let lines = include_str!("common.js").lines().chain(driver.lines());
    let script: Vec<&str> = lines.filter(|it| !it.starts_with("import ")).collect();
    let script = script.join("\n");
    let script = format!("<script type=module>{script}\nreport({scenario});</script></body>");
    // A report allows no script.
    let page = page.replace("default-src 'none';", "default-src 'unsafe-inline';");
    let folder = Folder::with(&[("page.html", &page.replace("</body>", &script))]);
    let dom = chromium(&folder, &["--dump-dom", scheme]);
    serde_json::from_str(between(&dom, r#"id="report">"#, "</script>")).unwrap()
}

/// Both schemes must meet WCAG's level AA.
fn check_colours(page: &str, driver: &str) {
    for scheme in [LIGHT, DARK] {
        let seen = seen(page, driver, "colours()", scheme);
        println!("{scheme}: {seen}");
        let [text, lines, ground] =
            ["text", "lines", "ground"].map(|it| seen[it].as_f64().unwrap());
        assert!(text >= 4.5 && lines >= 3.0, "{scheme}: {seen}");
        assert_eq!(ground < 0.1, scheme == DARK, "{seen}");
    }
}
