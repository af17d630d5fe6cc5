//! Users' text, made harmless for each place that it is shown.

use std::borrow::Cow;
use std::fmt::Write;

/// Whether a character could move a terminal's cursor or reorder the text around it.
pub fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// On one line, with control characters written as in a Scheme string.
pub fn visible(text: &str) -> Cow<'_, str> {
    spell_out(text, is_control)
}

/// As [`visible`], but line ends and tabs stay.
pub fn visible_lines(text: &str) -> Cow<'_, str> {
    spell_out(text, |c| is_control(c) && c != '\n' && c != '\t')
}

fn spell_out(text: &str, hidden: impl Fn(char) -> bool) -> Cow<'_, str> {
    if !text.contains(&hidden) {
        return text.into();
    }
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            _ if !hidden(c) => shown.push(c),
            '\n' => shown.push_str("\\n"),
            '\t' => shown.push_str("\\t"),
            '\r' => shown.push_str("\\r"),
            _ => _ = write!(shown, "\\x{:x};", u32::from(c)),
        }
    }
    shown.into()
}

/// For a cell or a paragraph of GitHub's Markdown.
pub fn markdown(text: &str) -> String {
    let chars: Vec<char> = visible(text).chars().collect();
    let is_word = |at: Option<usize>| {
        at.and_then(|at| chars.get(at))
            .is_some_and(|c| c.is_alphanumeric())
    };
    let mut escaped = String::with_capacity(text.len());
    for (at, &c) in chars.iter().enumerate() {
        match c {
            // A page would show several spaces as one.
            ' ' if at > 0 && chars[at - 1] == ' ' => escaped.push_str("&nbsp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '_' if is_word(at.checked_sub(1)) && is_word(Some(at + 1)) => escaped.push(c),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | '#' => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// A code span for a cell of a Markdown table.
pub fn markdown_code(text: &str) -> String {
    let shown = visible(text);
    // Renderers disagree on a backslash before a bar, and one that splits the cell there would
    // show the rest as markup.
    if shown.contains("\\|") {
        return markdown(text);
    }
    let longest = shown.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest + 1);
    let pad = if longest > 0 { " " } else { "" };
    format!("{fence}{pad}{}{pad}{fence}", shown.replace('|', "\\|"))
}

/// For pdflatex with no package loaded. A character that it cannot set is shown by its number.
pub fn latex(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    let mut previous = ' ';
    for c in visible(text).chars() {
        // TeX would join `--` into a dash, and likewise doubled commas.
        if c == previous && matches!(c, '-' | ',') {
            escaped.push_str("{}");
        }
        match latex_command(c) {
            Some(command) => escaped.push_str(command),
            // TeX would drop a first space, and set several as one.
            None if c == ' ' && previous == ' ' => escaped.push_str("\\ "),
            None if "#$%&_{}".contains(c) => escaped.extend(['\\', c]),
            // After `\\`, these would be read as its arguments.
            None if "[]*".contains(c) => escaped.extend(['{', c, '}']),
            None if c.is_ascii() || is_accented_letter(c) => escaped.push(c),
            None => _ = write!(escaped, "{{[}}U+{:04X}{{]}}", u32::from(c)),
        }
        previous = c;
    }
    escaped
}

/// As [`latex`], in a typewriter face.
pub fn latex_code(text: &str) -> String {
    // Without this, TeX would set two spaces for one after what may end a sentence.
    let has_stop = text.contains(['.', '?', '!', ':', ';', ',']) && text.contains(' ');
    let spacing = if has_stop { r"\frenchspacing " } else { "" };
    format!("\\texttt{{{spacing}{}}}", latex(text))
}

fn is_accented_letter(c: char) -> bool {
    ('À'..='ÿ').contains(&c) && !"ÐÞðþ".contains(c)
}

fn latex_command(c: char) -> Option<&'static str> {
    Some(match c {
        '\\' => r"\textbackslash{}",
        '~' => r"\textasciitilde{}",
        '^' => r"\textasciicircum{}",
        '<' => r"\textless{}",
        '>' => r"\textgreater{}",
        '|' | '│' => r"\textbar{}",
        '"' => r"\texttt{\char34}",
        '\'' => r"\textquotesingle{}",
        '`' => r"\textasciigrave{}",
        '…' => r"\ldots{}",
        '–' => "--",
        '—' => "---",
        '−' => "$-$",
        '×' => r"$\times$",
        '·' => r"$\cdot$",
        '±' => r"$\pm$",
        '≠' => r"$\neq$",
        '≈' => r"$\approx$",
        '≤' => r"$\leq$",
        '≥' => r"$\geq$",
        '→' => r"$\rightarrow$",
        'λ' => r"$\lambda$",
        'µ' | 'μ' => r"$\mu$",
        '✓' => r"$\surd$",
        '²' => "$^2$",
        '³' => "$^3$",
        '⁴' => "$^4$",
        '⁵' => "$^5$",
        '⁶' => "$^6$",
        '⁷' => "$^7$",
        '⁸' => "$^8$",
        '⁹' => "$^9$",
        'ⁿ' => "$^n$",
        _ => return None,
    })
}

/// For the text of an element of SVG or HTML, on one line.
pub fn markup(text: &str) -> String {
    // XML has no way to write the last two.
    let shown = spell_out(text, |c| {
        is_control(c) || matches!(c, '\u{fffe}' | '\u{ffff}')
    });
    let shown = shown.replace('&', "&amp;");
    shown.replace('<', "&lt;").replace('>', "&gt;")
}

/// The same JSON, safe on a terminal: serde_json escapes only the controls below a space.
pub fn json(text: &str) -> Cow<'_, str> {
    let is_raw = |c: char| c > ' ' && is_control(c);
    if !text.contains(is_raw) {
        return text.into();
    }
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match is_raw(c) {
            true => _ = write!(escaped, "\\u{:04x}", u32::from(c)),
            false => escaped.push(c),
        }
    }
    escaped.into()
}

/// A field that no spreadsheet takes for a formula. Quoting is left to the writer.
pub fn csv(text: &str) -> String {
    let shown = visible_lines(text);
    let is_number = shown.parse::<f64>().is_ok_and(f64::is_finite);
    if shown.trim_start().starts_with(['=', '+', '-', '@']) && !is_number {
        format!("'{shown}")
    } else {
        shown.into_owned()
    }
}
