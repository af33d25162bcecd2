//! Timing a path within limits on the joints' velocities and accelerations.
//!
//! The trajectory keeps to the path's straight legs, at the greatest speed that the limits allow,
//! and takes each corner on a parabola. So each joint's acceleration is constant piece by piece.

use nalgebra::DVector;

use super::{Coordinate, Group, wrap};
use crate::error::{Result, require};

type Vector = DVector<f64>;

/// The longest time between two points, in seconds.
const PERIOD: f64 = 0.01;
/// Times are whole microseconds, so that a file can hold them exactly.
const TICKS: f64 = 1e6;
/// The longest trajectory, in seconds.
const MAX_DURATION: f64 = 3600.0;
/// What is left of a blend that collides, and the length under which the robot stops instead.
const SHRINK: f64 = 0.5;
const LEAST_BLEND: f64 = 1e-5;
/// A leg shorter than this is a repeated waypoint.
const LEAST_LEG: f64 = 1e-12;

/// How fast a joint may move, in radians or metres, and seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RateLimit {
    /// The greatest speed.
    pub velocity: f64,
    /// The greatest change of velocity in a second.
    pub acceleration: f64,
}

impl RateLimit {
    /// What MoveIt takes for a joint that has no limits of its own.
    pub const DEFAULT: Self = Self {
        velocity: 1.0,
        acceleration: 1.0,
    };
}

/// A motion from rest to rest.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Trajectory {
    /// The name of each position of a point.
    pub names: Vec<String>,
    /// One wherever the acceleration changes, and at least one every 10 ms.
    pub points: Vec<TrajectoryPoint>,
}

/// The joints at one time.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TrajectoryPoint {
    /// Seconds from the start, in whole microseconds.
    pub time: f64,
    /// An angle without limits runs on past pi, and never jumps.
    pub positions: Vec<f64>,
    /// Their rates.
    pub velocities: Vec<f64>,
    /// They hold until the next point.
    pub accelerations: Vec<f64>,
}

/// A straight part of the path, with the limits on speed and acceleration along it.
struct Leg {
    from: Vector,
    direction: Vector,
    length: f64,
    limit: RateLimit,
}

/// A waypoint. Taken at speed v, its blend begins `lead * v²` before it and ends as far after it.
#[derive(Clone, Copy, Default)]
struct Corner {
    lead: f64,
    /// The greatest v² that is allowed.
    most: f64,
}

/// A stretch of constant acceleration.
struct Piece {
    position: Vector,
    velocity: Vector,
    acceleration: Vector,
    duration: f64,
    /// The corner that it blends.
    corner: Option<usize>,
}

impl Trajectory {
    /// Times a path, given a limit for each real of a state.
    ///
    /// Where the trajectory leaves the path, `is_free` is asked about the motion from each point
    /// to the next. A blend that it refuses is made smaller, down to a stop at the waypoint.
    ///
    /// # Errors
    /// If the path is empty or not the group's, a limit is not positive and finite, the group has
    /// a floating joint, the motion would take over an hour, or `is_free` fails.
    pub fn new(
        group: &Group,
        path: &[Vec<f64>],
        limits: &[RateLimit],
        mut is_free: impl FnMut(&Vec<f64>, &Vec<f64>) -> Result<bool>,
    ) -> Result<Self> {
        check(group, path, limits)?;
        let (legs, end) = legs(group, path, limits);
        let mut corners = corners(&legs, limits);
        loop {
            let squares = squared_speeds(&legs, &corners);
            let (points, blends) = sample(&pieces(&legs, &corners, &squares), &end)?;
            let mut refused = None;
            for (pair, &corner) in points.windows(2).zip(&blends) {
                if let Some(at) = corner
                    && refused != corner
                    && !is_free(&pair[0].state(group), &pair[1].state(group))?
                {
                    let most = squares[at] * SHRINK;
                    let is_worthwhile = corners[at].lead * most > LEAST_BLEND;
                    corners[at].most = if is_worthwhile { most } else { 0.0 };
                    refused = corner;
                }
            }
            if refused.is_none() {
                let names = group.names();
                return Ok(Self { names, points });
            }
        }
    }

