//! Inverse kinematics: damped least squares, with the damping in proportion to the squared error
//! (Sugihara, 2011).

use nalgebra::{DMatrix, DVector};

use super::constraint::{OnLink, Row};
use super::{Constraints, Coordinate, Group};

const MAX_STEPS: usize = 60;
/// The damping for each unit of squared error, and the least there is.
const DAMPING: f64 = 0.1;
const LEAST_DAMPING: f64 = 1e-12;
/// An attempt ends after so many steps in a row that have not cut the error by this factor.
const PATIENCE: usize = 5;
const PROGRESS: f64 = 0.95;

/// The constraints, made linear at a state.
#[derive(Default)]
struct System {
    /// A gradient over the degrees of freedom for each error, end to end.
    gradients: Vec<f64>,
    errors: Vec<f64>,
    is_settled: bool,
}

impl Constraints {
    /// Moves a state, within the limits, to one nearby that meets the constraints, and says
    /// whether it got there. Another state may succeed where this one fails.
    ///
    /// It aims within a `share` of each link's tolerances: at their middle with 0, and no further
    /// in than it must with nearly 1. It never aims more than 0.1 m or rad deep.
    pub fn project(&self, group: &Group, state: &mut [f64], share: f64) -> bool {
        self.clamp(group, state);
        let (mut least, mut waited) = (f64::INFINITY, 0);
        for _ in 0..MAX_STEPS {
            let mut system = self.linearize(group, state, share.clamp(0.0, 1.0));
            let error = system.errors.iter().map(|it| it * it).sum::<f64>();
            waited += 1;
            if error < PROGRESS * least {
                (least, waited) = (error, 0);
            }
            if system.is_settled || waited == PATIENCE {
                break;
            }
            self.step(group, state, &mut system, DAMPING * error + LEAST_DAMPING);
        }
        self.are_met(group, state)
    }

    fn clamp(&self, group: &Group, state: &mut [f64]) {
        for joint in &self.joints {
            joint.clamp(group, state);
        }
    }

    fn linearize(&self, group: &Group, state: &[f64], share: f64) -> System {
        let mut system = System {
            is_settled: true,
            ..System::default()
        };
        let positions = self.positions.iter().map(|it| it as &dyn OnLink);
        for it in positions.chain(self.orientations.iter().map(|it| it as &dyn OnLink)) {
            let (pose, jacobian) = group.jacobian(state, it.link());
            for row in it.rows(&pose, share).into_iter().flatten() {
                let Row { gradient, .. } = row;
                let rates = jacobian.column_iter().map(|column| column.dot(&gradient));
                system.gradients.extend(rates);
                system.errors.push(row.error);
                system.is_settled &= row.is_settled;
            }
        }
        system
    }

    /// Takes one step. A joint that a limit holds back is left out, so that the others make up
    /// for it.
    fn step(&self, group: &Group, state: &mut [f64], system: &mut System, damping: f64) {
        let (dimension, before) = (group.dimension(), state.to_vec());
        while let Some(change) = system.solve(dimension, damping) {
            state.copy_from_slice(&before);
            group.displace(state, change.as_slice());
            self.clamp(group, state);
            let coordinates = group.joint_space().coordinates().iter().enumerate();
            let held = coordinates
                .filter(|&(real, kind)| {
                    *kind != Coordinate::Quaternion && (state[real] - before[real]).abs() < 1e-12
                })
                .map(|(real, _)| group.joint_space().freedom(real))
                .find(|&column| change[column].abs() > 1e-9);
            let Some(column) = held else { return };
            for gradient in system.gradients.chunks_mut(dimension) {
                gradient[column] = 0.0;
            }
        }
    }
}

impl System {
    fn solve(&self, dimension: usize, damping: f64) -> Option<DVector<f64>> {
        let count = self.errors.len();
        let gradients = DMatrix::from_column_slice(dimension, count, &self.gradients);
        let mut gram = gradients.tr_mul(&gradients);
        for row in 0..count {
            gram[(row, row)] += damping;
        }
        let weights = (gram.cholesky()?).solve(&DVector::from_column_slice(&self.errors));
        Some(gradients * weights)
    }
}
