//! OMPL's benchmark log, taken apart just far enough to join several and to sum them up.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::PathBuf;

const DURATION: &str = " seconds spent to collect the data";
const RUN_COUNT: &str = " runs per planner";
const PROPERTIES: &str = "Properties of benchmarked planners:";
const BLOCK_END: &str = "|>>>";

pub struct Log {
    /// The lines before the count of the planners.
    header: Vec<String>,
    pub planners: Vec<Record>,
}

/// The runs of one planner.
pub struct Record {
    name: String,
    /// Its parameters, a line each.
    pub common: Vec<String>,
    /// The values of each run, by the name and type of their column.
    pub runs: Vec<BTreeMap<String, String>>,
    progress_columns: Vec<String>,
    /// A line for each run.
    progress: Vec<String>,
}

/// The lines that follow one of the form `3 things`.
fn counted<'a>(lines: &mut impl Iterator<Item = &'a str>, heading: &str) -> Option<Vec<String>> {
    let count = heading.split(' ').next()?.parse().ok()?;
    (0..count).map(|_| lines.next().map(String::from)).collect()
}

impl Log {
    pub fn parse(text: &str) -> Option<Self> {
        let mut lines = text.lines();
        let mut header = Vec::new();
        while !header
            .last()
            .is_some_and(|line: &String| line.starts_with("status|"))
        {
            header.push(lines.next()?.to_owned());
        }
        let count = lines.next()?.strip_suffix(" planners")?.parse().ok()?;
        let planners = (0..count).map(|_| Record::parse(&mut lines));
        Some(Self {
            header,
            planners: planners.collect::<Option<_>>()?,
        })
    }

    /// Adds the planners of a later benchmark of the same problem.
    pub fn with_planners_of(mut self, later: Self) -> Self {
        self.add(&later, DURATION);
        let described = later
            .header
            .into_iter()
            .skip_while(|line| line != PROPERTIES)
            .skip(1);
        if let Some(end) = self.header.iter().position(|line| line == BLOCK_END) {
            self.header
                .splice(end..end, described.take_while(|line| line != BLOCK_END));
        }
        self.planners.extend(later.planners);
        self
    }

    /// Adds the runs of the same planners on another problem.
    pub fn with_runs_of(mut self, later: Self) -> Self {
        self.add(&later, DURATION);
        self.add(&later, RUN_COUNT);
        for (record, later) in self.planners.iter_mut().zip(later.planners) {
            record.runs.extend(later.runs);
            record.progress.extend(later.progress);
        }
        self
    }

    /// Adds up the numbers that stand before `caption` in the two headers.
    fn add(&mut self, other: &Self, caption: &str) {
        let find = |log: &Self| {
            let mut lines = log.header.iter().enumerate().rev();
            lines.find_map(|(index, line)| {
                Some((index, line.strip_suffix(caption)?.parse::<f64>().ok()?))
            })
        };
        if let (Some((index, own)), Some((_, more))) = (find(self), find(other)) {
            self.header[index] = format!("{}{caption}", own + more);
        }
    }

    /// The name that OMPL gives a log that has no place of its own.
    pub fn spare_name(&self) -> PathBuf {
        let after = |words| self.header.iter().find_map(|line| line.strip_prefix(words));
        let [host, time] =
            ["Running on ", "Starting at "].map(|words| after(words).unwrap_or_default());
        format!("ompl_{host}_{time}.log").into()
    }
}

