//! The Point Cloud Library's PCD: as text, binary, or compressed.

use std::path::Path;

use crate::format::Error;
use crate::format::header::{Headed, reading};
use crate::format::mesh::{MAX_BYTES, MAX_COUNT};
use crate::format::scalar::Scalar;
use crate::format::text;

/// The most bytes that compressed points may come to.
const MAX_UNPACKED: usize = 512 << 20;
const CUT_SHORT: &str = "has fewer points than its header announces";
const TOO_LONG: &str = "has more points than its header announces";

/// Where a point keeps one of its coordinates.
#[derive(Clone, Copy)]
struct Field {
    scalar: Scalar,
    numbers_before: usize,
    bytes_before: usize,
}

struct Layout {
    points: usize,
    coordinates: [Field; 3],
    numbers: usize,
    bytes: usize,
}

/// The points as written, those that are not a number included. As in PCL, `VIEWPOINT` moves none.
pub fn parse(file: &Path, bytes: &[u8]) -> Result<Vec<[f64; 3]>, Error> {
    let fail = |cause: String| Error::new(file, cause);
    let headed = Headed::split(file, bytes, "data")?;
    let layout = Layout::new(&headed).map_err(fail)?;
    let body = &*headed.body;
    match headed
        .get("data")
        .and_then(|(_, words)| words.first())
        .map(String::as_str)
    {
        Some("ascii") => layout.text(file, body, headed.length()),
        Some("binary") => {
            let at = |field: Field, point| point * layout.bytes + field.bytes_before;
            layout.binary(body, at).map_err(fail)
        }
        Some("binary_compressed") => {
            let body = unpack(body).ok_or_else(|| fail("has broken compressed data".into()))?;
            // Here all of one field comes before the next.
            let at = |field: Field, point| {
                layout.points * field.bytes_before + point * field.scalar.size()
            };
            layout.binary(&body, at).map_err(fail)
        }
        _ => Err(fail(
            "its `DATA` is not ascii, binary or binary_compressed".into(),
        )),
    }
}

impl Layout {
    fn new(headed: &Headed<'_>) -> Result<Self, String> {
        let words = |keyword| headed.get(keyword).map_or(&[][..], |(_, words)| words);
        let count = |keyword, at: usize| {
            let count = words(keyword).get(at).map(|word| text::whole(word));
            count.transpose().map(|count| count.map(|it| it as usize))
        };
        let (mut coordinates, mut numbers, mut bytes) = ([None; 3], 0, 0);
        for (at, name) in words("fields").iter().enumerate() {
            let size = count("size", at)?.ok_or("a field has no `SIZE`")?;
            let repeats = count("count", at)?.unwrap_or(1);
            if let Some(axis) = ["x", "y", "z"].iter().position(|axis| axis == name) {
                let scalar = match (words("type").get(at).map(String::as_str), size, repeats) {
                    (Some("f"), 4, 1) => Scalar::F32,
                    (Some("f"), 8, 1) => Scalar::F64,
                    _ => {
                        return Err(format!(
                            "the field `{name}` is not one floating-point number"
                        ));
                    }
                };
                coordinates[axis] = Some(Field {
                    scalar,
                    numbers_before: numbers,
                    bytes_before: bytes,
                });
            }
            numbers += repeats;
            bytes = size.saturating_mul(repeats).saturating_add(bytes);
            if bytes > 1 << 20 {
                return Err("a point is larger than 1 MiB".into());
            }
        }
        let [Some(x), Some(y), Some(z)] = coordinates else {
            return Err("its `FIELDS` lack x, y or z".into());
        };
        let grid = count("width", 0)?.zip(count("height", 0)?);
        let points =
            count("points", 0)?.or(grid.map(|(width, height)| width.saturating_mul(height)));
        Ok(Self {
            points: (points.filter(|&points| points <= MAX_COUNT)).ok_or_else(|| {
                format!("its `POINTS` is missing or past the limit of {MAX_COUNT}")
            })?,
            coordinates: [x, y, z],
            numbers,
            bytes,
        })
    }

    fn text(&self, file: &Path, body: &[u8], before: usize) -> Result<Vec<[f64; 3]>, Error> {
        let mut points = Vec::new();
        for (number, line) in text::uncommented(&text::decode(file, body, MAX_BYTES)?) {
            let fail = |cause| Error::at(file, before + number, cause);
            let words: Vec<_> = line.split_whitespace().collect();
            if words.len() != self.numbers {
                let (found, wanted) = (words.len(), self.numbers);
                return Err(fail(format!("a point has {found} numbers, not {wanted}")));
            } else if points.len() == self.points {
                return Err(Error::new(file, TOO_LONG));
            }
            let [x, y, z] =
                (self.coordinates).map(|it| reading(words[it.numbers_before]).map_err(fail));
            points.push([x?, y?, z?]);
        }
        (points.len() == self.points)
            .then_some(points)
            .ok_or_else(|| Error::new(file, CUT_SHORT))
    }

    fn binary(
        &self,
        body: &[u8],
        at: impl Fn(Field, usize) -> usize,
    ) -> Result<Vec<[f64; 3]>, String> {
        // PCL pads a file with zeros.
        let padding = body.get(self.points * self.bytes..).ok_or(CUT_SHORT)?;
        if padding.trim_ascii().iter().any(|&byte| byte != 0) {
            return Err(TOO_LONG.into());
        }
        let real = |field: Field, point| field.scalar.read(&body[at(field, point)..]);
        let point = |point| {
            self.coordinates
                .map(|it| real(it, point).unwrap_or(f64::NAN))
        };
        Ok((0..self.points).map(point).collect())
    }
}

/// The packed and the unpacked size, and then LZF: runs of bytes, and copies of earlier ones.
fn unpack(body: &[u8]) -> Option<Vec<u8>> {
    let size = |at| Some(u32::from_le_bytes(*body.get(at..)?.first_chunk()?) as usize);
    let (mut packed, length) = (body.get(8..)?.get(..size(0)?)?, size(4)?);
    let mut bytes = Vec::new();
    while let Some(&control) = packed.split_off_first() {
        let (control, mut next) = (usize::from(control), || {
            packed.split_off_first().map(|&it| usize::from(it))
        });
        if control < 32 {
            bytes.extend(packed.split_off(..=control)?);
        } else {
            let count = 2 + (control >> 5) + if control >> 5 == 7 { next()? } else { 0 };
            let from = bytes
                .len()
                .checked_sub(((control & 31) << 8) + next()? + 1)?;
            for at in from..from + count {
                bytes.push(bytes[at]);
            }
        }
        if bytes.len() > length.min(MAX_UNPACKED) {
            return None;
        }
    }
    (bytes.len() == length).then_some(bytes)
}
