//! MoveIt's `joint_limits.yaml`.

use std::path::Path;

use super::request::factor;
use super::yaml::Node;
use super::{Description, Result, Source};
use crate::format::text::quote;
use crate::robot::{Constraints, Coordinate, Group, Joint, JointConstraint, RateLimit};

/// How far and how fast a robot's joints may move: as its URDF says, and over that, a file in the
/// form of MoveIt's `joint_limits.yaml`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct JointLimits {
    /// By the name of a joint, or of one of its values.
    entries: Vec<(String, Entry)>,
    scaling: [Option<f64>; 2],
    warnings: Vec<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Entry {
    /// The velocity and the acceleration.
    rates: [Option<f64>; 2],
    range: Option<(f64, f64)>,
}

impl JointLimits {
    /// Those of the URDF alone.
    #[must_use]
    pub fn new(robot: &Description) -> Self {
        let entry = |(index, joint): (usize, &Joint)| {
            let rates = [robot.velocity_limit(index), robot.acceleration_limit(index)];
            (joint.name.clone(), Entry { rates, range: None })
        };
        Self {
            entries: robot
                .robot()
                .joints()
                .iter()
                .enumerate()
                .map(entry)
                .collect(),
            ..Self::default()
        }
    }

    /// Those of a file, and of the URDF where the file gives none.
    ///
    /// # Errors
    /// If the file cannot be read or is malformed.
    pub fn read(file: &Path, robot: &Description) -> crate::Result<Self> {
        Ok(
            Source::read(file)?.parse_as("a file of joint limits", |source| {
                Self::parse(source, robot)
            })?,
        )
    }

    pub(crate) fn parse(source: &Source, robot: &Description) -> Result<Self> {
        // A tag is dropped in reading, and 180 degrees would pass for 180 radians.
        let is_tagged = |line: &str| {
            line.split('#')
                .next()
                .is_some_and(|it| it.contains("!degrees"))
        };
        if let Some(line) = source.text.lines().position(is_tagged) {
            return source
                .at(line + 1)
                .fail("the tag `!degrees` is not supported; write radians");
        }
        let (document, mut limits) = (Node::document(source)?, Self::new(robot));
        document.expect("joint_limits default_velocity_scaling_factor default_acceleration_scaling_factor cartesian_limits")?;
        let names = Group::whole(robot.robot()).names();
        for (key, node) in document.need("joint_limits")?.entries()? {
            let (name, given) = (key.text()?, entry(node)?);
            match limits.entries.iter_mut().find(|it| it.0 == name) {
                Some((_, known)) => {
                    let rates = [0, 1].map(|kind| given.rates[kind].or(known.rates[kind]));
                    *known = Entry { rates, ..given };
                }
                None if names.iter().any(|it| it == name) => {
                    limits.entries.push((name.to_owned(), given));
                }
                None => key
                    .place
                    .warn(format_args!("the robot has no joint {}", quote(name))),
            }
        }
        limits.scaling = [
            factor(&document.get("default_velocity_scaling_factor")?)?,
            factor(&document.get("default_acceleration_scaling_factor")?)?,
        ];
        limits.warnings = source.warnings().iter().map(ToString::to_string).collect();
        Ok(limits)
    }

    /// What in the file has no effect.
    #[must_use]
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The shares of the velocities and of the accelerations that are used: those given, or else the
    /// file's defaults, or else 1.
    #[must_use]
    pub fn scaling(&self, given: [Option<f64>; 2]) -> [f64; 2] {
        [0, 1].map(|kind| given[kind].or(self.scaling[kind]).unwrap_or(1.0))
    }

    /// A limit for each real of a group's states, times the [`scaling`](Self::scaling). It keeps the
    /// joints that mimic it within theirs too. Where there is none, [`RateLimit::DEFAULT`] stands in.
    #[must_use]
    pub fn rates(&self, group: &Group, scaling: [Option<f64>; 2]) -> Vec<RateLimit> {
        let [velocity, acceleration] = self.scaling(scaling);
        let limit = |name: &String| {
            let rate = |kind, default| self.rate(group, name, kind, default);
            RateLimit {
                velocity: velocity * rate(0, RateLimit::DEFAULT.velocity),
                acceleration: acceleration * rate(1, RateLimit::DEFAULT.acceleration),
            }
        };
        group.names().iter().map(limit).collect()
    }

