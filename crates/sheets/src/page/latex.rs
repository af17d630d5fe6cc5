//! A sheet as a whole LaTeX document, for pdflatex.

use thunklab_text::escape::{latex, latex_code};

use super::{COLUMNS, Sheet, answers};
use crate::Problem;
use crate::answer::Line;

const PREAMBLE: &str = r"\documentclass[11pt]{article}
\usepackage[T1]{fontenc}
\usepackage{lmodern}
\usepackage[margin=2.2cm]{geometry}
\usepackage{array,longtable}
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt}
\setlength{\LTleft}{0pt}
\renewcommand{\arraystretch}{1.3}
\newcolumntype{L}[1]{>{\raggedright\arraybackslash}p{#1\linewidth}}
% A line of a program, after its number.
\newcommand{\codeline}[2]{{\parskip0pt\mbox{\makebox[1.5em][r]{\scriptsize#1}\quad\small#2}\par}}
\raggedright
\raggedbottom
\frenchspacing
\begin{document}
";

/// The typewriter characters in a line of a program, and in one of an answer.
const CODE_WIDTH: usize = 86;
const ANSWER_WIDTH: usize = 50;
/// How many lines of one printed line a key shows.
const MOST_PIECES: usize = 8;
/// A problem of at most this many lines is kept on one page.
const PAGE_LINES: usize = 32;
const TALLEST_BLANK: usize = 10;
const TAB: usize = 8;

impl Sheet<'_> {
    pub fn latex(&self) -> String {
        let mut page = format!("{PREAMBLE}\n\\section*{{{}}}\n\n", latex(&self.heading()));
        if !self.is_key {
            page += "Name: \\rule{8cm}{0.4pt}\n\n";
        }
        page += &format!("{}\n\n", self.instructions());
        for (name, meaning) in self.meanings() {
            let [name, meaning] = [name, meaning].map(latex);
            page += &format!("\\hangindent=1.5em \\textbf{{{name}}}: {meaning}.\n\n");
        }
        for (at, problem) in self.problems.iter().enumerate() {
            page += &question(at + 1, problem, self.is_key);
            for reason in problem.reasons().iter().filter(|_| self.is_key) {
                let (heading, prose) = (latex(&reason.heading()), reason.prose(latex, latex_code));
                page += &format!("\\textbf{{{heading}.}} {prose}\n\n");
            }
        }
        page + "\\end{document}\n"
    }
}

fn question(number: usize, problem: &Problem, is_key: bool) -> String {
    let answers = answers(problem);
    // All blanks are of one height, which so gives nothing away.
    let tallest = answers.iter().map(|(_, lines)| lines.len()).max();
    let blank = (!is_key).then(|| tallest.unwrap_or(1).min(TALLEST_BLANK));
    let (listing, rows) = (listing(&problem.code), rows(&answers, blank));
    let height = listing.lines().count() + rows.lines().count() * blank.unwrap_or(1);
    let is_short = height <= PAGE_LINES;
    let table = if is_short { "tabular" } else { "longtable" };
    let [strategy, answer] = COLUMNS;
    let question = format!(
        "\\subsection*{{Problem {number}}}\n{listing}\\medskip\n\
         \\begin{{{table}}}{{|L{{0.27}}|L{{0.66}}|}}\n\\hline\n\
         \\textbf{{{strategy}}} & \\textbf{{{answer}}} \\\\ \\hline\n{rows}\\end{{{table}}}\n"
    );
    match is_short {
        true => format!(
            "\\bigskip\n\\begin{{minipage}}{{\\linewidth}}\n{question}\\end{{minipage}}\n\\medskip\n\n"
        ),
        false => question + "\n",
    }
}

fn listing(code: &str) -> String {
    let mut listing = String::new();
    for (at, line) in code.lines().enumerate() {
        let mut number = (at + 1).to_string();
        for piece in pieces(line, CODE_WIDTH) {
            let number = std::mem::take(&mut number);
            listing += &format!("\\codeline{{{number}}}{{{}}}\n", latex_code(&piece));
        }
    }
    listing
}

/// Each line of an answer is a row, so that a page can end between any two.
/// With `blank`, there is room for that many lines instead.
fn rows(answers: &[(&str, Vec<Line>)], blank: Option<usize>) -> String {
    let row = |(strategy, lines): &(&str, Vec<Line>)| {
        let strategy = latex(strategy).replace('+', "\\allowbreak+");
        let answer = match blank.map(|lines| 1.5 * lines as f64 - 0.7) {
            None => (lines.iter().flat_map(cells).collect::<Vec<_>>()).join(" \\\\\n & "),
            Some(room) => format!("\\rule[-{room:.1}em]{{0pt}}{{{room:.1}em}}"),
        };
        format!("{strategy} & {answer} \\\\ \\hline\n")
    };
    answers.iter().map(row).collect()
}

fn cells(line: &Line) -> Vec<String> {
    let remark = |text: &str| format!("\\emph{{{}}}", latex(text));
    match line {
        Line::Remark(text) => vec![remark(text)],
        Line::Printed(text) => {
            let pieces = pieces(text, ANSWER_WIDTH);
            let more = (pieces.len() > MOST_PIECES).then(|| remark("… and more on this line"));
            let shown = pieces.iter().take(MOST_PIECES).map(|it| latex_code(it));
            shown.chain(more).collect()
        }
    }
}

/// A line with its tabs as spaces, cut to fit. No space is lost at a cut.
fn pieces(line: &str, width: usize) -> Vec<String> {
    let mut chars: Vec<char> = Vec::new();
    for c in line.chars() {
        match c {
            '\t' => chars.resize((chars.len() / TAB + 1) * TAB, ' '),
            _ => chars.push(c),
        }
    }
    let (mut pieces, mut used) = (vec![String::new()], 0);
    for c in chars {
        let shown = latex(c.encode_utf8(&mut [0; 4]));
        let takes = if shown.contains("U+") {
            "[U+0000]".len()
        } else {
            1
        };
        if used + takes > width {
            pieces.push(String::new());
            used = 0;
        }
        used += takes;
        pieces
            .last_mut()
            .into_iter()
            .for_each(|piece| piece.push(c));
    }
    pieces
}
