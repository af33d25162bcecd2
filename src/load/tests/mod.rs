//! Small files of each kind, with what they must be read as.

mod robots;
mod scenes;
mod shapes;
mod xacro;

use std::fs;
use std::path::PathBuf;

use tempfile::TempDir;

use super::*;
use crate::Result;
use crate::collision::Checker;

/// A post, a boom that swings over the floor at a height of 1, and a ball that slides along the
/// boom. At zero the ball, of radius 0.1, is at (1, 0, 1).
const CRANE: &str = r#"<robot name="crane">
<link name="post"><collision><origin xyz="0 0 0.5"/><geometry><cylinder radius="0.1" length="1"/></geometry></collision></link>
<link name="boom"><collision><origin xyz="0.25 0 0"/><geometry><box size="0.5 0.1 0.1"/></geometry></collision></link>
<link name="ball"><collision><geometry><sphere radius="0.1"/></geometry></collision></link>
<joint name="swing" type="revolute"><parent link="post"/><child link="boom"/><origin xyz="0 0 1"/>
  <axis xyz="0 0 1"/><limit lower="-3" upper="3" velocity="2"/></joint>
<joint name="slide" type="prismatic"><parent link="boom"/><child link="ball"/><origin xyz="1 0 0"/>
  <limit lower="-1" upper="2" velocity="0"/></joint>
</robot>"#;

const CRANE_SRDF: &str = r#"<robot name="crane">
<group name="all"><chain base_link="post" tip_link="ball"/></group>
<disable_collisions link1="post" link2="boom"/>
<disable_collisions link1="boom" link2="ball" reason="Never"/>
</robot>"#;

/// A folder to write files in, and a loader for them.
struct Files {
    folder: TempDir,
    loader: Loader,
}

impl Files {
    fn new() -> Self {
        Self::with(Options {
            point_radius: Some(0.05),
            ..Options::default()
        })
    }

    fn with(options: Options) -> Self {
        Self {
            folder: tempfile::tempdir().unwrap(),
            loader: Loader::new(options),
        }
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let file = self.folder.path().join(name);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(&file, content).unwrap();
        file
    }

    fn robot(&self, urdf: &str, srdf: Option<&str>) -> Result<Description> {
        let srdf = srdf.map(|text| self.write("a.srdf", text));
        self.loader
            .robot(&self.write("a.urdf", urdf), srdf.as_deref())
    }

    /// The crane, with more at the ends of its two files.
    fn crane(&self, urdf: &str, srdf: &str) -> Description {
        let srdf = with_more(CRANE_SRDF, srdf);
        self.robot(&with_more(CRANE, urdf), Some(&srdf)).unwrap()
    }

    /// A robot's joints in a scene.
    fn checker(&self, robot: &Description, name: &str, scene: impl AsRef<[u8]>) -> Result<Checker> {
        let (scene, posture) = self.loader.scene(&self.write(name, scene), robot)?;
        let group = crate::robot::Group::new(robot.robot(), &robot.joints(None)?, &posture)?;
        Checker::new(&group, &scene)
    }

    /// Each warning since the last call has its piece of text, and there are no more.
    #[track_caller]
    fn warned(&self, pieces: &[&str]) {
        let warnings = self.loader.warnings();
        let has_all = warnings
            .iter()
            .zip(pieces)
            .all(|(warning, piece)| warning.contains(piece));
        assert!(has_all && warnings.len() == pieces.len(), "{warnings:#?}");
    }
}

fn with_more(robot: &str, more: &str) -> String {
    robot.replace("</robot>", &format!("{more}</robot>"))
}

#[track_caller]
fn assert_refused<T>(result: Result<T>, cause: &str) {
    let error = result.map(drop).expect_err(cause).to_string();
    assert!(error.contains(cause), "{error} should say {cause}");
}

/// Sliding outwards, the crane first touches something at this position.
#[track_caller]
fn assert_touches_at(checker: &Checker, slide: f64) {
    let verdicts = [-1e-4, 1e-4].map(|shift| checker.is_free(&[0.0, slide + shift]));
    assert_eq!(verdicts, [true, false]);
}
