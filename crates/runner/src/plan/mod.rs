//! From a manifest to an experiment. All of it is checked before anything runs.

mod case;
mod columns;
mod expect;
mod names;
mod settings;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use thunklab_evaluator::{Diagnostic, NamedStrategy, Source};
use thunklab_run::{Files, read_bytes};
use thunklab_strategies::{Catalog, decode_toml};
use thunklab_syntax::Encoding;

use crate::design::{Case, Design, Limits, SourceFile, Timing};
use crate::formula::Formula;
use crate::manifest::{self, Document, KeyPath, Manifest};
use crate::metric::Metric;
use crate::store::real_path;
use crate::{Error, MAX_CELLS};
use columns::Columns;

/// A manifest that was found valid, with its programs read and its strategies resolved.
#[derive(Clone, Debug)]
pub struct Experiment {
    pub(crate) design: Design,
    pub(crate) strategies: BTreeMap<String, NamedStrategy>,
    pub(crate) catalog: Catalog,
    /// Of the manifest, which its results belong to.
    pub(crate) path: Option<PathBuf>,
    /// That of each case's program, and of what it loads.
    pub(crate) encodings: Vec<Encoding>,
    /// The names of its files are relative to this.
    pub(crate) folder: PathBuf,
    /// The folders that its programs may load from.
    pub(crate) loadable: Vec<PathBuf>,
    /// Its programs are not the manifest's own.
    pub(crate) is_grading: bool,
    warnings: Vec<Diagnostic>,
}

/// What a caller may set over a manifest's head.
#[derive(Default)]
pub struct Overrides<'a> {
    /// Given the limits of a case, returns those to use.
    pub limits: Option<&'a dyn Fn(thunklab_evaluator::Limits) -> thunklab_evaluator::Limits>,
    /// In place of the manifest's. With `other_programs`, a prelude keeps the manifest's.
    pub encoding: Option<Encoding>,
    /// More folders that programs may load from.
    pub allow_load: Vec<PathBuf>,
    /// The cases will be run on other programs, so their own are neither read nor needed.
    pub other_programs: bool,
    /// More strategies for every case to run under.
    pub with: Vec<NamedStrategy>,
}

/// The manifest's own settings, which a case may replace.
struct Defaults {
    strategies: Vec<String>,
    baseline: Option<String>,
    columns: Columns,
    limits: Limits,
    encoding: Encoding,
}

struct Planner<'a> {
    document: Document<'a>,
    manifest: &'a Manifest,
    folder: &'a Path,
    catalog: &'a Catalog,
    overrides: &'a Overrides<'a>,
    strategies: BTreeMap<String, NamedStrategy>,
    /// For each text in a list of strategies, what it resolves to and its name in `strategies`.
    listed: BTreeMap<String, (NamedStrategy, String)>,
    /// A strategy could not be resolved, so another may only seem to be missing.
    lacks_strategy: bool,
    library: Option<Vec<String>>,
    /// The formula of each derived column, and where its name was first given.
    formulas: BTreeMap<String, (Formula, KeyPath)>,
    encodings: Vec<Encoding>,
    warnings: Vec<Diagnostic>,
}

impl Experiment {
    /// Reads a manifest and all that it names. Strategies are looked up in `catalog`.
    pub fn load(path: impl AsRef<Path>, catalog: &Catalog) -> Result<Experiment, Error> {
        Self::load_with(path.as_ref(), catalog, &Overrides::default())
    }

