//! The `[planner]` section, and the settings of `[problem]` that each planner may override.

use super::{Config, Entries, Entry, Objective};
use crate::format::Error;
use crate::format::text::{self, quote};

const MAX_PLANNERS: usize = 1000;

/// How valid states are drawn.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Sampler {
    #[default]
    Uniform,
    Gaussian,
    ObstacleBased,
    MaxClearance,
    BridgeTest,
}

/// The settings of the problem that may differ from one planner to the next.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Context {
    /// The cost that is good enough.
    pub threshold: Option<f64>,
    pub sampler: Sampler,
    pub sampler_settings: Vec<Entry>,
    /// Parameters of OMPL's space information.
    pub space_settings: Vec<Entry>,
}

/// One planner of a benchmark.
#[derive(Debug, Clone, PartialEq)]
pub struct Instance {
    pub keyword: String,
    /// Where the file asks for it.
    pub line: Option<usize>,
    pub name: Option<String>,
    pub settings: Vec<Entry>,
    pub context: Context,
}

impl Instance {
    /// A planner with its default parameters.
    pub fn new(keyword: &str, context: Context) -> Self {
        Self {
            keyword: keyword.to_owned(),
            line: None,
            name: None,
            settings: Vec::new(),
            context,
        }
    }
}

/// Fills in the objective, the context and the planners of `config`.
pub(super) fn read(entries: &mut Entries, config: &mut Config) -> Result<(), Error> {
    let objective = entries.take("problem.objective")?;
    config.objective = objective.and_then(|entry| choose_objective(entries, &entry));
    for entry in entries.take_all(|key| key.starts_with("problem.")) {
        if let Some(option) = entry.under("problem.") {
            config.context.set(entries, option)?;
        }
    }

    // Overrides that stand before any planner go to the first one.
    let mut pending = config.context.clone();
    let mut latest: Option<usize> = None;
    for entry in entries.take_all(|key| key.starts_with("planner.")) {
        match entry.under("planner.problem.") {
            Some(option) if option.key == "objective" => {
                let chosen = choose_objective(entries, &option);
                config.objective = config.objective.or(chosen);
                if chosen.is_some() && chosen != config.objective {
                    entries.warn(&option, "a second objective conflicts with the first");
                }
            }
            Some(option) => match latest {
                Some(index) => config.planners[index].context.set(entries, option)?,
                None => pending.set(entries, option)?,
            },
            None if config.planners.len() == MAX_PLANNERS => {
                let cause = format!("past the limit of {MAX_PLANNERS} planners");
                return Err(entries.error(&entry, cause));
            }
            None => latest = Some(mention(config, &entry, &mut pending)),
        }
    }
    config.planners.sort_by(|a, b| a.keyword.cmp(&b.keyword));
    Ok(())
}

/// Takes in a `keyword=` or `keyword.parameter=value` line, and returns the index of its planner.
fn mention(config: &mut Config, entry: &Entry, pending: &mut Context) -> usize {
    let key = entry.key.strip_prefix("planner.").unwrap_or_default();
    let keyword = key.split('.').next().unwrap_or_default();
    let setting = entry.under(&format!("planner.{keyword}."));
    let planners = &mut config.planners;
    let known = planners.iter().rposition(|known| known.keyword == keyword);
    let index = known.filter(|_| setting.is_some()).unwrap_or_else(|| {
        let context = std::mem::replace(pending, config.context.clone());
        let line = Some(entry.line);
        planners.push(Instance {
            line,
            ..Instance::new(keyword, context)
        });
        planners.len() - 1
    });
    match setting {
        Some(setting) if setting.key == "name" => planners[index].name = Some(setting.value),
        Some(setting) => replace(&mut planners[index].settings, setting),
        None => {}
    }
    index
}

fn replace(settings: &mut Vec<Entry>, setting: Entry) {
    settings.retain(|old| old.key != setting.key);
    settings.push(setting);
}

fn choose_objective(entries: &mut Entries, entry: &Entry) -> Option<Objective> {
    let objectives = [
        ("length", Objective::Length),
        ("max_min_clearance", Objective::Clearance),
        ("mechanical_work", Objective::Work),
    ];
    entries.choose(entry, &objectives)
}

impl Context {
    fn set(&mut self, entries: &mut Entries, mut option: Entry) -> Result<(), Error> {
        let cell_size = option.key.strip_prefix("projection.cellsize.");
        let (settings, parse): (_, fn(&str) -> _) = match option.key.as_str() {
            "objective.threshold" => {
                match super::amount(option.word()) {
                    Ok(threshold) => self.threshold = Some(threshold),
                    Err(cause) => entries.warn(&option, cause),
                }
                return Ok(());
            }
            "sampler" => {
                let samplers = [
                    ("uniform", Sampler::Uniform),
                    ("gaussian", Sampler::Gaussian),
                    ("obstacle_based", Sampler::ObstacleBased),
                    ("max_clearance", Sampler::MaxClearance),
                    ("bridge_test", Sampler::BridgeTest),
                ];
                self.sampler = entries.choose(&option, &samplers).unwrap_or(self.sampler);
                return Ok(());
            }
            "nr_attempts" | "nr_improve_attempts" => (&mut self.sampler_settings, count),
            "standard_deviation" => (&mut self.sampler_settings, positive),
            "valid_segment_count_factor" => (&mut self.space_settings, count),
            "longest_valid_segment_fraction" => (&mut self.space_settings, fraction),
            "projection.cellsize_factor" => (&mut self.space_settings, positive),
            _ if matches!(cell_size, Some("0" | "1" | "2")) => (&mut self.space_settings, positive),
            _ => {
                entries.warn_unknown(&option);
                return Ok(());
            }
        };
        option.value = entries.value(&option, parse)?.to_string();
        replace(settings, option);
        Ok(())
    }
}

fn count(word: &str) -> Result<f64, String> {
    text::whole(word).and_then(|_| positive(word))
}

fn positive(word: &str) -> Result<f64, String> {
    match text::number(word)? {
        value if value > 0.0 => Ok(value),
        _ => Err(format!("{} must be above zero", quote(word))),
    }
}

fn fraction(word: &str) -> Result<f64, String> {
    match text::number(word)? {
        value if (1e-6..1.0).contains(&value) => Ok(value),
        _ => Err(format!("{} must be at least 1e-6 and below 1", quote(word))),
    }
}