impl Record {
    fn parse<'a>(lines: &mut impl Iterator<Item = &'a str>) -> Option<Self> {
        let name = lines.next()?.to_owned();
        let mut block = || lines.next().and_then(|heading| counted(lines, heading));
        let (common, columns, runs) = (block()?, block()?, block()?);
        let run = |line: &String| {
            columns
                .iter()
                .cloned()
                .zip(line.split("; ").map(String::from))
                .collect()
        };
        let runs = runs.iter().map(run).collect();
        let (mut progress_columns, mut progress) = (Vec::new(), Vec::new());
        if let Some(heading) = lines.next().filter(|&line| line != ".") {
            progress_columns = counted(lines, heading)?;
            progress = lines.next().and_then(|heading| counted(lines, heading))?;
            lines.next()?;
        }
        Some(Self {
            name,
            common,
            runs,
            progress_columns,
            progress,
        })
    }

    /// The times at which `column` was sampled during a run, with its values.
    pub fn samples(&self, run: usize, column: &str) -> Vec<(f64, f64)> {
        let sample = |sample: &str| {
            let value = |name: &str| {
                let index = self
                    .progress_columns
                    .iter()
                    .position(|known| known == name)?;
                sample.split(',').nth(index)?.parse().ok()
            };
            Some((value("time REAL")?, value(column)?))
        };
        let samples = self
            .progress
            .get(run)
            .into_iter()
            .flat_map(|line| line.split(';'));
        samples.filter_map(sample).collect()
    }
}

fn block<T: fmt::Display>(
    f: &mut fmt::Formatter,
    lines: impl IntoIterator<IntoIter: ExactSizeIterator<Item = T>>,
    things: &str,
) -> fmt::Result {
    let mut lines = lines.into_iter();
    writeln!(f, "{} {things}", lines.len())?;
    lines.try_for_each(|line| writeln!(f, "{line}"))
}

impl fmt::Display for Log {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{}", self.header.join("\n"))?;
        block(f, &self.planners, "planners")
    }
}

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let columns: BTreeSet<_> = self.runs.iter().flat_map(BTreeMap::keys).collect();
        let line = |run: &BTreeMap<String, String>| -> String {
            let values = columns
                .iter()
                .map(|&column| run.get(column).map_or("", String::as_str));
            values.flat_map(|value| [value, "; "]).collect()
        };
        writeln!(f, "{}", self.name)?;
        block(f, &self.common, "common properties")?;
        block(f, &columns, "properties for each run")?;
        block(f, self.runs.iter().map(line), "runs")?;
        if !self.progress.is_empty() {
            block(
                f,
                &self.progress_columns,
                "progress properties for each run",
            )?;
            block(f, &self.progress, "runs")?;
        }
        write!(f, ".")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn log(runs: &str) -> String {
        format!(
            "Experiment a\n1 runs per planner\n1.5{DURATION}\nstatus|Timeout\n1 planners\ngeometric_A\n\
             1 common properties\nrange = 2\n{runs}\n.\n"
        )
    }

    #[test]
    fn runs_with_other_columns_are_joined() {
        let progress = "2 progress properties for each run\ncost REAL\ntime REAL";
        let unsolved = log(&format!(
            "1 properties for each run\ntime REAL\n1 runs\n5; \n{progress}\n1 runs\n"
        ));
        let columns = "2 properties for each run\nlength REAL\ntime REAL";
        let solved = log(&format!(
            "{columns}\n1 runs\n7; 1; \n{progress}\n1 runs\ninf,0.5,;7,1,;"
        ));
        assert_eq!(Log::parse(&solved).unwrap().to_string(), solved);

        let both = Log::parse(&unsolved)
            .unwrap()
            .with_runs_of(Log::parse(&solved).unwrap());
        let expected = log(&format!(
            "{columns}\n2 runs\n; 5; \n7; 1; \n{progress}\n2 runs\n\ninf,0.5,;7,1,;"
        ));
        assert_eq!(
            both.to_string(),
            expected.replace("1 runs per planner\n1.5", "2 runs per planner\n3")
        );
        assert_eq!(
            both.planners[0].samples(1, "cost REAL"),
            [(0.5, f64::INFINITY), (1.0, 7.0)]
        );
    }

    #[test]
    fn a_log_that_is_cut_short_is_not_taken() {
        assert!(Log::parse(&log("1 properties for each run\ntime REAL\n3 runs\n5; ")).is_none());
    }
}