    #[doc(hidden)]
    pub fn load_with(
        path: &Path,
        catalog: &Catalog,
        overrides: &Overrides,
    ) -> Result<Experiment, Error> {
        let source = Arc::new(read_manifest(path).map_err(Error::refused)?);
        let (document, manifest) = Document::read(&source).map_err(Error::manifest)?;
        let folder = path.parent().unwrap_or(Path::new(""));
        let mut planner = Planner {
            document,
            manifest: &manifest,
            folder,
            catalog,
            overrides,
            strategies: BTreeMap::new(),
            listed: BTreeMap::new(),
            lacks_strategy: false,
            library: None,
            formulas: BTreeMap::new(),
            encodings: Vec::new(),
            warnings: Vec::new(),
        };
        let design = planner.design(path, &source);
        let faults = planner.document.into_faults();
        if !faults.is_empty() {
            return Err(Error::manifest(faults));
        }
        if let Some(missing) = overrides.allow_load.iter().find(|folder| !folder.is_dir()) {
            return Err(Error::refused(format!(
                "--allow-load {}: there is no such folder",
                missing.display()
            )));
        }
        let mut loadable = overrides.allow_load.clone();
        if !overrides.other_programs {
            let files = manifest
                .case
                .iter()
                .flat_map(|case| [&case.file, &case.prelude])
                .flatten();
            loadable
                .extend(files.filter_map(|file| folder.join(file).parent().map(Path::to_owned)));
            loadable.push(folder.to_owned());
        }
        loadable.sort();
        loadable.dedup();
        let (strategies, warnings) = (planner.strategies, planner.warnings);
        Ok(Experiment {
            design,
            strategies,
            catalog: catalog.clone(),
            path: real_path(path),
            encodings: planner.encodings,
            folder: folder.to_owned(),
            loadable,
            is_grading: false,
            warnings,
        })
    }

    /// The stem of the manifest's file, which names its results.
    pub fn name(&self) -> &str {
        &self.design.name
    }

    /// What will run, but perhaps not as its author meant.
    #[doc(hidden)]
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    #[doc(hidden)]
    pub fn is_timed(&self) -> bool {
        self.design.cases.iter().any(|case| case.is_timed())
    }
}

/// Says what to do with a file of another kind, where TOML's own error would only puzzle.
fn read_manifest(path: &Path) -> Result<Source, String> {
    let name = path.to_string_lossy();
    let source = read_bytes(path, &name).and_then(|bytes| decode_toml(&name, &bytes));
    let advice = match path.extension().and_then(|it| it.to_str()) {
        _ if path.is_dir() => {
            "give the .toml file, or use `thunklab report` on a folder of results"
        }
        _ if !path.exists() => return source,
        Some("json" | "jsonl" | "csv" | "md" | "tex" | "html") => {
            "`thunklab report DIR` shows stored results, and `thunklab experiment MANIFEST --check` checks them"
        }
        _ if Files::check_source(path).is_ok() => {
            "`thunklab compare` runs a program, and `thunklab init DIR` writes a manifest to start from"
        }
        _ => return source,
    };
    let source = source
        .ok()
        .filter(|it| toml::de::DeTable::parse(it.text()).is_ok());
    source.ok_or(format!(
        "{name} is not a manifest, which is a TOML file\n{advice}"
    ))
}

