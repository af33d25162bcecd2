//! The page of `--picture OUT.html`, in a browser with no network.

use std::io::Write;
use std::os::unix::fs::MetadataExt;
use std::process::Command;
use std::{env, io};

use serde_json::Value;

use crate::desk::{Desk, Ran};
use crate::queries::{FILES, crane};
use crate::room::{SPATIAL, room};

/// Works the controls as a user would, and reports what the page then shows.
const PROBE: &str = r#"<script>
const pixels = () => {
  show();
  const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
  copy.drawImage(canvas, 0, 0);
  return copy.getImageData(0, 0, canvas.width, canvas.height).data;
};
const count = test => { const all = pixels(); return all.filter((_, at) => at % 4 === 0 && test(...all.slice(at, at + 4))).length; };
const changes = act => { const before = pixels(); act(); return pixels().some((value, at) => value !== before[at]); };
const fire = (target, event) => target.dispatchEvent(event);
const scrub = value => { element("scrub").value = value; fire(element("scrub"), new Event("input")); };
const point = (kind, clientX) => fire(canvas, new PointerEvent(kind, { clientX, buttons: 1 }));
scrub(0);
const report = {
  solid: count((r, g, b, a) => a === 255),
  red: count((r, g, b, a) => a === 255 && r > 3 * g && r > 3 * b),
  scrubs: changes(() => scrub(1)),
  state: [...element("joints").rows].map(row => row.cells[1].textContent).join(" "),
  orbits: changes(() => { point("pointerdown", 100); point("pointermove", 160); point("pointerup", 160); }),
  zooms: changes(() => fire(canvas, new WheelEvent("wheel", { deltaY: 200 }))),
  button: (element("play").click(), show(), element("play").textContent),
  header: document.querySelector("header").innerText,
  requests: performance.getEntriesByType("resource").length,
};
play(false);
document.title = "report:" + JSON.stringify(report);
</script>"#;

/// What [`PROBE`] finds in `a.html`. If there is no browser, says that a test is skipped.
fn probe(desk: &Desk) -> Option<Value> {
    let folders = env::var_os("PATH").unwrap_or_default();
    let names = ["chromium", "chromium-browser", "google-chrome"];
    let mut programs = env::split_paths(&folders).flat_map(|it| names.map(|name| it.join(name)));
    let Some(browser) = programs.find(|it| it.is_file()) else {
        // The test harness would hide what `eprintln!` prints.
        drop(writeln!(
            io::stderr(),
            "skipping a test: Chromium is not installed"
        ));
        return None;
    };
    desk.write("probe.html", desk.read("a.html") + PROBE);
    let is_root = desk.path("probe.html").metadata().unwrap().uid() == 0;
    let flags = "--headless --disable-gpu --enable-unsafe-swiftshader --disable-quic --no-first-run --disable-sync \
        --disable-background-networking --disable-component-update --window-size=480,400 --dump-dom";
    let output = Command::new(browser)
        .args(flags.split_whitespace())
        .arg("--host-resolver-rules=MAP * ~NOTFOUND")
        .args(is_root.then_some("--no-sandbox"))
        .arg(format!(
            "--user-data-dir={}",
            desk.path("profile").display()
        ))
        .arg(desk.path("probe.html"))
        .output();
    let ran = Ran::from(output.unwrap()).exits(0).prints("<title>report:");
    let report = ran
        .out
        .split_once("<title>report:")?
        .1
        .split_once("</title>")?
        .0;
    Some(serde_json::from_str(&report.replace("&lt;", "<").replace("&gt;", ">")).unwrap())
}

#[test]
fn the_page_plays_an_arm_and_a_rigid_body() {
    let arm = (
        crane(),
        format!("{FILES} --from -1,0,0 --to 1,0.5,0"),
        "1.000 0.500 0.000",
    );
    for (desk, problem, goal) in [arm, (room(SPATIAL), "room.cfg".into(), "8.000 2.000 0.500")] {
        desk.gls(&format!(
            "plan {problem} --first --time 60 --seed 1 --picture a.html"
        ))
        .exits(0);
        assert!(!desk.read("a.html").contains("://"));
        let Some(report) = probe(&desk) else { continue };
        let works = ["scrubs", "orbits", "zooms"]
            .iter()
            .all(|key| report[key] == true);
        assert!(
            works && report["button"] == "Pause" && report["requests"] == 0,
            "{report}"
        );
        assert!(report["solid"].as_u64() > Some(30), "{report}");
        assert!(
            report["state"].as_str().unwrap().starts_with(goal),
            "{report}"
        );
    }
}

#[test]
fn a_refused_start_shows_what_collides_and_a_name_stays_text() {
    let desk = crane();
    desk.write(
        "scene.yaml",
        desk.read("scene.yaml").replace("mast", "'</script><b>'"),
    );
    desk.gls(&format!(
        "plan {FILES} --from 0,0,0 --to 1,0,0 --picture a.html"
    ))
    .exits(2)
    .complains("wrote a.html");
    assert_eq!(desk.read("a.html").matches("\"collides\":true").count(), 3);
    let Some(report) = probe(&desk) else { return };
    assert!(
        report["header"]
            .as_str()
            .unwrap()
            .contains("hook touches </script><b>"),
        "{report}"
    );
    assert!(report["red"].as_u64() > Some(30), "{report}");
}
