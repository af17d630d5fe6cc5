//! What became of a run's thunks, by place and by the kind of operand.

use thunklab_profile::{Census, Profile, kind_name};
use thunklab_text::table::{Cell, Column, Format, Table};
use thunklab_text::{Screen, counted, excerpt};

use super::profile::Places;

/// How many places are shown without `--full`.
const SHOWN: usize = 8;
const EXPRESSION: usize = 16;

/// Empty if there were no thunks.
pub fn section(profile: &Profile, format: Format, screen: Screen) -> String {
    table(profile, screen).map_or_else(String::new, |table| table.render(format, screen))
}

/// `None` if there were no thunks.
pub fn table(profile: &Profile, screen: Screen) -> Option<Table> {
    let shares = profile.census.percentages()?;
    let figures = [
        "thunks",
        "never\nforced",
        "used\nonce",
        "shared",
        "mean\nwait",
    ];
    let columns = [Column::left("thunks of")].into_iter();
    let mut table = Table::new(columns.chain(figures.map(Column::right)));
    let (places, shown) = (
        Places::of(profile),
        if screen.full { usize::MAX } else { SHOWN },
    );
    for site in profile.sites.iter().take(shown) {
        let (place, text) = (places.site(&site.origin), site.origin.text());
        let name = format!("{place} {}", excerpt(text, EXPRESSION));
        table.push(row(Cell::code(name), site.census, site.waited));
    }
    if profile.sites.len() > shown {
        let (mut rest, mut waited) = (Census::default(), 0);
        for site in &profile.sites[shown..] {
            rest += site.census;
            waited += site.waited;
        }
        let more = format!("{} more (--full)", profile.sites.len() - shown);
        table.push(row(more.into(), rest, waited));
    }
    table.rule();
    for it in &profile.census_by_kind {
        let name = format!("any {}", kind_name(it.kind).replace('-', " "));
        table.push(row(name.into(), it.census, it.waited));
    }
    table.rule();
    let waits = &profile.waits;
    table.push(row("all".into(), profile.census, waits.total));
    let shares = shares.map(|share| Cell::from(format!("{share:.1}%")));
    table.push(
        ["".into(), "".into()]
            .into_iter()
            .chain(shares)
            .chain(["".into()]),
    );
    if !waits.ranges.is_empty() {
        table.note(format!(
            "Half the forced thunks waited at most {} for their first force, and none over {}.",
            counted(waits.bound_for(50), "step"),
            waits.longest
        ));
    }
    if let Some(most) = profile.most_unforced {
        let how = match most.interval {
            1 => String::new(),
            steps => format!(" or more, by a sample every {steps} steps"),
        };
        let thunks = most.thunks;
        table.note(format!(
            "Most unforced thunks reachable at once: {thunks}{how}."
        ));
    }
    Some(table)
}

fn row(name: Cell, census: Census, waited: u64) -> Vec<Cell> {
    let mean_wait = match census.once + census.shared {
        0 => String::new(),
        forced => format!("{:.1}", waited as f64 / forced as f64),
    };
    let mut cells = vec![name, census.total().into()];
    cells.extend(census.values().map(Cell::from));
    cells.push(mean_wait.into());
    cells
}

pub fn sheet(profile: &Profile) -> Table {
    let headings = ["kind"].into_iter().chain(Census::NAMES).chain(["waited"]);
    let mut table = Table::new(headings.map(Column::left));
    for it in &profile.census_by_kind {
        let figures = it.census.values().into_iter().chain([it.waited]);
        let kind = [Cell::from(kind_name(it.kind))];
        table.push(kind.into_iter().chain(figures.map(Cell::from)));
    }
    table
}
