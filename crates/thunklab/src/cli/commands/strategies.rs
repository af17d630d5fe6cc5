//! `thunklab strategies`

use serde_json::{Map, Value, json};
use thunklab_evaluator::NamedStrategy;
use thunklab_run::SCHEMA;
use thunklab_strategies::{SETTINGS, Settings, aliases};
use thunklab_text::table::{Cell, Column, Format, Table};

use crate::cli::arguments::{FormatArg, StrategiesArg};
use crate::cli::{Context, Exit, Outcome};

/// List the strategies with their settings
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    strategies: StrategiesArg,

    #[command(flatten)]
    format: FormatArg,
}

const EXAMPLES: &str = "\
Examples:
  thunklab strategies
  thunklab strategies -s mine.toml,need+scope=dynamic --format json";

pub fn execute(args: Args, context: &Context) -> Outcome {
    let strategies = args.strategies.or_all(context)?;
    match args.format.table() {
        None => {
            let records: Vec<Value> = strategies.iter().map(record).collect();
            context.print_json(&json!({"schema": SCHEMA, "strategies": records}))?;
        }
        Some(Format::Csv) => context.print(&every_setting(&strategies).csv())?,
        Some(format) => {
            let tables = [overview(&strategies), settings()];
            let tables = tables.map(|table| table.render(format, context.screen()));
            context.print(&tables.join("\n"))?;
        }
    }
    Ok(Exit::SUCCESS)
}

/// A user's strategy may have taken a preset's name, but its aliases stay with the preset.
fn other_names(strategy: &NamedStrategy) -> &'static [&'static str] {
    let preset = crate::Catalog::default().resolve(strategy.name());
    match preset {
        Ok(preset) if preset.settings() == strategy.settings() => aliases(strategy.name()),
        _ => &[],
    }
}

fn record(strategy: &NamedStrategy) -> Value {
    let settings = Settings::of(strategy).map(|settings| {
        let all = settings.all();
        all.map(|(name, value)| (name.to_owned(), value.into()))
            .collect::<Map<String, Value>>()
    });
    json!({
        "name": strategy.name(),
        "aliases": other_names(strategy),
        "description": strategy.description(),
        "settings": settings,
    })
}

fn overview(strategies: &[NamedStrategy]) -> Table {
    let mut table = Table::new(["strategy", "also", "settings", "meaning"].map(Column::left));
    for strategy in strategies {
        let settings = match Settings::of(strategy) {
            None => "written in Rust".into(),
            Some(settings) if settings == Settings::default() => "the defaults".into(),
            Some(settings) => (settings.changed())
                .map(|(name, value)| Cell::code(format!("{name}={value}")))
                .fold(Cell::default(), Cell::above),
        };
        let also = other_names(strategy).iter().map(|&name| Cell::from(name));
        let also = also.fold(Cell::default(), Cell::above);
        let (name, meaning) = (strategy.name().into(), strategy.description().into());
        table.push([name, also, settings, meaning]);
    }
    table
}

fn settings() -> Table {
    let mut table = Table::new(["setting", "values (default first)", "decides"].map(Column::left));
    for setting in &SETTINGS {
        let values = setting.values.join(", ");
        table.push([setting.name.into(), values.into(), setting.meaning.into()]);
    }
    table.note("Settings go after a strategy's name, as in: -s call-by-need+scope=dynamic");
    table
}

fn every_setting(strategies: &[NamedStrategy]) -> Table {
    let headings = ["strategy", "description"].into_iter();
    let headings = headings.chain(SETTINGS.iter().map(|setting| setting.name));
    let mut table = Table::new(headings.map(Column::left));
    for strategy in strategies {
        let mut row = vec![strategy.name(), strategy.description()];
        if let Some(settings) = Settings::of(strategy) {
            row.extend(settings.all().map(|(_, value)| value));
        }
        table.push(row.into_iter().map(Cell::from));
    }
    table
}
