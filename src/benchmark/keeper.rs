//! The paths that `save_paths` asks for, which go to the working folder.

use std::path::Path;

use super::suite::Suite;
use crate::format::cfg::{Objective, SavePaths};
use crate::format::{Error, path};
use crate::ompl::RunPath;

/// Saves the paths of one planner.
pub struct Keeper<'a> {
    suite: &'a Suite<'a>,
    label: &'a str,
    run: usize,
    best: Option<(usize, RunPath)>,
}

impl<'a> Keeper<'a> {
    pub fn new(suite: &'a Suite, label: &'a str) -> Self {
        Self {
            suite,
            label,
            run: 0,
            best: None,
        }
    }

    /// Takes the path of the next run.
    pub fn take(&mut self, path: RunPath) -> Result<(), Error> {
        let run = self.run;
        self.run += 1;
        match self.suite.save_paths {
            Some(SavePaths::All) if !path.states.is_empty() => self.save(run, &path)?,
            Some(SavePaths::Best) if path.exact && self.is_best(path.cost) => {
                self.best = Some((run, path));
            }
            _ => {}
        }
        Ok(())
    }

    /// Saves the best path, if that is the one to keep.
    pub fn finish(self) -> Result<(), Error> {
        let best = self.best.as_ref();
        best.map_or(Ok(()), |(run, path)| self.save(*run, path))
    }

    fn is_best(&self, cost: f64) -> bool {
        match (&self.best, self.suite.objective) {
            (None, _) => true,
            (Some((_, best)), Some(Objective::Clearance)) => cost > best.cost,
            (Some((_, best)), _) => cost < best.cost,
        }
    }

    fn save(&self, run: usize, path: &RunPath) -> Result<(), Error> {
        let [problem, planner] = [&self.suite.request.name, self.label].map(harmless);
        let file = format!("{problem}_geometric_{planner}_{run}.path");
        path::write(Path::new(&file), &path.states)
    }
}

/// A name from a user's file as part of a file name: short, and with no way out of the folder.
fn harmless(name: &str) -> String {
    let short = name.char_indices().take_while(|&(offset, _)| offset < 100);
    short
        .map(|(_, c)| if matches!(c, '/' | '\\') { '_' } else { c })
        .collect()
}