    /// The seconds from the first point to the last.
    #[must_use]
    pub fn duration(&self) -> f64 {
        self.points.last().map_or(0.0, |point| point.time)
    }
}

impl TrajectoryPoint {
    /// The positions as a state of their group, with angles wrapped.
    #[must_use]
    pub fn state(&self, group: &Group) -> Vec<f64> {
        let values = group.joint_space().coordinates().iter();
        (values.zip(&self.positions))
            .map(|(kind, &value)| wrapped(kind, value))
            .collect()
    }
}

fn wrapped(kind: &Coordinate, value: f64) -> f64 {
    if *kind == Coordinate::Angle {
        wrap(value)
    } else {
        value
    }
}

fn check(group: &Group, path: &[Vec<f64>], limits: &[RateLimit]) -> Result<()> {
    require!(!path.is_empty(), "an empty path cannot be timed");
    path.iter().try_for_each(|state| group.check(state))?;
    require!(
        path.iter().flatten().all(|value| value.is_finite()),
        "the path has a value that is not a finite number"
    );
    let (found, wanted) = (limits.len(), group.width());
    require!(
        found == wanted,
        "there are {found} rate limits, but the group has {wanted} values"
    );
    let kinds = group.joint_space().coordinates();
    for ((name, kind), limit) in group.names().iter().zip(kinds).zip(limits) {
        require!(
            *kind != Coordinate::Quaternion,
            "a trajectory for a floating joint (`{name}`) is not supported"
        );
        require!(
            [limit.velocity, limit.acceleration]
                .iter()
                .all(|it| (1e-9..=1e9).contains(it)),
            "`{name}` needs limits on its velocity and acceleration between 1e-9 and 1e9"
        );
    }
    Ok(())
}

/// The legs, with angles unwrapped, and where the last one ends.
fn legs(group: &Group, path: &[Vec<f64>], limits: &[RateLimit]) -> (Vec<Leg>, Vector) {
    let (mut legs, mut from) = (Vec::new(), Vector::from_column_slice(&path[0]));
    let kinds = group.joint_space().coordinates();
    for pair in path.windows(2) {
        let to = Vector::from_fn(from.len(), |real, _| match kinds[real] {
            Coordinate::Angle => {
                // Half a turn must go the way that the joint space takes it.
                let change = pair[1][real] - pair[0][real];
                let is_short = change.abs() <= std::f64::consts::PI;
                from[real] + if is_short { change } else { wrap(change) }
            }
            _ => pair[1][real],
        });
        let change = &to - &from;
        let length = change.norm();
        if length > LEAST_LEG {
            let direction = change / length;
            let limit = RateLimit {
                velocity: along(&direction, limits, |it| it.velocity),
                acceleration: along(&direction, limits, |it| it.acceleration),
            };
            legs.push(Leg {
                from,
                direction,
                length,
                limit,
            });
        }
        from = to;
    }
    (legs, from)
}

/// The greatest multiple of a vector that keeps every joint within its limit.
fn along(vector: &Vector, limits: &[RateLimit], limit: impl Fn(&RateLimit) -> f64) -> f64 {
    let joints = limits.iter().zip(vector);
    (joints.map(|(it, part)| limit(it) / part.abs())).fold(f64::INFINITY, f64::min)
}

/// A corner for each waypoint, the ends included. No blend takes more than half of a leg.
fn corners(legs: &[Leg], limits: &[RateLimit]) -> Vec<Corner> {
    let inner = legs.windows(2).map(|pair| {
        let (before, after) = (&pair[0], &pair[1]);
        let bend = &after.direction - &before.direction;
        let lead = 0.5 / along(&bend, limits, |it| it.acceleration);
        let speed = before.limit.velocity.min(after.limit.velocity);
        let most = (speed * speed).min(before.length.min(after.length) / 2.0 / lead);
        Corner { lead, most }
    });
    let stop = [Corner::default()];
    stop.into_iter().chain(inner).chain(stop).collect()
}

