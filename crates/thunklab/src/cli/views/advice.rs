//! Advice: what to change, why, what it saves, and how far it can be trusted.

use thunklab_evaluator::{Counts, Limit};
use thunklab_profile::advice::{
    Advice, Budget, Choice, Cost, Effort, NoAdvice, Repair, Request, StopReason,
};
use thunklab_text::table::{Cell, Column, Format, Table};
use thunklab_text::{Screen, Tone, counted, escape};

use super::words::{joined, sentence};

pub fn page(
    advice: &Advice,
    request: &Request,
    verdict: &str,
    format: Format,
    screen: Screen,
) -> String {
    if format == Format::Csv {
        return sheet(advice).csv();
    }
    let mut sections = vec![match advice.diff() {
        diff if diff.is_empty() => sentence("No declaration needs to change.", format, screen),
        diff => changes(&diff, format, screen),
    }];
    if !advice.declarations.is_empty() {
        let table = reasons(advice, &advice.declarations, ["declare", "why"]);
        sections.push(table.render(format, screen));
    }
    sections.push(costs(advice, request).render(format, screen));
    if let Some(work) = advice.withheld_work {
        let text = format!(
            "With the changes below, the work of this run would be {work}. They were not made, \
             because one run cannot show that they are safe. --trust-inputs makes them."
        );
        sections.push(sentence(&text, format, screen));
        let table = reasons(advice, &advice.withheld, ["could be", "why not"]);
        sections.push(table.render(format, screen));
    }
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

fn reasons(advice: &Advice, choices: &[Choice], [what, why]: [&str; 2]) -> Table {
    let mut table = Table::new(["parameter", "of", "at", what, why].map(Column::left));
    for choice in choices {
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

fn costs(advice: &Advice, request: &Request) -> Table {
    let first = usize::from(request.like.is_none() && advice.repairs.is_empty());
    let costs = &[&advice.before, &advice.as_written, &advice.after][first..];
    let headings = [&*advice.like, "as written", "as advised"].map(Column::right);
    let headings = headings.into_iter().skip(first);
    let mut table = Table::new([Column::left("")].into_iter().chain(headings));
    let mut row = |name: &str, cell: &dyn Fn(&Cost) -> Cell| {
        table.push(
            [name.into()]
                .into_iter()
                .chain(costs.iter().map(|it| cell(it))),
        );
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
    let (under, budget, search) = (request.under.name(), request.budget, advice.search);
    let has_repairs = advice.repairs.iter().any(|it| it.repaired);
    let kept = match request.like {
        Some(like) => format!(
            "every form has the result that it has under {}",
            like.name()
        ),
        None if has_repairs => "the forms that worked before still work".to_owned(),
        None => "every form kept its value, output and error".to_owned(),
    };
    let mut text = format!("The advised program was run under {under}, and {kept}.");
    text += &repairs(advice);
    let is_changed = advice.files.iter().any(|file| file.is_changed());
    if request.trust_inputs || request.like.is_some() {
        text += " That holds for the inputs that were run, and is no proof.";
    } else if advice.delays_effects {
        text += " That needs an operand to be delayed which may have an effect, or depend on \
                 one, so check the other inputs.";
    } else if advice.uses_strictness {
        text += " What became strict is sure to be forced, and no operand that moved has an effect \
                 or depends on one. An input that fails may now fail sooner, or with another \
                 error. Calls from other files were not seen.";
    } else if is_changed {
        text += " No operand that is newly delayed has an effect or depends on one, but calls \
                 from other files were not seen, and the work may differ on other inputs.";
    }
    let parameters = counted(search.parameters as u64, "parameter");
    let quality = match search.ending {
        StopReason::Complete if search.parameters == 0 => {
            "There is no parameter to declare.".into()
        }
        _ if advice.optimal => format!("No other choice for the {parameters} does less work."),
        StopReason::Complete => {
            format!("No other safe choice for the {parameters} does less work.")
        }
        _ => format!(
            "It may not be the best choice for the {parameters}: {}.",
            cut_short(search, budget)
        ),
    };
    format!("{text} {quality}{}", fixed(search))
}

/// What became of the forms that fail as written, and not by need.
fn repairs(advice: &Advice) -> String {
    const MOST_NAMED: usize = 5;
    let has_one_file = advice.repairs.iter().all(|form| match &advice.files[..] {
        [only] => only.file == form.file,
        _ => false,
    });
    let place = |form: &&Repair| match has_one_file {
        true => format!("line {}", form.line),
        false => format!("{}:{}", form.file, form.line),
    };
    let sentence = |fate: (bool, bool), words: &str| {
        let has_fate = |form: &&Repair| (form.repaired, form.repaired && form.as_by_need) == fate;
        let forms: Vec<&Repair> = advice.repairs.iter().filter(has_fate).collect();
        let mut places: Vec<String> = forms.iter().take(MOST_NAMED).map(place).collect();
        if forms.len() > MOST_NAMED {
            places.push(format!("{} more", forms.len() - MOST_NAMED));
        }
        let places = match places.split_last()? {
            (only, []) => only.clone(),
            (last, others) => format!("{} and {last}", others.join(", ")),
        };
        Some(format!(" What failed at {places} {words}."))
    };
    let sentences = [
        sentence((true, true), "now ends as it does under call-by-need"),
        sentence(
            (true, false),
            "now ends, but not as under call-by-need, which delays more: check the result",
        ),
        sentence(
            (false, false),
            "still fails: no declarations were found that mend it and keep the other results. \
             With --like call-by-need, those may change",
        ),
    ];
    sentences.into_iter().flatten().collect()
}

pub fn refusal(none: &NoAdvice, request: &Request) -> String {
    let (like, budget) = (request.like.unwrap_or(request.under).name(), request.budget);
    match none {
        NoAdvice::Unfinished(form) => format!(
            "No advice: under {like} the form at {}:{} does not finish, so its behaviour is not \
             known. Raise {}, or keep another strategy's behaviour with --like.",
            form.file,
            form.line,
            form.limit.map_or("the limit", Limit::flag)
        ),
        NoAdvice::Undecided(form) => format!(
            "No advice: the result of the form at {}:{} cannot be compared in full, so nothing \
             would show that it is kept. Let that form give plain data, such as the first items \
             of a stream, or raise --print-limit if a list was cut.",
            form.file, form.line
        ),
        NoAdvice::Locations(passing) => format!(
            "No advice: under {like} a parameter can change its caller's variable, and none that \
             is plain, lazy or lazy-memo can. Declare those that should, as in (a by-{}), and \
             leave out --like.",
            passing.name()
        ),
        NoAdvice::Unrepeatable => format!(
            "No advice: two runs under {like} gave different results, so there is no one \
             behaviour to keep. Does the program print the time?"
        ),
        NoAdvice::NotFound {
            needs_trust: true, ..
        } => format!(
            "No safe declarations were found that give this program the behaviour that it has \
             under {like}. Some give it for the inputs that were run, and --trust-inputs shows them."
        ),
        NoAdvice::NotFound {
            search,
            given_up: (given_up, work),
            nearest,
            ..
        } => {
            let parameters = counted(search.parameters as u64, "parameter");
            let mut text = match search.ending {
                StopReason::Complete => format!(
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
        StopReason::Runs => format!("the search used its budget of {runs} (--max-runs)"),
        StopReason::Time => format!(
            "the search used its budget of {seconds} s (--max-seconds), which goes further on a \
             smaller input"
        ),
        StopReason::Interrupt => format!("the search was interrupted after {runs}"),
        _ => format!(
            "the search settled after {runs}, and its budget of {} (--max-runs) is too small to \
             try every choice",
            budget.runs
        ),
    }
}

fn fixed(search: Effort) -> String {
    let mut text = String::new();
    if search.fixed_parameters > 0 {
        let parameters = counted(search.fixed_parameters as u64, "parameter");
        text += &format!(
            " It was not possible to declare {parameters} in -e, a loaded file, a macro or eval."
        );
    }
    if search.location_parameters > 0 {
        let parameters = counted(search.location_parameters as u64, "parameter");
        text += &format!(
            " No change was tried for {parameters} declared to take a location. In such a \
             program, the text cannot show that any operand is safe to delay."
        );
    }
    text
}
