//! Covers and trees.

use super::random::Random;
use super::*;
use crate::collision::geometry::bvh::Ball;
use crate::collision::geometry::cover::cover;
use crate::collision::geometry::distance::{encloses, within};
use crate::collision::geometry::solid::Solid;

fn holds(balls: &[Ball], ball: &Ball, point: &Vector3<f64>) -> bool {
    let children = &balls[ball.children.clone()];
    (ball.centre - point).norm() <= ball.outer + 1e-9
        && (children.is_empty() || children.iter().any(|child| holds(balls, child, point)))
}

#[test]
fn outer_spheres_hold_the_whole_solid_and_inner_ones_nothing_else() {
    let (mut random, dot) = (Random::new(0), Solid::new(&ball(0.0)).unwrap().unwrap());
    let mut verdicts = [0, 0];
    for kind in 0..18 {
        let solid = Solid::new(&random.shape(kind)).unwrap().unwrap();
        let (balls, root) = (cover(&solid, 48), &solid.nodes[0]);
        for _ in 0..3000 {
            let half = root.half().add_scalar(solid.rounding);
            let point = root.centre() + random.vector(1.02).component_mul(&half);
            let pose = Pose::from(-point);
            let inside = within(&solid, &pose, &dot, 1e-10) || encloses(&solid, &pose, &dot);
            verdicts[usize::from(inside)] += 1;
            if inside {
                assert!(holds(balls, &balls[0], &point), "{kind} {point}");
            } else {
                assert!(balls.iter().all(|it| (it.centre - point).norm() > it.inner));
            }
        }
    }
    assert!(verdicts.iter().all(|&it| it > 10_000), "{verdicts:?}");
}

#[test]
fn a_cloud_with_outliers_and_repeats_is_as_near_as_its_nearest_point() {
    let mut random = Random::new(1);
    let mut points: Vec<[f64; 3]> = (0..3000).map(|_| random.vector(1.0).into()).collect();
    points.extend([[1e6, 0.0, 0.0]].into_iter().chain([[0.01, 0.0, 0.5]; 100]));
    let cloud = Shape::Points {
        points: points.as_slice().into(),
        radius: 0.01,
    };
    let checker = Checker::new(&lift(ball(0.02)), &scene(cloud.into())).unwrap();
    for height in (-60..60).map(|step| f64::from(step) / 50.0) {
        let gap = |point: &[f64; 3]| (Vector3::from(*point) - Vector3::z() * height).norm() - 0.03;
        let gap = points.iter().map(gap).fold(f64::INFINITY, f64::min);
        assert_eq!(checker.is_free(&[height]), gap > 0.0);
        assert!((checker.clearance(&[height]) - gap.max(0.0)).abs() < 1e-9);
    }
}
