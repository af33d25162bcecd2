//! `.path` files: one state a line, from the start to the goal.

use std::io::Write;
use std::path::Path;

use super::text::{self, MIB};
use super::{Error, atomic};
use crate::robot::{Coordinate, wrap};

const MAX_BYTES: u64 = 16 * MIB;

/// What the values of a state are.
#[derive(Debug, Clone)]
pub struct Layout {
    /// How many there are.
    pub width: usize,
    /// The positions of the angles.
    pub angles: Vec<usize>,
    /// The position of the first of a unit quaternion's four.
    pub quaternion: Option<usize>,
}

impl Layout {
    /// One value for each coordinate.
    pub fn joints(coordinates: &[Coordinate]) -> Self {
        let width = coordinates.len();
        let all = |kind| (0..width).filter(move |&at| coordinates[at] == kind);
        Self {
            width,
            angles: all(Coordinate::Angle).collect(),
            quaternion: all(Coordinate::Quaternion).next(),
        }
    }

    /// `x y yaw`
    pub fn se2() -> Self {
        Self {
            width: 3,
            angles: vec![2],
            quaternion: None,
        }
    }

    /// `x y z qx qy qz qw`
    pub fn se3() -> Self {
        Self {
            width: 7,
            angles: Vec::new(),
            quaternion: Some(3),
        }
    }

    /// Brings each angle into [-pi, pi).
    pub fn wrapped(&self, mut state: Vec<f64>) -> Vec<f64> {
        for &angle in &self.angles {
            state[angle] = wrap(state[angle]);
        }
        state
    }

    fn state(&self, line: &str) -> Result<Vec<f64>, String> {
        let mut state = text::numbers(line)?;
        if state.len() != self.width {
            let (has, needs) = (state.len(), self.width);
            return Err(format!("a state has {needs} numbers here, not {has}"));
        }
        if let Some(first) = self.quaternion {
            let quaternion = &mut state[first..first + 4];
            let norm = quaternion.iter().map(|q| q * q).sum::<f64>().sqrt();
            if !norm.is_normal() {
                return Err("the last four numbers are not a rotation".into());
            }
            // A state that was written in full is read back to the bit.
            if (norm - 1.0).abs() > 1e-12 {
                for q in quaternion {
                    *q /= norm;
                }
            }
        }
        Ok(self.wrapped(state))
    }
}

/// Reads the states in `file`.
pub fn read(file: &Path, layout: &Layout) -> Result<Vec<Vec<f64>>, Error> {
    parse(file, &text::read(file, MAX_BYTES)?, layout)
}

/// As [`read`], for the text of `file`.
pub fn parse(file: &Path, text: &str, layout: &Layout) -> Result<Vec<Vec<f64>>, Error> {
    let mut states = Vec::new();
    for (number, line) in text::uncommented(text) {
        let state = layout.state(line);
        states.push(state.map_err(|cause| Error::at(file, number, cause))?);
    }
    if states.is_empty() {
        return Err(Error::new(file, "holds no states"));
    }
    Ok(states)
}

/// Saves `states` with all their digits.
pub fn write(file: &Path, states: &[Vec<f64>]) -> Result<(), Error> {
    atomic::write(file, |out| {
        states.iter().try_for_each(|state| {
            let words: Vec<_> = state.iter().map(f64::to_string).collect();
            writeln!(out, "{}", words.join(" "))
        })
    })
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    fn states(text: &str, layout: &Layout) -> Result<Vec<Vec<f64>>, String> {
        parse(Path::new("a.path"), text, layout).map_err(|error| error.to_string())
    }

    #[test]
    fn a_saved_path_is_read_back_to_the_bit() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("a.path");
        let (sin, cos) = 0.3_f64.sin_cos();
        let path = [vec![0.1 + 0.2, -1e-20, 1e9 / 7.0, 0.0, sin, 0.0, cos]];
        write(&file, &path).unwrap();
        assert_eq!(read(&file, &Layout::se3()).unwrap(), path);
    }

    #[test]
    fn rotations_are_brought_into_range() {
        let planar = states("\n1\t2e0  3.141592653589793 # end\n\n", &Layout::se2());
        assert_eq!(planar.unwrap(), [[1.0, 2.0, -PI]]);
        let spatial = states("0 0 0 0 0 3 4", &Layout::se3()).unwrap();
        assert_eq!(spatial[0][3..], [0.0, 0.0, 0.6, 0.8]);
        for angle in [PI.next_up(), (-PI).next_down(), 7.0, -1e6] {
            assert!((-PI..PI).contains(&wrap(angle)));
            assert!((wrap(angle).sin() - angle.sin()).abs() < 1e-9);
        }
    }

    #[test]
    fn a_bad_line_is_named() {
        for (text, layout, expected) in [
            ("0 0 0\n1,5 0 0", Layout::se2(), "line 2: `1,5` has a comma"),
            ("0 0", Layout::se2(), "line 1: a state has 3 numbers"),
            ("1 1 1 0 0 0 0", Layout::se3(), "not a rotation"),
            ("\n", Layout::se2(), "a.path: holds no states"),
        ] {
            let message = states(text, &layout).unwrap_err();
            assert!(message.contains(expected), "{message}");
        }
    }
}
