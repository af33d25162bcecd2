//! Answers in Rust the queries that `overhead.py` answers in Python: `queries URDF SRDF GROUP`.
//!
//! A line of input is a scene's file, a start and a goal, apart by tabs. A line of output is the
//! seconds that a new planner took for it, and the cost of the path.

use std::error::Error;
use std::path::Path;
use std::time::{Duration, Instant};

use gls::collision::{Checker, RobotSpace};
use gls::load::Loader;
use gls::motion::{ConstrainedSpace, Goals, MotionQuery};
use gls::planner::Planner;
use gls::robot::{Constraints, Group};

fn main() -> Result<(), Box<dyn Error>> {
    let [_, urdf, srdf, name] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: queries URDF SRDF GROUP".into());
    };
    let loader = Loader::default();
    let robot = loader.robot(Path::new(urdf), Some(Path::new(srdf)))?;
    let mut latest: Option<(String, Checker)> = None;
    for line in std::io::stdin().lines() {
        let line = line?;
        let [file, start, goal] = line.split('\t').collect::<Vec<_>>()[..] else {
            return Err("a line needs a scene, a start and a goal".into());
        };
        let checker = match latest.take() {
            Some((known, checker)) if known == file => checker,
            _ => {
                let (scene, posture) = loader.scene(Path::new(file), &robot)?;
                let group = Group::new(robot.robot(), &robot.joints(Some(name))?, &posture)?;
                Checker::new(&group, &scene)?
            }
        };
        let state = |text: &str| text.split(' ').map(str::parse).collect::<Result<_, _>>();
        let (start, goal): (Vec<f64>, Vec<f64>) = (state(start)?, state(goal)?);
        let space = ConstrainedSpace::new(RobotSpace::new(checker.clone()), Constraints::default());
        let mut planner = Planner::new(space?.with_seed(1));

        let began = Instant::now();
        let mut query = MotionQuery::new(start, Goals::listed(vec![goal]));
        query = query.within(Duration::from_secs(5));
        query.solve(&mut planner)?;
        let seconds = began.elapsed().as_secs_f64();
        println!("{seconds} {}", planner.progress().best_cost());
        latest = Some((file.to_owned(), checker));
    }
    Ok(())
}
