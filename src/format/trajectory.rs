//! Trajectories as CSV, and as a ROS `JointTrajectory` in YAML.

use std::fmt::Write as _;
use std::io::Write as _;
use std::path::Path;

use super::{Error, atomic};
use crate::robot::Trajectory;

/// A column `time`, one named after each joint, and then `NAME.velocity` and `NAME.acceleration`
/// for each.
#[must_use]
pub fn csv(trajectory: &Trajectory) -> String {
    let mut text = "time".to_owned();
    for ending in ["", ".velocity", ".acceleration"] {
        for name in &trajectory.names {
            let _ = if name.contains([',', '"', '\n', '\r']) {
                write!(text, ",\"{}{ending}\"", name.replace('"', "\"\""))
            } else {
                write!(text, ",{name}{ending}")
            };
        }
    }
    for point in &trajectory.points {
        let values = [&point.positions, &point.velocities, &point.accelerations];
        let values = values.map(|values| list(values, ",")).join(",");
        let _ = write!(text, "\n{},{values}", point.time);
    }
    text + "\n"
}

/// A `trajectory_msgs/JointTrajectory` of ROS 2.
#[must_use]
pub fn yaml(trajectory: &Trajectory) -> String {
    let names: Vec<_> = trajectory.names.iter().map(|name| quoted(name)).collect();
    let mut text = format!("joint_names: [{}]\npoints:\n", names.join(", "));
    for point in &trajectory.points {
        let values = [&point.positions, &point.velocities, &point.accelerations];
        let [positions, velocities, accelerations] = values.map(|values| list(values, ", "));
        let (seconds, rest) = (point.time.trunc(), (point.time.fract() * 1e9).round());
        let _ = writeln!(
            text,
            "  - positions: [{positions}]\n    velocities: [{velocities}]\n    \
             accelerations: [{accelerations}]\n    \
             time_from_start: {{sec: {seconds}, nanosec: {rest}}}"
        );
    }
    text
}

/// Writes [`csv`] or [`yaml`], as the name of the file ends.
///
/// # Errors
/// If it ends in none of `.csv`, `.yaml` and `.yml`, or cannot be written.
pub fn write(file: &Path, trajectory: &Trajectory) -> Result<(), Error> {
    let text = writer(file)?(trajectory);
    atomic::write(file, |out| out.write_all(text.as_bytes()))
}

pub(crate) fn writer(file: &Path) -> Result<fn(&Trajectory) -> String, Error> {
    let ending = file.extension().unwrap_or_default().to_ascii_lowercase();
    match ending.to_str() {
        Some("csv") => Ok(csv),
        Some("yaml" | "yml") => Ok(yaml),
        _ => Err(Error::new(
            file,
            "a trajectory's name must end in .csv or .yaml",
        )),
    }
}

/// Each with a decimal point and no exponent, since ROS takes no integer for a float, and YAML 1.1
/// reads `1e-7` as text.
fn list(values: &[f64], separator: &str) -> String {
    let word = |value: &f64| match value.to_string() {
        word if word.contains('.') => word,
        word => word + ".0",
    };
    values.iter().map(word).collect::<Vec<_>>().join(separator)
}

fn quoted(name: &str) -> String {
    let escape = |letter: char| match letter {
        '"' | '\\' => format!("\\{letter}"),
        _ if letter.is_control() => format!("\\u{:04x}", u32::from(letter)),
        _ => letter.into(),
    };
    format!("\"{}\"", name.chars().map(escape).collect::<String>())
}
