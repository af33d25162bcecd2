use std::io::{self, Write};

use super::*;

const MAIN: &str = r#"<robot name="crane" xmlns:xacro="http://www.ros.org/wiki/xacro">
<xacro:include filename="$(find parts)/ball.xacro"/>
<xacro:ball radius="${$(arg diameter) / 2}"/>"#;

const PART: &str = r#"<robot xmlns:xacro="http://www.ros.org/wiki/xacro"><xacro:macro name="ball" params="radius">
<link name="ball"><collision><geometry><sphere radius="${radius}"/></geometry></collision></link>
</xacro:macro></robot>"#;

#[test]
fn a_robot_is_what_xacro_expands_it_to() {
    let files = Files::with(Options {
        xacro_arguments: vec![("diameter".into(), "0.2".into())],
        ..Options::default()
    });
    let rest = CRANE
        .lines()
        .skip(1)
        .filter(|line| !line.contains("sphere"));
    let text = MAIN.to_owned() + &rest.collect::<String>();
    let unfound = files.robot(&text, None).map(drop).unwrap_err().to_string();
    if unfound.contains("pip install xacro") {
        // The test harness would hide what `eprintln!` prints.
        return writeln!(io::stderr(), "skipping a test: xacro is not installed").unwrap();
    }
    assert!(
        unfound.contains("the package `parts` is not found"),
        "{unfound}"
    );
    files.write("parts/ball.xacro", PART);
    assert_eq!(
        files.robot(&text, Some(CRANE_SRDF)),
        Ok(Files::new().crane("", ""))
    );
    files.warned(&[]);
    assert_refused(
        files.robot(&text.replace("diameter", "size"), None),
        "--xacro-arg",
    );
    assert_refused(
        files.robot(&text.replace("xacro:ball", "xacro:bell"), None),
        "xacro:bell",
    );
    assert_refused(
        files.robot(&text.replace("/ 2", "/ -2"), None),
        "of xacro's output: a size is negative",
    );
}
