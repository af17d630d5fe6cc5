//! The heap over time as a table, and its largest part in words.

use thunklab_evaluator::{BandKind, NamedStrategy};
use thunklab_profile::heap::{Band, Cure, Declared, FOLLOWED, Heap, Keeper, Sample};
use thunklab_run::Run;
use thunklab_text::table::{Cell, Column, Format, Table};
use thunklab_text::{Screen, counted, excerpt};

use super::profile::Places;
use super::words::{joined, more, sentence};

const EXPRESSION: usize = 24;
/// How many characters show a band over time.
const SPARKS: usize = 12;
const LEVELS: [char; 9] = ['·', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

pub fn page(
    run: &Run,
    heap: &Heap,
    strategy: &NamedStrategy,
    format: Format,
    screen: Screen,
) -> String {
    let sampled = match heap.interval {
        1 => "at every step".to_owned(),
        steps => format!("every {steps} steps"),
    };
    let title = format!(
        "Under {}: a peak of {}, at step {} of {} (sampled {sampled})",
        run.strategy,
        counted(heap.peak_words, "live word"),
        heap.peak_step,
        run.counts.steps(),
    );
    let mut columns = Vec::from(["site", "made by", "what"].map(Column::left));
    columns.extend(["words\nat peak", "most\nwords"].map(Column::right));
    let has_sparks = format != Format::Latex;
    columns.extend(has_sparks.then(|| Column::left("over time")));
    let mut table = Table::new(columns).titled(title);
    let sparks = |words: &dyn Fn(&Sample) -> u64| has_sparks.then(|| sparks(heap, words).into());
    let shown = match screen.full {
        true => usize::MAX,
        false => heap.visible_bands().len(),
    };
    let places = Places::among(heap.bands.iter().filter_map(Band::place));
    for (position, band) in heap.bands.iter().enumerate().take(shown) {
        let site = places.site(&band.origin);
        let cells = [
            site.into(),
            Cell::code(excerpt(band.origin.text(), EXPRESSION)),
            band.kind_name().into(),
            band.at_peak.into(),
            band.words.into(),
        ];
        let over_time = match position {
            ..FOLLOWED => sparks(&|it| it.bands[position]),
            _ => has_sparks.then(Cell::default),
        };
        table.push(cells.into_iter().chain(over_time));
    }
    table.rule();
    let words = ["all", "", ""].map(Cell::from).into_iter();
    let peak = [heap.peak_words; 2].map(Cell::from);
    table.push(words.chain(peak).chain(sparks(&|it| it.words)));
    if heap.bands.len() > shown {
        table.note(more(heap.bands.len() - shown));
    }
    if let Some(words) = heap.missed_words {
        table.note(format!(
            "The samples missed the true peak: a collection found {words} words live between two \
             of them. Work inside the library takes no steps."
        ));
    }
    let verdict = largest(heap, strategy, format, screen);
    joined(vec![table.render(format, screen), verdict], "\n")
}

/// The most words in each stretch of the run, as a share of the peak.
fn sparks(heap: &Heap, words: &dyn Fn(&Sample) -> u64) -> String {
    let (samples, count) = (&heap.samples, SPARKS.min(heap.samples.len()));
    let spark = |at: usize| {
        let stretch = &samples[at * samples.len() / count..(at + 1) * samples.len() / count];
        let most = stretch.iter().map(words).max().unwrap_or(0);
        LEVELS[(8 * most).div_ceil(heap.peak_words.max(1)) as usize]
    };
    (0..count).map(spark).collect()
}

/// Names what holds the most, what keeps that alive, and the cure.
pub fn largest(heap: &Heap, strategy: &NamedStrategy, format: Format, screen: Screen) -> String {
    let Some(band) = &heap.largest else {
        return String::new();
    };
    let leak = heap.cure.as_ref().map(|it| &it.removes);
    let mut lines = Vec::new();
    if leak.is_none_or(|it| !it.is_same(band)) {
        lines.extend(described("Largest", band));
    }
    lines.extend(leak.into_iter().flat_map(|it| described("Leak", it)));
    match (&heap.cure, &band.kept_by) {
        (Some(cure), _) => lines.extend(cured(cure, strategy)),
        (None, _) if heap.cures_tried > 0 => lines.push(format!(
            "No cure was found: {} with other declarations kept the memory or changed the results.",
            counted(heap.cures_tried as u64, "run")
        )),
        (None, Keeper::Global { .. }) if band.words > 1000 => lines.push(
            "If that is a leak, no declaration cures it: a global lives to the end of the run."
                .to_owned(),
        ),
        _ => {}
    }
    let lines = lines.iter().map(|it| sentence(it, format, screen));
    joined(
        lines.collect(),
        if format == Format::Text { "" } else { "\n" },
    )
}

fn described(heading: &str, band: &Band) -> Vec<String> {
    let size = counted(band.words, "word");
    let mut lines = vec![format!("{heading}: {}, up to {size}.", band.describe())];
    if band.kind != BandKind::Stack {
        lines.push(format!("Kept alive by {}.", band.kept_by.describe()));
    }
    lines
}

fn cured(cure: &Cure, strategy: &NamedStrategy) -> Vec<String> {
    let written = |it: &Declared| {
        let of = it.procedure.as_ref().map(|name| format!(" in {name}"));
        let (word, of) = (it.word(), of.unwrap_or_default());
        format!("({} {word}){of} at {}", it.name, it.place)
    };
    let all: Vec<String> = cure.declarations.iter().map(written).collect();
    let (peak, steps) = (counted(cure.peak_words, "word"), cure.steps);
    let outcome = match cure.finishes {
        true => format!("had a peak of {peak}, took {steps} steps and changed no result"),
        false => format!("had a peak of {peak}, but did not finish in {steps} steps"),
    };
    let mut lines = vec![format!(
        "Cure: declare {}. A run with that {outcome}.",
        all.join(" and ")
    )];
    if cure.declarations.iter().any(|it| !it.honored) {
        let name = strategy.name();
        lines.push(match strategy.settings() {
            Some(_) => format!("{name} ignores declarations, so add +declarations=honor to it."),
            None => format!("{name} ignores such a declaration."),
        });
    }
    lines
}

pub fn sheet(heap: &Heap) -> Table {
    let bands = heap.bands.iter().take(FOLLOWED).map(Band::describe);
    let headings = ["step", "words", "unforced_thunks"].map(str::to_owned);
    let mut table = Table::new(headings.into_iter().chain(bands).map(Column::left));
    for it in &heap.samples {
        let figures = [it.step, it.words, it.unforced_thunks].into_iter();
        table.push(figures.chain(it.bands.iter().copied()).map(Cell::from));
    }
    table
}
