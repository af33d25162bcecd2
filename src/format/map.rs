//! The `map.yaml` of ROS's map server, which places an occupancy image in the world.

use std::path::{Path, PathBuf};

use super::Error;
use super::arm::{Node, Source};
use super::text::quote;

/// The least and the greatest side of a cell, and the greatest coordinate of the origin, in metres.
const RESOLUTIONS: std::ops::RangeInclusive<f64> = 1e-6..=1e4;
const MAX_COORDINATE: f64 = 1e8;

/// Whether `file` is named as a map's YAML is.
pub fn is_map(file: &Path) -> bool {
    matches!(&*super::extension(file), "yaml" | "yml")
}

#[derive(Debug, PartialEq)]
pub struct MapFile {
    pub image: PathBuf,
    /// The side of a cell, in metres.
    pub resolution: f64,
    /// The x, y and yaw of the image's lower left corner.
    pub origin: [f64; 3],
    /// None in the raw mode, where a cell's shade is its occupancy in percent.
    thresholds: Option<Thresholds>,
}

#[derive(Debug, PartialEq)]
struct Thresholds {
    free: f64,
    negate: bool,
}

impl MapFile {
    pub fn parse(source: &Source) -> Result<Self, Error> {
        let map = Node::document(source)?;
        if map.is_list() || !map.has("image resolution")? {
            let cause = "is no ROS map, which has `image` and `resolution`";
            return Err(Error::new(&source.file, cause));
        }
        map.expect("image resolution origin negate occupied_thresh free_thresh mode")?;
        let (image, resolution, origin) = (
            map.need("image")?,
            map.need("resolution")?,
            map.need("origin")?,
        );
        if !RESOLUTIONS.contains(&resolution.number()?) {
            let (least, most) = RESOLUTIONS.into_inner();
            return (resolution.place).fail(format_args!(
                "the resolution must be between {least:e} and {most:e} metres"
            ));
        }
        let corner = origin.numbers(["x", "y", "yaw"])?;
        if corner.iter().any(|value| value.abs() > MAX_COORDINATE) {
            return (origin.place).fail(format_args!(
                "the origin is beyond the limit of {MAX_COORDINATE:e}"
            ));
        }
        let folder = source.file.parent().unwrap_or(Path::new(""));
        Ok(Self {
            image: folder.join(image.text()?.replace('\\', "/")),
            resolution: resolution.number()?,
            origin: corner,
            thresholds: thresholds(&map)?,
        })
    }

    /// Whether a pixel's red, green, blue and alpha make a free cell. One that is not opaque is unknown.
    pub fn is_free(&self, [red, green, blue, alpha]: [u8; 4]) -> bool {
        let shade = [red, green, blue].into_iter().map(f64::from).sum::<f64>() / 3.0;
        alpha == u8::MAX
            && match self.thresholds {
                Some(Thresholds { free, negate: true }) => shade / 255.0 < free,
                Some(Thresholds {
                    free,
                    negate: false,
                }) => (255.0 - shade) / 255.0 < free,
                None => shade < 0.5,
            }
    }
}

fn thresholds(map: &Node<'_>) -> Result<Option<Thresholds>, Error> {
    let (mode, negate) = (map.get("mode")?, map.get("negate")?);
    let negate =
        negate.is_given() && !negate.is_blank() && (negate.number() == Ok(1.0) || negate.flag()?);
    if mode.is("raw") && negate {
        return (mode.place)
            .fail("`negate` in the raw mode is not supported: ROS 1 and ROS 2 differ on it");
    } else if mode.is("raw") {
        return Ok(None);
    } else if mode.is_given() && !mode.is("trinary scale") {
        let name = quote(mode.text()?);
        return (mode.place).fail(format_args!(
            "the mode {name} is none of trinary, scale and raw"
        ));
    }
    let share = |key| {
        let node = map.need(key)?;
        match node.number()? {
            value if (0.0..=1.0).contains(&value) => Ok(value),
            value => node.place.fail(format_args!(
                "`{key}` is {value}; it must be between 0 and 1"
            )),
        }
    };
    let (free, occupied) = (share("free_thresh")?, share("occupied_thresh")?);
    if free > occupied {
        return map.place.fail("`free_thresh` is above `occupied_thresh`");
    }
    Ok(Some(Thresholds { free, negate }))
}