    /// The names of the reals that have no limit on their velocity, and of those with none on their
    /// acceleration.
    #[must_use]
    pub fn missing(&self, group: &Group) -> [Vec<String>; 2] {
        [0, 1].map(|kind| {
            let names = group.names().into_iter();
            names
                .filter(|name| self.entry(name).rates[kind].is_none())
                .collect()
        })
    }

    /// The file's limits on positions, where they are narrower than the group's, as a constraint
    /// for the path.
    #[must_use]
    pub fn ranges(&self, group: &Group) -> Constraints {
        let range = |(real, name): (usize, &String)| {
            let (low, high) = self.entry(name).range?;
            let is_narrower = match group.joint_space().coordinates()[real] {
                Coordinate::Linear { limits, .. } => low > limits.0 || high < limits.1,
                _ => true,
            };
            is_narrower.then(|| JointConstraint::between(real, low, high))
        };
        Constraints {
            joints: group.names().iter().enumerate().filter_map(range).collect(),
            ..Constraints::default()
        }
    }

    /// That of a name, or else that of the joint that it is a value of.
    fn entry(&self, name: &str) -> Entry {
        let find = |name: &str| self.entries.iter().find(|it| it.0 == name).map(|it| it.1);
        let whole = || find(name.rsplit_once('/')?.0);
        find(name).or_else(whole).unwrap_or_default()
    }

    fn rate(&self, group: &Group, name: &str, kind: usize, default: f64) -> f64 {
        let leader = group.robot().joint(name);
        let followers = group.robot().joints().iter().filter_map(|joint| {
            let mimic = joint.mimic.filter(|it| Some(it.leader) == leader)?;
            Some(self.entry(&joint.name).rates[kind]? / mimic.multiplier.abs())
        });
        followers.fold(self.entry(name).rates[kind].unwrap_or(default), f64::min)
    }
}

fn entry(node: &Node<'_>) -> Result<Entry> {
    node.expect(
        "has_position_limits min_position max_position has_velocity_limits max_velocity \
         has_acceleration_limits max_acceleration has_deceleration_limits max_deceleration \
         has_jerk_limits max_jerk has_effort_limits max_effort angle_wraparound",
    )?;
    // As in MoveIt, a value counts unless its switch is off.
    let value = |switch: &str, key: &str| {
        let (switch, value) = (node.get(&format!("has_{switch}_limits"))?, node.get(key)?);
        match switch.is_given().then(|| switch.flag()).transpose()? {
            Some(true) => node.need(key)?.number().map(Some),
            None if value.is_given() => value.number().map(Some),
            _ => Ok(None),
        }
    };
    let rate = |kind: &str| match value(kind, &format!("max_{kind}"))? {
        // Pilz's planner writes a deceleration as a negative number.
        Some(rate) if kind == "deceleration" && rate != 0.0 => Ok(Some(rate.abs())),
        Some(rate) if rate <= 0.0 => node
            .place
            .fail(format_args!("`max_{kind}` must be above zero")),
        rate => Ok(rate),
    };
    if value("jerk", "max_jerk")?.is_some() {
        node.place
            .warn("limits on jerk are not supported: a trajectory's acceleration jumps");
    }
    let range = match (
        value("position", "min_position")?,
        value("position", "max_position")?,
    ) {
        (None, None) => None,
        (Some(low), Some(high)) if low <= high => Some((low, high)),
        _ => {
            return node
                .place
                .fail("give both `min_position` and `max_position`, in that order of size");
        }
    };
    let acceleration = rate("acceleration")?
        .into_iter()
        .chain(rate("deceleration")?);
    Ok(Entry {
        rates: [rate("velocity")?, acceleration.reduce(f64::min)],
        range,
    })
}
