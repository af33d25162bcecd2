//! Another planner, as a program that answers a line with a line.
//!
//! It is told the robot, the scenario, the start and the goal. Each obstacle follows as `box`,
//! `cylinder` or `sphere`, with its centre, its three axes and the half sides of its box. It answers
//! `invalid` if it finds the start or the goal in collision, `unsolved`, or three numbers: the
//! seconds to its first path, the seconds until it has simplified that, and the length then. Each
//! time is the least of three equal runs.

use std::env;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, bail};
use gls::problem::Case;
use gls::robot::Shape;

use crate::suite::scenario;

pub struct Peer {
    child: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

/// The times are infinite if it found no path.
#[derive(Clone, Copy)]
pub struct Answer {
    pub first: f64,
    pub short: f64,
    pub length: f64,
}

impl Peer {
    pub fn start() -> Result<Option<Self>> {
        let Some(program) = env::var_os("GLS_PEER") else {
            return Ok(None);
        };
        let child = Command::new(program)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn();
        let mut child = child.context("GLS_PEER")?;
        Ok(Some(Self {
            input: child.stdin.take().context("no pipe")?,
            output: BufReader::new(child.stdout.take().context("no pipe")?),
            child,
        }))
    }

    /// Nothing if the peer refuses the problem.
    pub fn solve(&mut self, robot: &str, case: &Case) -> Result<Option<Answer>> {
        let mut words = vec![robot.to_owned(), scenario(case).to_owned()];
        words.extend(case.start.iter().chain(&case.goal).map(f64::to_string));
        for object in case.world.scene().objects() {
            for placed in &object.shapes {
                let (kind, half) = match placed.shape {
                    Shape::Box { size } => ("box", (size / 2.0).into()),
                    Shape::Cylinder { radius, length } => {
                        ("cylinder", [radius, radius, length / 2.0])
                    }
                    Shape::Sphere { radius } => ("sphere", [radius; 3]),
                    _ => bail!(
                        "{}: the peer cannot be told of `{}`",
                        case.name,
                        object.name
                    ),
                };
                let pose = object.pose * placed.pose;
                let reals = pose.translation.vector.iter().chain(pose.rotation.matrix());
                words.push(kind.to_owned());
                words.extend(reals.chain(&half).map(f64::to_string));
            }
        }
        self.input.write_all((words.join(" ") + "\n").as_bytes())?;
        let mut line = String::new();
        self.output.read_line(&mut line)?;
        let [first, short, length] = match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["invalid"] => return Ok(None),
            ["unsolved"] => [f64::INFINITY; 3],
            [first, short, length] => [first.parse()?, short.parse()?, length.parse()?],
            _ => bail!("the peer answered {line:?}"),
        };
        Ok(Some(Answer {
            first,
            short,
            length,
        }))
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        // It may have ended by itself.
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
