//! Advice: what to change, why, what it saves, and how far it can be trusted.

use thunklab_analysis::advice::{Advice, Budget, Cost, Effort, Ending, NoAdvice, Request};
use thunklab_analysis::table::{Cell, Column, Format, Table};
use thunklab_analysis::text::{Screen, Tone, counted, escape};
use thunklab_evaluator::{Counts, Limit};

use super::words::{joined, sentence};

pub fn page(advice: &Advice, like: &str, verdict: &str, format: Format, screen: Screen) -> String {
    if format == Format::Csv {
        return sheet(advice).csv();
    }
    let mut sections = vec![match advice.diff() {
        diff if diff.is_empty() => sentence("No declaration needs to change.", format, screen),
        diff => changes(&diff, format, screen),
    }];
    if !advice.declarations.is_empty() {
        sections.push(reasons(advice).render(format, screen));
    }
    sections.push(costs(advice, like).render(format, screen));
    sections.push(sentence(verdict, format, screen));
    joined(sections, "\n")
}

fn changes(diff: &str, format: Format, screen: Screen) -> String {
    let diff = escape::visible_lines(diff);
    let painted = |line: &str| {
        let tone = match line.as_bytes() {
            [b'@', ..] => Tone::Faint,
            [b'-', ..] => Tone::Bad,
            [b'+', ..] => Tone::Good,
            _ => Tone::Plain,
        };
        screen.paint(line, tone) + "\n"
    };
    match format {
        Format::Text => diff.lines().map(painted).collect(),
        Format::Markdown => {
            let ticks = diff.split(|c| c != '`').map(str::len).max().unwrap_or(0);
            let fence = "`".repeat(ticks.max(2) + 1);
            format!("{fence}diff\n{diff}{fence}\n")
        }
        Format::Latex | Format::Csv => String::new(),
    }
}

fn reasons(advice: &Advice) -> Table {
    let mut table = Table::new(["parameter", "of", "at", "declare", "why"].map(Column::left));
    for choice in &advice.declarations {
        let place = &choice.place;
        let at = match advice.files.len() {
            1 => format!("{}:{}", place.line(), place.column()),
            _ => place.to_string(),
        };
        let parts = choice.reason.split("; if ").enumerate();
        let lines = parts.map(|(at, part)| match at {
            0 => Cell::from(part),
            _ => format!("if {part}").into(),
        });
        table.push([
            Cell::code(&choice.name),
            Cell::code(&choice.procedure),
            at.into(),
            choice.declaration.into(),
            lines.fold(Cell::default(), Cell::above),
        ]);
    }
    table
}

fn costs(advice: &Advice, like: &str) -> Table {
    let costs = [&advice.before, &advice.as_written, &advice.after];
    let headings = [like, "as written", "as advised"].map(Column::right);
    let mut table = Table::new([Column::left("")].into_iter().chain(headings));
    let mut row = |name: &str, cell: &dyn Fn(&Cost) -> Cell| {
        table.push([name.into()].into_iter().chain(costs.map(cell)));
    };
    for (index, name) in Counts::NAMES.into_iter().enumerate() {
        row(&name.replace('_', " "), &|it| {
            it.counts.values()[index].into()
        });
    }
    row("work", &|it| Cell::from(it.work).tone(Tone::Strong));
    row("behaviour", &|it| match (it.finished, it.same_behaviour) {
        (false, _) => Cell::from("did not finish").tone(Tone::Bad),
        (_, false) => Cell::from("differs").tone(Tone::Bad),
        _ => "same".into(),
    });
    table
}

fn sheet(advice: &Advice) -> Table {
    let headings = "file line column name procedure was declaration reason";
    let mut table = Table::new(headings.split(' ').map(Column::left));
    for it in &advice.declarations {
        let (line, column) = (it.place.line() as u64, it.place.column() as u64);
        let place = [it.place.file().into(), line.into(), column.into()];
        let words = [&it.name, &it.procedure, it.was, it.declaration, &it.reason];
        table.push(place.into_iter().chain(words.map(Cell::from)));
    }
    table
}

pub fn verdict(advice: &Advice, request: &Request) -> String {
    let (like, under, budget) = (request.like.name(), request.under.name(), request.budget);
    let search = advice.search;
    let parameters = counted(search.parameters as u64, "parameter");
    let quality = match search.ending {
        Ending::Complete if search.parameters == 0 => "There is no parameter to declare.".into(),
        Ending::Complete => format!("No other choice for the {parameters} does less work."),
        _ => format!(
            "It may not be the best choice for the {parameters}: {}.",
            cut_short(search, budget)
        ),
    };
    format!(
        "The advised program was run under {under}, and every form kept the value, output \
         and error that it has under {like}. That holds for the inputs that were run, and is no \
         proof. {quality}{}",
        fixed(search)
    )
}

pub fn refusal(none: &NoAdvice, like: &str, budget: Budget) -> String {
    match none {
        NoAdvice::Unfinished(form) => format!(
            "No advice: under {like} the form at {}:{} does not finish, so its behaviour is not \
             known. Raise {}, or keep another strategy's behaviour with --like.",
            form.file,
            form.line,
            form.limit.map_or("the limit", Limit::flag)
        ),
        NoAdvice::Unrepeatable => format!(
            "No advice: two runs under {like} gave different results, so there is no one \
             behaviour to keep. Does the program print the time?"
        ),
        NoAdvice::NotFound {
            search,
            given_up: (given_up, work),
            nearest,
        } => {
            let parameters = counted(search.parameters as u64, "parameter");
            let mut text = match search.ending {
                Ending::Complete => format!(
                    "No declarations give this program the behaviour that it has under {like}: \
                     every choice for its {parameters} was tried."
                ),
                _ => format!(
                    "No declarations were found that give this program the behaviour that it has \
                     under {like}. Some choice for its {parameters} may: {}.",
                    cut_short(*search, budget)
                ),
            };
            if *given_up > 0 {
                let runs = counted(*given_up as u64, "run");
                text += &format!(" The search gave up on {runs} whose work passed {work}.");
            }
            if let Some(nearest) = nearest {
                text += &format!(" In a run that gets furthest, {nearest}.");
            }
            text + &fixed(*search)
        }
        NoAdvice::Unverified => "No advice: the program with the best declarations written into \
             it does not do what its trial did. Does a macro look at its parameters, or does the \
             program read a clock?"
            .to_owned(),
        NoAdvice::Interrupted => "No advice: interrupted.".to_owned(),
    }
}

fn cut_short(search: Effort, budget: Budget) -> String {
    let (runs, seconds) = (counted(search.runs, "run"), budget.time.as_secs_f64());
    match search.ending {
        Ending::Runs => format!("the search used its budget of {runs} (--max-runs)"),
        Ending::Time => format!(
            "the search used its budget of {seconds} s (--max-seconds), which goes further on a \
             smaller input"
        ),
        Ending::Interrupt => format!("the search was interrupted after {runs}"),
        _ => format!(
            "the search settled after {runs}, and its budget of {} (--max-runs) is too small to \
             try every choice",
            budget.runs
        ),
    }
}

fn fixed(search: Effort) -> String {
    match search.fixed_parameters {
        0 => String::new(),
        count => format!(
            " It was not possible to declare {} in -e, a loaded file, a macro or eval.",
            counted(count as u64, "parameter")
        ),
    }
}