/// The squared speed at each corner: a pass forwards and one backwards lower it until each leg
/// has room for its two blends, and for the change of speed between them.
fn squared_speeds(legs: &[Leg], corners: &[Corner]) -> Vec<f64> {
    let mut squares: Vec<_> = corners.iter().map(|corner| corner.most).collect();
    let forwards = (0..legs.len()).map(|leg| (leg, leg, leg + 1));
    let backwards = (0..legs.len()).rev().map(|leg| (leg, leg + 1, leg));
    for (leg, slow, fast) in forwards.chain(backwards) {
        let run = 0.5 / legs[leg].limit.acceleration;
        let room = legs[leg].length + squares[slow] * (run - corners[slow].lead);
        let reached = room / (run + corners[fast].lead);
        squares[fast] = squares[fast].min(reached.max(squares[slow]));
    }
    squares
}

fn pieces(legs: &[Leg], corners: &[Corner], squares: &[f64]) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for (at, leg) in legs.iter().enumerate() {
        let [head, tail] = [at, at + 1].map(|corner| corners[corner].lead * squares[corner]);
        let [entry, exit] = [at, at + 1].map(|corner| squares[corner].sqrt());
        let (straight, rate) = ((leg.length - head - tail).max(0.0), leg.limit.acceleration);
        let peak = (rate * straight + squares[at].midpoint(squares[at + 1])).sqrt();
        let peak = peak.min(leg.limit.velocity).max(entry).max(exit);
        let [rise, fall] = [entry, exit].map(|speed| (peak * peak - speed * speed) / (2.0 * rate));
        for (distance, speed, rate, duration) in [
            (head, entry, rate, (peak - entry) / rate),
            (head + rise, peak, 0.0, (straight - rise - fall) / peak),
            (head + straight - fall, peak, -rate, (peak - exit) / rate),
        ] {
            pieces.push(Piece {
                position: &leg.from + &leg.direction * distance,
                velocity: &leg.direction * speed,
                acceleration: &leg.direction * rate,
                duration,
                corner: None,
            });
        }
        if let Some(next) = legs.get(at + 1).filter(|_| tail > 0.0) {
            let duration = 2.0 * tail / exit;
            pieces.push(Piece {
                position: &next.from - &leg.direction * tail,
                velocity: &leg.direction * exit,
                acceleration: (&next.direction - &leg.direction) * (exit / duration),
                duration,
                corner: Some(at + 1),
            });
        }
    }
    pieces.retain(|piece| piece.duration > 0.0);
    pieces
}

/// The points, and for each the corner whose blend it is on.
fn sample(pieces: &[Piece], end: &Vector) -> Result<(Vec<TrajectoryPoint>, Vec<Option<usize>>)> {
    let total: f64 = pieces.iter().map(|piece| piece.duration).sum();
    require!(
        total <= MAX_DURATION,
        "the trajectory would take {total:.0} s; the limit is {MAX_DURATION} s"
    );
    let tick = |time: f64| (time * TICKS).ceil() / TICKS;
    // Adding zero turns a negative zero into a plain one.
    let list = |vector: Vector| vector.iter().map(|value| value + 0.0).collect();
    let (mut points, mut blends, mut begin) = (Vec::new(), Vec::new(), 0.0);
    for piece in pieces {
        let steps = (piece.duration / (PERIOD - 2.0 / TICKS)).ceil();
        let times = (0..).map(f64::from).take_while(|&step| step < steps);
        for time in times.map(|step| tick(begin + piece.duration * step / steps)) {
            if time >= tick(begin + piece.duration) {
                break;
            }
            let since = time - begin;
            let mean = &piece.velocity + &piece.acceleration * (since / 2.0);
            points.push(TrajectoryPoint {
                time,
                positions: list(&piece.position + mean * since),
                velocities: list(&piece.velocity + &piece.acceleration * since),
                accelerations: list(piece.acceleration.clone()),
            });
            blends.push(piece.corner);
        }
        begin += piece.duration;
    }
    points.push(TrajectoryPoint {
        time: tick(begin),
        positions: list(end.clone()),
        velocities: vec![0.0; end.len()],
        accelerations: vec![0.0; end.len()],
    });
    Ok((points, blends))
}
