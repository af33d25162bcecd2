//! Checking states: how fast, how truly, and how soon after a change.

use anyhow::{Context, Result, ensure};
use gls::collision::{Checker, ContactKind, Scene};
use gls::ompl::fcl::Judge;
use gls::problem::Arm;
use gls::robot::{Pose, Shape};
use gls::stats::figure;
use nalgebra::Vector3;
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::suite::{Model, STEP};
use crate::timed;

/// Times free states, which cost the most: those of free motions of one radian from the goal.
pub fn speed(models: &[Model]) -> Result<()> {
    println!(
        "\n| Model | In batches, ns | Alone, ns | FCL, ns | Proof over samples |\n|---|---|---|---|---|"
    );
    let mut random = SmallRng::seed_from_u64(1);
    for model in models {
        let (mut sums, mut count) = ([0.0; 4], 0.0);
        for case in model.cases.iter().step_by(5) {
            let (checker, from) = (&case.world, &case.goal);
            let space = checker.group().joint_space();
            let judge = Judge::new(checker.group(), checker.scene())?;
            let towards = |to: Vec<f64>| {
                space.interpolate(
                    from,
                    &to,
                    (32.0 * STEP / space.distance(from, &to)).min(1.0),
                )
            };
            let ends = (0..1000).map(|_| towards(space.sample(&mut random)));
            let ends: Vec<_> = ends
                .filter(|to| checker.are_samples_free(from, to, 32))
                .take(10)
                .collect();
            let along =
                |to| (1..=32).map(move |at| space.interpolate(from, to, f64::from(at) / 32.0));
            let states: Vec<_> = ends.iter().flat_map(|to| along(to)).collect();
            sums[0] += timed(|| {
                ends.iter()
                    .filter(|to| checker.are_samples_free(from, to, 32))
                    .count()
            })
            .0;
            sums[1] += timed(|| states.iter().filter(|it| checker.is_free(it)).count()).0;
            sums[2] += timed(|| states.iter().filter(|it| judge.is_free(it)).count()).0;
            sums[3] += timed(|| {
                ends.iter()
                    .map(|to| checker.prove(from, to))
                    .collect::<Vec<_>>()
            })
            .0;
            count += states.len() as f64;
        }
        let [batched, alone, fcl, _] = sums.map(|sum| figure(1e9 * sum / count, 2));
        println!(
            "| {} | {batched} | {alone} | {fcl} | {} |",
            model.name(),
            figure(sums[3] / sums[0], 2)
        );
    }
    Ok(())
}

pub fn load(models: &[Model]) -> Result<()> {
    println!(
        "\n| Model | Files and covers, ms | 20 new objects, µs | 10,000 new points, µs |\n|---|---|---|---|"
    );
    let mut random = SmallRng::seed_from_u64(1);
    let mut vector = |size: f64| Vector3::from_fn(|_, _| size * random.random::<f64>());
    let boxes: Vec<_> = (0..20)
        .map(|at| (at.to_string(), vector(0.2), vector(1.0)))
        .collect();
    let cloud: Vec<[f64; 3]> = (0..10_000).map(|_| vector(1.0).into()).collect();
    for model in models {
        let case = model.cases.first().context("no problem")?;
        let (group, [urdf, srdf]) = (case.world.group(), &model.files);
        let (reading, arm) = timed(|| Arm::load(urdf, srdf));
        let (covering, checker) = timed(|| Checker::new(group, case.world.scene()));
        let (mut checker, mut bare) = (arm.and(Ok(checker?))?, Scene::default());
        bare.allowed = case.world.scene().allowed.clone();
        let (objects, updated) = timed(|| {
            let mut scene = bare.clone();
            for &(ref name, size, place) in &boxes {
                scene.add(name, vec![Shape::Box { size }.into()], place.into())?;
            }
            checker.update(group, &bare)?;
            checker.update(group, &scene)
        });
        updated?;
        let (points, updated) = timed(|| {
            let (mut scene, points) = (bare.clone(), cloud.as_slice().into());
            let cloud = Shape::Points {
                points,
                radius: 0.005,
            };
            scene.add("cloud", vec![cloud.into()], Pose::identity())?;
            checker.update(group, &scene)
        });
        updated?;
        let cells = [1e3 * (reading + covering), 1e6 * objects, 1e6 * points];
        println!(
            "| {} | {} |",
            model.name(),
            cells.map(|it| figure(it, 2)).join(" | ")
        );
    }
    Ok(())
}

/// Compares verdicts on the states of bisections towards a contact, which end 2^-12 of the way
/// between two random states from it.
pub fn agree(models: &[Model], count: usize) -> Result<()> {
    println!(
        "\n| Model | States | In bisections | Colliding | Only enclosed | Other differences |\n{}|",
        "|---".repeat(6)
    );
    let (mut random, mut failures) = (SmallRng::seed_from_u64(1), 0);
    for model in models {
        let [mut states, mut near, mut hits, mut enclosed, mut different] = [0; 5];
        for (done, case) in (1..).zip(&model.cases) {
            let (checker, space) = (&case.world, case.world.group().joint_space());
            let judge = Judge::new(checker.group(), checker.scene())?;
            while states < (count * done).div_ceil(models.len() * model.cases.len()) {
                let mut verdict = |state: &[f64]| {
                    let is_free = checker.is_free(state);
                    if is_free != judge.is_free(state) {
                        let contacts = checker.contacts(state);
                        if !is_free && contacts.iter().all(|it| it.kind == ContactKind::Enclosed) {
                            enclosed += 1;
                        } else {
                            println!("{}: {state:?}: {contacts:?}", case.name);
                            different += 1;
                        }
                    }
                    states += 1;
                    hits += usize::from(!is_free);
                    is_free
                };
                let mut ends = [0.3, 1.0]
                    .map(|reach| space.interpolate(&case.goal, &space.sample(&mut random), reach));
                let sides = ends.each_ref().map(|end| verdict(end));
                for _ in (0..12).filter(|_| sides[0] != sides[1]) {
                    let middle = space.interpolate(&ends[0], &ends[1], 0.5);
                    let side = usize::from(verdict(&middle) == sides[1]);
                    ends[side] = middle;
                    near += 1;
                }
            }
        }
        println!(
            "| {} | {states} | {near} | {hits} | {enclosed} | {different} |",
            model.name()
        );
        failures += different;
    }
    ensure!(failures == 0, "FCL differs on {failures} states");
    Ok(())
}