impl Planner<'_> {
    fn design(&mut self, path: &Path, source: &Source) -> Design {
        let (manifest, top) = (self.manifest, KeyPath::default());
        let name = path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        if name.chars().all(|c| c == '.') {
            self.document.fault(
                &top,
                format!("the stem `{name}` of this file cannot name a folder of results"),
            );
        }
        self.check_settings();
        let strategies = self.default_strategies();
        let defaults = Defaults {
            strategies,
            baseline: manifest
                .baseline
                .as_ref()
                .and_then(|name| self.strategy_name(name, &KeyPath::top("baseline"))),
            columns: match &manifest.metrics {
                Some(list) => self.columns(list, &KeyPath::top("metrics")),
                None => Columns {
                    metrics: Metric::defaults(),
                    derived: Vec::new(),
                },
            },
            limits: self.limits(&manifest.limits, Limits::default(), &KeyPath::top("limits")),
            encoding: self.encoding(&manifest.encoding, &top).unwrap_or_default(),
        };
        let cases = self.cases(&defaults);
        let means_against = self.means_against(&defaults, &cases);
        let in_use = |name: &String| cases.iter().any(|case| case.strategies.contains(name));
        if let Some(baseline) = defaults
            .baseline
            .filter(|name| !in_use(name) && !self.lacks_strategy)
        {
            self.document.lack(
                &KeyPath::top("baseline"),
                &top,
                format!("the baseline `{baseline}` is not among the strategies"),
            );
        }
        let used = self.strategies.iter().filter(|(name, _)| in_use(name));
        let manifest::Timing { runs, warmup } = manifest.timing.unwrap_or_default();
        Design {
            title: manifest.title.clone().unwrap_or_else(|| name.clone()),
            name,
            description: manifest.description.clone(),
            manifest: SourceFile {
                file: path
                    .file_name()
                    .unwrap_or_default()
                    .to_string_lossy()
                    .into_owned(),
                text: source.text().to_owned(),
            },
            timing: Timing { runs, warmup },
            strategies: used
                .map(|(name, found)| (name.clone(), found.settings().map(str::to_owned)))
                .collect(),
            means_against,
            cases,
        }
    }

    /// The baseline, if the manifest asks for geometric means.
    fn means_against(&mut self, defaults: &Defaults, cases: &[Case]) -> Option<String> {
        if !self.manifest.geometric_means {
            return None;
        }
        let lack = if self.manifest.baseline.is_none() {
            Some("a `baseline` at the top of the manifest")
        } else if cases.iter().all(|case| case.strategies.len() < 2) && !self.lacks_strategy {
            Some("a case with a second strategy, to compare with the baseline")
        } else {
            None
        };
        if let Some(lack) = lack {
            let (at, top) = (KeyPath::top("geometric_means"), KeyPath::default());
            self.document
                .lack(&at, &top, format!("geometric means need {lack}"));
        }
        defaults.baseline.clone()
    }

    /// Those of the cases that list none.
    fn default_strategies(&mut self) -> Vec<String> {
        let manifest = self.manifest;
        let presets = || {
            self.catalog
                .presets()
                .iter()
                .map(|it| it.name().to_owned())
                .collect()
        };
        let is_needed = manifest.case.iter().any(|case| case.strategies.is_none());
        let texts = manifest
            .strategies
            .clone()
            .or_else(|| is_needed.then(presets));
        self.name_strategies(texts.as_deref().unwrap_or_default());
        texts.map_or_else(Vec::new, |texts| {
            self.strategy_list(&texts, &KeyPath::top("strategies"))
        })
    }

    fn cases(&mut self, defaults: &Defaults) -> Vec<Case> {
        if self.manifest.case.is_empty() {
            let top = KeyPath::default();
            self.document.lack(
                &top,
                &top,
                "this manifest has no `[[case]]`, so there is nothing to run",
            );
        }
        let (mut cases, mut first_named, mut cells) = (Vec::new(), BTreeMap::new(), 0_usize);
        for (index, written) in self.manifest.case.iter().enumerate() {
            let at = KeyPath::top("case").index(index);
            let case = self.case(written, defaults, &at);
            if let Some(first) = first_named
                .insert(case.name.clone(), at.key("name"))
                .filter(|_| !case.name.is_empty())
            {
                self.document.repeated(
                    &at.key("name"),
                    &first,
                    format!("duplicate case `{}`", case.name),
                );
            }
            self.check_group(&case, &cases, &at);
            cells = cells.saturating_add(case.size());
            cases.push(case);
            if cells > MAX_CELLS {
                let size = if cells == usize::MAX {
                    "countless".to_owned()
                } else {
                    cells.to_string()
                };
                let message = format!(
                    "with this sweep the experiment has {size} cells, and it may have {MAX_CELLS}"
                );
                self.document.fault(&at.key("sweep"), message);
                break;
            }
        }
        cases
    }
}
