//! A query in the words of the command line: `--group`, `--from`, `--to`, `--to-pose`, `--link`.

use std::fmt::Display;
use std::path::Path;

use nalgebra::{Quaternion, UnitQuaternion, Vector3};

use super::{ROUNDING, settled};
use crate::format::Error;
use crate::format::arm::{Description, Result};
use crate::format::text::{self, quote};
use crate::robot::Goal;
use crate::robot::{Constraints, Group, Pose, Posture};

/// Each may be left out. A state is numbers, `name=value` pairs or the name of a `group_state`.
#[derive(Clone, Debug, Default)]
pub struct Words {
    pub group: Option<String>,
    pub from: Option<String>,
    pub to: Option<Target>,
}

#[derive(Clone, Debug)]
pub enum Target {
    State(String),
    /// `x,y,z` and perhaps `qx,qy,qz,qw`, for a link or else for the group's tip.
    Pose(String, Option<String>),
}

/// A state as it was written.
enum Written<'a> {
    Numbers(Vec<f64>),
    Pairs(Vec<(&'a str, f64)>),
    Named(&'a str),
}

/// Blames an option.
pub fn error(option: &str, cause: impl Display) -> Error {
    Error::new(Path::new(option), cause)
}

impl Words {
    /// The joints of the group that is named, or else of the only one that suits the states.
    pub(super) fn joints(&self, robot: &Description) -> Result<Vec<usize>> {
        let of = |group| robot.joints(group).map_err(|cause| error("--group", cause));
        let groups: Vec<_> = robot.groups().filter(|it| !it.1.is_empty()).collect();
        if self.group.is_some() || groups.is_empty() {
            return of(self.group.as_deref());
        }
        let mut suited = groups.clone();
        let to = match &self.to {
            Some(Target::State(text)) => Some(text),
            _ => None,
        };
        for (option, text) in [("--from", self.from.as_ref()), ("--to", to)] {
            let Some(text) = text else { continue };
            let state = Written::parse(text, robot).map_err(|cause| error(option, cause))?;
            let mut left = suited.clone();
            left.retain(|&(name, joints)| state.suits(name, joints, robot, option == "--to"));
            // A state that suits none is refused later, with the reason.
            if !left.is_empty() {
                suited = left;
            }
        }
        if let Some(Target::Pose(_, Some(link))) = &self.to
            && let Some(link) = robot.robot().link(link)
        {
            suited.retain(|it| robot.group(Some(it.0)).is_ok_and(|group| group.moves(link)));
        }
        let choice = if suited.is_empty() { groups } else { suited };
        if choice.iter().all(|it| it.1 == choice[0].1) {
            return of(Some(choice[0].0));
        }
        let names: Vec<_> = choice.iter().map(|it| quote(it.0)).collect();
        Err(error(
            "--group",
            format_args!("name one of the SRDF's groups: {}", names.join(", ")),
        ))
    }

    /// Puts the robot at the start, and makes the group of some joints there.
    pub(super) fn place(
        &self,
        robot: &Description,
        joints: &[usize],
        posture: &mut Posture,
    ) -> Result<Group> {
        let blame = |cause: String| error("--from", cause);
        let group = |posture: &Posture| {
            Group::new(robot.robot(), joints, posture).map_err(|it| blame(it.to_string()))
        };
        if let Some(text) = &self.from {
            let state = Written::parse(text, robot).map_err(blame)?;
            state
                .apply(robot, &group(posture)?, posture)
                .map_err(blame)?;
        }
        group(posture)
    }

    /// The goal, if there is one. The joints that it does not name stay as at the start.
    pub(super) fn goal(
        &self,
        robot: &Description,
        group: &Group,
        start: &Posture,
    ) -> Result<Option<Goal>> {
        let goal = match &self.to {
            None => return Ok(None),
            Some(Target::State(text)) => {
                state(text, robot, group, start).map_err(|it| error("--to", it))
            }
            Some(Target::Pose(text, link)) => {
                let link = tip(link.as_deref(), robot, group).map_err(|it| error("--link", it))?;
                pose(text, link).map_err(|cause| error("--to-pose", cause))
            }
        };
        goal.map(Some)
    }
}

type Said<T> = std::result::Result<T, String>;

fn state(text: &str, robot: &Description, group: &Group, start: &Posture) -> Said<Goal> {
    let mut posture = start.clone();
    Written::parse(text, robot)?.apply(robot, group, &mut posture)?;
    for (index, joint) in robot.robot().joints().iter().enumerate() {
        let mut values = posture.positions[index].iter().zip(&start.positions[index]);
        let moves = values.any(|(to, from)| (to - from).abs() > ROUNDING);
        if moves && joint.is_active() && !group.joints().contains(&index) {
            let name = quote(&joint.name);
            return Err(format!(
                "the goal moves the joint {name}, which is not in the group"
            ));
        }
    }
    settled(group, group.state(&posture), "goal").map(Goal::State)
}

fn pose(text: &str, link: usize) -> Said<Goal> {
    Ok(Goal::Region(match numbers(text)?[..] {
        [x, y, z] => Constraints::position(link, Vector3::new(x, y, z)),
        [x, y, z, qx, qy, qz, qw] => {
            let turn = Quaternion::new(qw, qx, qy, qz);
            if (turn.norm() - 1.0).abs() > 0.02 {
                let norm = turn.norm();
                return Err(format!(
                    "the last four numbers must be a unit quaternion, but their length is {norm:.3}"
                ));
            }
            let turn = UnitQuaternion::new_normalize(turn);
            Constraints::pose(link, &Pose::from_parts([x, y, z].into(), turn.into()))
        }
        _ => return Err("write it as X,Y,Z,QX,QY,QZ,QW or as X,Y,Z, with decimal points".into()),
    }))
}

/// The link that is named, or else the one at which the group ends.
fn tip(name: Option<&str>, robot: &Description, group: &Group) -> Said<usize> {
    let model = robot.robot();
    if let Some(name) = name {
        return (model.link(name)).ok_or_else(|| format!("the robot has no link {}", quote(name)));
    }
    let mut groups = robot.groups().filter(|it| it.1 == group.joints());
    if let Some(link) = groups.find_map(|it| robot.tip(it.0)) {
        return Ok(link);
    }
    let is_leaf = |link: &usize| model.joints().iter().all(|joint| joint.parent != *link);
    let leaves: Vec<_> = (0..model.links().len())
        .filter(|&it| group.moves(it))
        .filter(is_leaf)
        .collect();
    if let [link] = leaves[..] {
        return Ok(link);
    }
    let names: Vec<_> = leaves
        .iter()
        .map(|&it| quote(&model.links()[it].name))
        .collect();
    Err(format!(
        "name the link that takes the pose; the group ends in {}",
        names.join(", ")
    ))
}

fn pieces(text: &str) -> impl Iterator<Item = &str> {
    let text = text.trim();
    let text = text
        .strip_prefix('[')
        .and_then(|it| it.strip_suffix(']'))
        .unwrap_or(text);
    let has_commas = text.contains(',');
    let pieces =
        text.split(move |letter: char| letter == ',' || (!has_commas && letter.is_whitespace()));
    pieces
        .map(str::trim)
        .filter(move |piece| has_commas || !piece.is_empty())
}

fn numbers(text: &str) -> Said<Vec<f64>> {
    pieces(text).map(text::number).collect()
}

impl<'a> Written<'a> {
    fn parse(text: &'a str, robot: &Description) -> Said<Self> {
        if robot.states().iter().any(|state| state.name == text) {
            return Ok(Self::Named(text));
        }
        if text.contains('=') {
            let pair = |piece: &'a str| {
                let unpaired = || {
                    format!(
                        "{} is no name=value pair; is there a decimal comma?",
                        quote(piece)
                    )
                };
                let (name, value) = piece.rsplit_once('=').ok_or_else(unpaired)?;
                Ok((name.trim(), text::number(value.trim())?))
            };
            return pieces(text).map(pair).collect::<Said<_>>().map(Self::Pairs);
        }
        if text.starts_with(char::is_alphabetic) && !text.contains(',') {
            let mut names: Vec<_> = robot.states().iter().map(|it| quote(&it.name)).collect();
            names.sort();
            names.dedup();
            return Err(match names.join(", ") {
                names if names.is_empty() => format!(
                    "{} is no number, and no SRDF names any group_state",
                    quote(text)
                ),
                names => format!(
                    "the SRDF has no group_state {}; it has {names}",
                    quote(text)
                ),
            });
        }
        numbers(text).map(Self::Numbers)
    }

    /// Whether it could be meant for a group. A start may also place the joints of others.
    fn suits(&self, group: &str, joints: &[usize], robot: &Description, is_goal: bool) -> bool {
        let members = || joints.iter().map(|&joint| &robot.robot().joints()[joint]);
        match self {
            Self::Numbers(values) => {
                members().map(|it| it.motion.width()).sum::<usize>() == values.len()
            }
            Self::Pairs(pairs) => {
                let has = |name: &str| {
                    members().any(|it| {
                        it.name == name
                            || name.rsplit_once('/').is_some_and(|part| part.0 == it.name)
                    })
                };
                !is_goal || pairs.iter().all(|pair| has(pair.0))
            }
            Self::Named(name) => robot
                .states()
                .iter()
                .any(|it| it.name == *name && it.group == group),
        }
    }

    fn apply(&self, robot: &Description, group: &Group, posture: &mut Posture) -> Said<()> {
        let mut set = |group: &Group, state: &[f64]| {
            let placed = group.posture(state);
            for &joint in group.joints() {
                posture.positions[joint].clone_from(&placed.positions[joint]);
            }
        };
        match self {
            Self::Numbers(values) if values.len() == group.width() => set(group, values),
            Self::Numbers(values) => {
                let (found, names) = (values.len(), group.names());
                return Err(format!(
                    "there are {found} numbers, but the group takes {}: {}",
                    names.len(),
                    names.join(", ").escape_debug()
                ));
            }
            Self::Pairs(pairs) => {
                let whole = Group::whole(robot.robot());
                let (names, mut state) = (whole.names(), whole.state(posture));
                for (at, &(name, value)) in pairs.iter().enumerate() {
                    let Some(real) = names.iter().position(|it| it == name) else {
                        let (name, known) = (quote(name), group.names().join(", "));
                        return Err(format!(
                            "{name} is no joint that moves by itself; the group has {}",
                            known.escape_debug()
                        ));
                    };
                    if pairs[..at].iter().any(|pair| pair.0 == name) {
                        return Err(format!("the joint {} appears twice", quote(name)));
                    }
                    state[real] = value;
                }
                posture.positions = whole.posture(&state).positions;
            }
            Self::Named(name) => {
                let named: Vec<_> = robot
                    .states()
                    .iter()
                    .filter(|it| it.name == *name)
                    .collect();
                let is_own = |owner: &str| robot.groups().any(|it| it == (owner, group.joints()));
                let only = named.first().filter(|_| named.len() == 1);
                let state =
                    (named.iter().find(|it| is_own(&it.group)).or(only)).ok_or_else(|| {
                        format!(
                            "several groups have a state {}, but not this one",
                            quote(name)
                        )
                    })?;
                for (joint, values) in &state.positions {
                    posture.positions[*joint].clone_from(values);
                }
            }
        }
        Ok(())
    }
}
