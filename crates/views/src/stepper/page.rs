//! The stepper as one page that needs nothing else.

use thunklab_text::escape;

/// Each comes after those that it imports. They share one scope in the page, so no two may declare
/// the same name.
const MODULES: [&str; 12] = [
    include_str!("web/dom.js"),
    include_str!("web/position.js"),
    include_str!("web/seek.js"),
    include_str!("web/source.js"),
    include_str!("web/diagram.js"),
    include_str!("web/scale.js"),
    include_str!("web/pane.js"),
    include_str!("web/results.js"),
    include_str!("web/explanation.js"),
    include_str!("web/controls.js"),
    include_str!("web/stepper.js"),
    include_str!("web/page.js"),
];

pub(super) fn html(title: &str, json: &str) -> String {
    format!(
        include_str!("page.html"),
        title = escape::markup(title),
        theme = include_str!("web/theme.css"),
        style = include_str!("web/stepper.css"),
        script = script(),
        data = json,
    )
}

/// The modules as one. An import takes one line, and `export` stands before a declaration.
fn script() -> String {
    let lines = MODULES.iter().flat_map(|module| module.lines());
    let own = lines.filter(|line| !line.starts_with("import "));
    own.flat_map(|line| [line.strip_prefix("export ").unwrap_or(line), "\n"])
        .collect()
}
