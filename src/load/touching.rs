//! Which links may touch when no SRDF says so.

use std::collections::BTreeMap;

use rand::SeedableRng;
use rand::rngs::SmallRng;

use crate::Result;
use crate::collision::{Checker, Scene};
use crate::format::arm::Description;
use crate::format::text::{quote, quote_all};
use crate::robot::{Group, Motion, Robot};

/// Links are always touching if they are apart in at most 5% of the postures tried, as in MoveIt's
/// Setup Assistant.
const POSTURES: usize = 200;
const MOST_APART: usize = POSTURES / 20;

type Pair = (usize, usize);

/// Allows the pairs that are adjacent or always touching, and says which, if there are any. Links
/// that are welded together need no entry, since the checker tests only what moves.
pub fn allow(description: &mut Description) -> Result<Option<String>> {
    let robot = description.robot().clone();
    let adjacent = adjacent(&robot);
    description.allow_pairs(&adjacent);
    let touching = always_touching(description)?;
    description.allow_pairs(&touching);

    let name = |link: usize| &robot.links()[link].name;
    let pair = |&(one, other): &Pair| format!("{} and {}", quote(name(one)), quote(name(other)));
    let together = |links: Vec<usize>| format!("[{}]", quote_all(links.into_iter().map(name)));
    let kinds: [(_, Vec<_>); 3] = [
        ("Adjacent", adjacent.iter().map(pair).collect()),
        ("Welded", welded(&robot).map(together).collect()),
        ("Always touching", touching.iter().map(pair).collect()),
    ];
    let lists: Vec<_> = (kinds.iter().filter(|(_, list)| !list.is_empty()))
        .map(|(kind, list)| format!("{kind}: {}", list.join(", ")))
        .collect();
    let message = format!("with no SRDF, these links may touch. {}", lists.join(". "));
    Ok((!lists.is_empty()).then_some(message))
}

/// The links with shapes that one joint moves against each other, with no shape between them.
/// Several joints count as one if they only turn and follow each other, as in a wrist or a hip.
fn adjacent(robot: &Robot) -> Vec<Pair> {
    let is_bare = |link: usize| robot.links()[link].shapes.is_empty();
    let is_adjacent = |&(first, second): &Pair| {
        let (mut one, mut other, mut motions) = (first, second, Vec::new());
        while one != other {
            let joint = &robot.joints()[one.max(other) - 1];
            (one, other) = (one.min(other), joint.parent);
            if other != first && !is_bare(other) {
                return false;
            }
            motions.extend(Some(joint.motion).filter(|&motion| motion != Motion::Fixed));
        }
        let turns = |it: &Motion| matches!(it, Motion::Revolute { .. } | Motion::Continuous);
        match motions[..] {
            [] => false,
            [only] => only.width() == 1,
            _ => one == first && motions.iter().all(turns),
        }
    };
    let shaped: Vec<_> = (0..robot.links().len())
        .filter(|&link| !is_bare(link))
        .collect();
    let pairs = (shaped.iter().enumerate())
        .flat_map(|(at, &second)| shaped[..at].iter().map(move |&first| (first, second)));
    pairs.filter(is_adjacent).collect()
}

/// The sets of links with shapes that only fixed joints join.
fn welded(robot: &Robot) -> impl Iterator<Item = Vec<usize>> {
    let (mut leaders, mut sets) = (vec![0], BTreeMap::<_, Vec<_>>::new());
    for (link, joint) in (1..).zip(robot.joints()) {
        let is_fixed = joint.motion == Motion::Fixed;
        leaders.push(if is_fixed {
            leaders[joint.parent]
        } else {
            link
        });
    }
    for (at, link) in robot.links().iter().enumerate() {
        sets.entry(leaders[at])
            .or_default()
            .extend((!link.shapes.is_empty()).then_some(at));
    }
    sets.into_values().filter(|set| set.len() > 1)
}

fn always_touching(description: &Description) -> Result<Vec<Pair>> {
    let (robot, mut scene) = (description.robot(), Scene::default());
    description.allow(&mut scene.allowed);
    let group = Group::whole(robot);
    let checker = Checker::new(&group, &scene)?;
    let (mut random, mut touches) = (SmallRng::seed_from_u64(1), BTreeMap::new());
    for tried in 1..=POSTURES {
        for contact in checker.contacts(&group.joint_space().sample(&mut random)) {
            if let Some((one, other)) = robot.link(&contact.one).zip(robot.link(&contact.other)) {
                *touches.entry((one.min(other), one.max(other))).or_insert(0) += 1;
            }
        }
        touches.retain(|_, count| *count + MOST_APART >= tried);
        if touches.is_empty() && tried > MOST_APART {
            break;
        }
    }
    Ok(touches.into_keys().collect())
}
