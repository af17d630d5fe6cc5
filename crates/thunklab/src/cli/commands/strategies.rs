//! `thunklab strategies`

use serde_json::{Map, Value, json};
use thunklab_evaluator::NamedStrategy;
use thunklab_run::SCHEMA;
use thunklab_strategies::{Policy, Preset, Rule, SETTINGS, Settings};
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
    let strategies = args.strategies.or_listed(context)?;
    match args.format.table() {
        None => {
            let records: Vec<Value> = strategies.iter().map(record).collect();
            context.print_json(&json!({"schema": SCHEMA, "strategies": records}))?;
        }
        Some(Format::Csv) => context.print(&every_setting(&strategies).csv())?,
        Some(format) => {
            let group = |strategy: &NamedStrategy| preset(strategy).map(|it| it.group);
            let groups = strategies.chunk_by(|a, b| group(a) == group(b));
            let tables = groups.map(overview).chain([settings()]);
            let tables: Vec<String> = tables
                .map(|table| table.render(format, context.screen()))
                .collect();
            context.print(&tables.join("\n"))?;
        }
    }
    Ok(Exit::SUCCESS)
}

/// A user's strategy may have taken a preset's name, but is not that preset.
fn preset(strategy: &NamedStrategy) -> Option<&'static Preset> {
    let built_in = crate::Catalog::default().resolve(strategy.name()).ok()?;
    Preset::find(strategy.name()).filter(|_| built_in.settings() == strategy.settings())
}

fn other_names(strategy: &NamedStrategy) -> &'static [&'static str] {
    preset(strategy).map_or(&[], |preset| preset.aliases)
}

fn rules(strategy: &NamedStrategy) -> Vec<Rule> {
    Policy::of(strategy).map_or(Vec::new(), |policy| policy.rules)
}

fn record(strategy: &NamedStrategy) -> Value {
    let rule = |it: &Rule| json!({"procedure": it.procedure, "parameter": it.parameter, "passing": it.passing.name()});
    let settings = Settings::of(strategy).map(|settings| {
        let all = settings.all();
        all.map(|(name, value)| (name.to_owned(), value.into()))
            .collect::<Map<String, Value>>()
    });
    json!({
        "name": strategy.name(),
        "aliases": other_names(strategy),
        "description": strategy.description(),
        "in_books": preset(strategy).map(|preset| preset.in_books),
        "settings": settings,
        "rules": rules(strategy).iter().map(rule).collect::<Vec<_>>(),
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
        let rules = rules(strategy)
            .into_iter()
            .map(|rule| Cell::code(format!("rule={rule}")));
        let settings = rules.fold(settings, Cell::above);
        let also = other_names(strategy).iter().map(|&name| Cell::from(name));
        let also = also.fold(Cell::default(), Cell::above);
        let in_books = preset(strategy).map(|it| Cell::from(format!("Books: {}", it.in_books)));
        let meaning = in_books
            .into_iter()
            .fold(strategy.description().into(), Cell::above);
        table.push([strategy.name().into(), also, settings, meaning]);
    }
    match strategies.first().and_then(preset) {
        Some(preset) => table.titled(preset.group.title()),
        None => table,
    }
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
