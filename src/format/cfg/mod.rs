//! OMPL.app's `.cfg` files: a rigid-body problem, and a benchmark to run on it.

mod entries;
mod locate;
mod planners;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use super::Error;
use super::text::{self, MIB, quote};
use crate::robot::wrap;
use entries::Entries;
pub use entries::Entry;
pub use locate::locate;
pub use planners::{Context, Instance, Sampler};

const MAX_BYTES: u64 = MIB;
/// Beyond this, a mesh's single-precision vertices mean nothing and distances overflow.
const MAX_COORDINATE: f64 = 1e12;
const AXES: [&str; 3] = ["x", "y", "z"];

/// Where the robot moves. A car has its turning radius.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Space {
    Se2,
    Se3,
    Dubins(f64),
    DubinsSymmetric(f64),
    ReedsShepp(f64),
}

impl Space {
    /// The number of coordinates in a position.
    pub fn axes(self) -> usize {
        if self == Self::Se3 { 3 } else { 2 }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Objective {
    Length,
    /// The least clearance along the path, where more is better.
    Clearance,
    Work,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SavePaths {
    All,
    Best,
}

/// The `[benchmark]` section.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Benchmark {
    pub seconds: Option<f64>,
    pub mebibytes: Option<f64>,
    pub runs: Option<u32>,
    pub simplify: Option<bool>,
    /// The folder of the log, relative to that of the `.cfg` file.
    pub output: Option<Entry>,
    pub save_paths: Option<SavePaths>,
}

/// The content of a `.cfg` file.
#[derive(Debug, Clone, PartialEq)]
pub struct Config {
    pub file: PathBuf,
    pub name: String,
    pub robot: Entry,
    pub world: Entry,
    pub space: Space,
    /// `x y yaw`, or `x y z qx qy qz qw`.
    pub start: Vec<f64>,
    pub goal: Vec<f64>,
    /// How near to the goal a path must end.
    pub tolerance: f64,
    /// The least and the greatest of each coordinate of the position.
    pub volume: Option<Vec<(f64, f64)>>,
    pub objective: Option<Objective>,
    /// What holds for a planner that has no context of its own.
    pub context: Context,
    pub benchmark: Benchmark,
    /// In the order in which they run.
    pub planners: Vec<Instance>,
    /// The lines that were passed over, and why.
    pub warnings: Vec<Error>,
}

impl Config {
    pub fn read(file: &Path) -> Result<Self, Error> {
        let config = text::read(file, MAX_BYTES).and_then(|text| Self::parse(file, &text));
        config.map_err(|error| super::kind::mistaken_file(file, super::kind::CFG).unwrap_or(error))
    }

    /// As [`read`](Self::read), for the text of `file`.
    pub fn parse(file: &Path, text: &str) -> Result<Self, Error> {
        let mut entries = Entries::parse(file, text)?;
        let spatial = entries.has("problem.start.z") || entries.has("problem.goal.z");
        refuse_control(&mut entries, spatial)?;
        let space = space(&mut entries, spatial)?;
        let name = entries.take("problem.name")?;
        entries.take("problem.solution_length")?;
        let mut config = Self {
            file: file.to_owned(),
            name: name.map(|name| name.value).unwrap_or_default(),
            robot: entries.need("problem.robot")?,
            world: entries.need("problem.world")?,
            space,
            start: state(&mut entries, "start", space)?,
            goal: state(&mut entries, "goal", space)?,
            tolerance: entries.read("problem.threshold", amount)?.unwrap_or(1e-6),
            volume: volume(&mut entries, space)?,
            objective: None,
            context: Context::default(),
            benchmark: benchmark(&mut entries)?,
            planners: Vec::new(),
            warnings: Vec::new(),
        };
        // The goal is met strictly within the tolerance, so with none it never would be.
        config.tolerance = config.tolerance.max(f64::EPSILON);
        planners::read(&mut entries, &mut config)?;
        config.warnings = entries.finish();
        Ok(config)
    }

    /// Turns an upright SE(3) problem into SE(2), and returns the height at which it takes place.
    pub fn flatten(&mut self) -> Result<Option<f64>, Error> {
        const SLACK: f64 = 1e-4;
        if self.space != Space::Se3 {
            return Ok(None);
        }
        let refuse = |cause| Error::new(&self.file, format_args!("is not planar: {cause}"));
        let height = self.start[2];
        if (height - self.goal[2]).abs() > SLACK * height.abs().max(1.0) {
            return Err(refuse("start.z and goal.z differ".to_owned()));
        }
        for (name, state) in [("start", &mut self.start), ("goal", &mut self.goal)] {
            if state[3].hypot(state[4]) > SLACK {
                return Err(refuse(format!("the {name} is not turned about z alone")));
            }
            *state = vec![state[0], state[1], wrap(2.0 * state[5].atan2(state[6]))];
        }
        self.space = Space::Se2;
        if let Some(volume) = &mut self.volume {
            volume.truncate(2);
        }
        Ok(Some(height))
    }
}

fn refuse_control(entries: &mut Entries, spatial: bool) -> Result<(), Error> {
    let Some(control) = entries.take("problem.control")? else {
        return Ok(());
    };
    let models = if spatial {
        ["blimp", "quadrotor"]
    } else {
        ["kinematic_car", "dynamic_car"]
    };
    let model = quote(&control.value);
    if models.contains(&control.value.to_lowercase().as_str()) {
        let cause = format!("{model} makes this a control problem; gls plans geometric ones only");
        return Err(entries.error(&control, cause));
    }
    entries.warn(&control, format!("{model} is no control of this space"));
    Ok(())
}

fn space(entries: &mut Entries, spatial: bool) -> Result<Space, Error> {
    if spatial {
        return Ok(Space::Se3);
    }
    let radius = entries.read("problem.turningradius", |word| match coordinate(word)? {
        radius if radius > 0.0 => Ok(radius),
        _ => Err("the turning radius must be above zero".to_owned()),
    })?;
    let radius = radius.unwrap_or(1.0);
    let spaces = [
        ("dubinssymmetric", Space::DubinsSymmetric(radius)),
        ("dubins", Space::Dubins(radius)),
        ("reedsshepp", Space::ReedsShepp(radius)),
        ("se2", Space::Se2),
    ];
    let chosen = entries.take("problem.statespace")?;
    let chosen = chosen.and_then(|entry| entries.choose(&entry, &spaces));
    Ok(chosen.unwrap_or(Space::Se2))
}

fn state(entries: &mut Entries, end: &str, space: Space) -> Result<Vec<f64>, Error> {
    let axis_keys = AXES.map(|axis| format!("problem.{end}.axis.{axis}"));
    if space != Space::Se3 && axis_keys.iter().any(|key| entries.has(key)) {
        // A rotation axis belongs to SE(3), so this names what is missing.
        entries.need(&format!("problem.{end}.z"))?;
    }
    let mut value = |key: &str| {
        let entry = entries.need(key)?;
        entries.value(&entry, coordinate)
    };
    let mut state = Vec::new();
    for axis in &AXES[..space.axes()] {
        state.push(value(&format!("problem.{end}.{axis}"))?);
    }
    let theta = value(&format!("problem.{end}.theta"))?;
    if space != Space::Se3 {
        state.push(wrap(theta));
        return Ok(state);
    }
    let [x, y, z] = &axis_keys;
    let axis = nalgebra::Vector3::new(value(x)?, value(y)?, value(z)?);
    let rotation = nalgebra::Unit::try_new(axis, 1e-9)
        .map(|axis| nalgebra::UnitQuaternion::from_axis_angle(&axis, theta));
    state.extend(rotation.unwrap_or_default().coords.iter());
    Ok(state)
}

fn volume(entries: &mut Entries, space: Space) -> Result<Option<Vec<(f64, f64)>>, Error> {
    let (mut volume, mut seen, mut missing) = (Vec::new(), None, None);
    for axis in &AXES[..space.axes()] {
        let keys = ["min", "max"].map(|end| format!("problem.volume.{end}.{axis}"));
        match (entries.take(&keys[0])?, entries.take(&keys[1])?) {
            (Some(low), Some(high)) => {
                let min = entries.value(&low, coordinate)?;
                let max = entries.value(&high, coordinate)?;
                if min > max {
                    return Err(entries.error(&low, format!("volume.min.{axis} is above the max")));
                }
                volume.push((min, max));
                seen = Some(low);
            }
            (low, high) => {
                missing = Some(format!(
                    "volume.{}.{axis}",
                    if low.is_some() { "max" } else { "min" }
                ));
                seen = seen.or(low).or(high);
            }
        }
    }
    if let (Some(entry), Some(key)) = (&seen, &missing) {
        entries.warn(entry, format!("the volume lacks {key}"));
    }
    Ok(missing.is_none().then_some(volume))
}

fn benchmark(entries: &mut Entries) -> Result<Benchmark, Error> {
    let switches = [("0", false), ("1", true), ("false", false), ("true", true)];
    let savings = [
        ("all", Some(SavePaths::All)),
        ("shortest", Some(SavePaths::Best)),
        ("best", Some(SavePaths::Best)),
        ("none", None),
    ];
    let simplify = entries.take("benchmark.simplify")?;
    let save_paths = entries.take("benchmark.save_paths")?;
    Ok(Benchmark {
        seconds: entries.read("benchmark.time_limit", amount)?,
        mebibytes: entries.read("benchmark.mem_limit", amount)?,
        runs: entries.read("benchmark.run_count", text::whole)?,
        simplify: simplify.and_then(|entry| entries.choose(&entry, &switches)),
        output: entries.take("benchmark.output")?,
        save_paths: save_paths.and_then(|entry| entries.choose(&entry, &savings)?),
    })
}

fn coordinate(word: &str) -> Result<f64, String> {
    match text::number(word)? {
        value if value.abs() <= MAX_COORDINATE => Ok(value),
        _ => Err(format!(
            "{} is beyond the limit of {MAX_COORDINATE:e}",
            quote(word)
        )),
    }
}

/// A number that is not negative, and may be infinite.
fn amount(word: &str) -> Result<f64, String> {
    if word.parse() == Ok(f64::INFINITY) {
        return Ok(f64::INFINITY);
    }
    match text::number(word)? {
        value if value >= 0.0 => Ok(value),
        _ => Err(format!("{} is negative", quote(word))),
    }
}
