//! Occupancy images: PNG and PGM, light where the unit square is free.

use std::io::{self, BufRead, BufReader, Cursor, Seek};
use std::ops::RangeInclusive;
use std::path::Path;

use image::{DynamicImage, GenericImageView, ImageDecoder, ImageReader, ImageResult, Rgba};

use super::text::{self, MIB, Stream};
use super::{Error, has_room};

const MAX_BYTES: u64 = 1024 * MIB;
const MAX_PIXELS: u64 = 8192 * 8192;
/// The darkest grey that is free.
const FREE: u8 = 128;
/// The grey in which ROS saves a cell that is unknown.
const UNKNOWN: u8 = 205;

/// Whether `file` is named as an image is.
#[must_use]
pub fn is_image(file: &Path) -> bool {
    let known = ["png", "pgm", "pbm", "ppm", "pnm"];
    file.extension()
        .is_some_and(|ending| known.iter().any(|name| ending.eq_ignore_ascii_case(name)))
}

/// A world in the unit square, with the origin at the image's lower left.
pub struct Occupancy {
    width: usize,
    height: usize,
    /// Row by row from the top, as in the file.
    grey: Vec<u8>,
}

impl Occupancy {
    /// Reads an image as it would look on white paper.
    ///
    /// # Errors
    /// If the file is no whole PNG or PGM image, or is over the limits.
    pub fn read(file: &Path) -> Result<Self, Error> {
        Self::decode(file, BufReader::new(text::open(file, MAX_BYTES)?))
    }

    /// Reads an image in which `is_free` judges each pixel by its red, green, blue and alpha.
    ///
    /// # Errors
    /// As [`Self::read`].
    pub fn read_by(file: &Path, is_free: impl Fn([u8; 4]) -> bool) -> Result<Self, Error> {
        let image = decode(file, BufReader::new(text::open(file, MAX_BYTES)?))?;
        let shade = |(_, _, pixel): (_, _, Rgba<u8>)| if is_free(pixel.0) { u8::MAX } else { 0 };
        Ok(Self {
            width: image.width() as usize,
            height: image.height() as usize,
            grey: image.pixels().map(shade).collect(),
        })
    }

    /// As [`Self::read`], from the file's bytes.
    ///
    /// # Errors
    /// As [`Self::read`].
    pub fn decode(file: &Path, bytes: impl BufRead + Seek) -> Result<Self, Error> {
        let image = decode(file, bytes)?;
        Ok(Self {
            width: image.width() as usize,
            height: image.height() as usize,
            grey: on_white(image),
        })
    }

    /// Whether ROS's grey for unknown cells stands out from the greys beside it, as it does not in
    /// a gradient or a smoothed edge.
    #[must_use]
    pub fn has_unknown_cells(&self) -> bool {
        let count = |gap| {
            self.grey
                .iter()
                .filter(|it| it.abs_diff(UNKNOWN) == gap)
                .count()
        };
        count(0) > 4 * count(1)
    }

    /// Whether all of some columns of a row are free. Rows count from the bottom.
    #[must_use]
    pub fn is_free_run(&self, columns: RangeInclusive<usize>, row: usize) -> bool {
        let row = &self.grey[(self.height - 1 - row) * self.width..][..self.width];
        row[columns]
            .iter()
            .fold(u8::MAX, |least, &it| least.min(it))
            >= FREE
    }

    /// The width and height in pixels.
    #[must_use]
    pub fn size(&self) -> (usize, usize) {
        (self.width, self.height)
    }

    /// Whether a pixel is free. Rows count from the bottom.
    #[must_use]
    pub fn is_free_pixel(&self, column: usize, row: usize) -> bool {
        self.grey[(self.height - 1 - row) * self.width + column] >= FREE
    }

    /// Whether the point `[x, y]` is in the unit square and on a free pixel.
    #[must_use]
    pub fn is_free(&self, point: &[f64]) -> bool {
        self.is_free_segment(point, point)
    }

    /// Whether every pixel that the segment passes through is free.
    #[must_use]
    pub fn is_free_segment(&self, from: &[f64], to: &[f64]) -> bool {
        if !from.iter().chain(to).all(|x| (0.0..=1.0).contains(x)) {
            return false;
        }
        // From the lower end, so that both directions get one verdict.
        let (low, high) = if from[1] <= to[1] {
            (from, to)
        } else {
            (to, from)
        };
        let (width, height) = (self.width as f64, self.height as f64);
        let [x0, y0, x1, y1] = [
            low[0] * width,
            low[1] * height,
            high[0] * width,
            high[1] * height,
        ];
        let slope = (x1 - x0) / (y1 - y0);
        let top = pixel(y1, self.height);
        let mut enters = pixel(x0, self.width);
        (pixel(y0, self.height)..=top).all(|row| {
            let x = if row == top {
                x1
            } else {
                x0 + slope * ((row + 1) as f64 - y0)
            };
            let leaves = pixel(x, self.width);
            let mut crossed = enters.min(leaves)..=enters.max(leaves);
            enters = leaves;
            crossed.all(|column| self.is_free_pixel(column, row))
        })
    }
}

/// The one of so many pixels that holds a position, or is nearest to it.
#[expect(
    clippy::cast_possible_truncation,
    clippy::cast_sign_loss,
    reason = "rounding down, and to 0 from below, is the purpose"
)]
pub fn pixel(position: f64, pixels: usize) -> usize {
    (position as usize).min(pixels - 1)
}

fn decode(file: &Path, mut bytes: impl BufRead + Seek) -> Result<DynamicImage, Error> {
    // A text editor can put a byte-order mark before a plain PGM.
    if let Ok([0xEF | 0xFE | 0xFF, 0xBB | 0xFE | 0xFF, ..]) = bytes.fill_buf() {
        let text = io::read_to_string(Stream::new(bytes, MAX_BYTES));
        let text = text.map_err(|cause| Error::new(file, cause))?;
        return decode_plain(file, Cursor::new(text));
    }
    decode_plain(file, bytes)
}

fn decode_plain(file: &Path, bytes: impl BufRead + Seek) -> Result<DynamicImage, Error> {
    let broken = |cause| {
        Error::new(
            file,
            format_args!("is not a whole PNG or PGM image: {cause}"),
        )
    };
    let decoder = decoder(bytes).map_err(broken)?;
    let (width, height) = decoder.dimensions();
    if !(1..=MAX_PIXELS).contains(&(u64::from(width) * u64::from(height))) {
        let cause = format!("has {width} x {height} pixels; the limit is 1 to {MAX_PIXELS}");
        return Err(Error::new(file, cause));
    }
    // A header of a few bytes can ask for more memory than a capped process has.
    let needed = usize::try_from(2 * decoder.total_bytes()).unwrap_or(usize::MAX);
    if !has_room(needed) {
        let cause = format!("has {width} x {height} pixels, too many for the memory at hand");
        return Err(Error::new(file, cause));
    }
    DynamicImage::from_decoder(decoder).map_err(broken)
}

fn decoder<'a>(bytes: impl BufRead + Seek + 'a) -> ImageResult<impl ImageDecoder + 'a> {
    ImageReader::new(bytes)
        .with_guessed_format()?
        .into_decoder()
}

/// The image's grey levels, with white showing through where it is transparent.
fn on_white(image: DynamicImage) -> Vec<u8> {
    if !image.color().has_alpha() {
        return image.into_luma8().into_raw();
    }
    let blend = |&[grey, alpha]: &[u8; 2]| {
        let ink = u16::from(u8::MAX - grey) * u16::from(alpha) / 255;
        u8::MAX - u8::try_from(ink).unwrap_or(u8::MAX)
    };
    let pixels = image.into_luma_alpha8();
    pixels.as_chunks().0.iter().map(blend).collect()
}

#[cfg(test)]
mod tests {
    use png::{BitDepth, ColorType};
    use proptest::prelude::*;

    use super::*;

    fn decode(bytes: &[u8]) -> Result<Occupancy, Error> {
        Occupancy::decode(Path::new("world"), Cursor::new(bytes))
    }

    /// A 2 x 2 PNG whose upper left pixel is `blocked`.
    fn png(colour: ColorType, depth: BitDepth, blocked: &[u8], free: &[u8]) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, 2, 2);
        encoder.set_color(colour);
        encoder.set_depth(depth);
        if colour == ColorType::Indexed {
            // White, black, and a black that is transparent.
            encoder.set_palette(vec![255, 255, 255, 0, 0, 0, 0, 0, 0]);
            encoder.set_trns(vec![255, 255, 0]);
        }
        let pixels = [blocked, free, free, free].concat();
        let mut writer = encoder.write_header().unwrap();
        writer.write_image_data(&pixels).unwrap();
        writer.finish().unwrap();
        bytes
    }

    #[test]
    fn every_kind_of_image_gives_the_same_world() {
        use BitDepth::{Eight, Sixteen};
        let kinds = [
            png(ColorType::Grayscale, Eight, &[127], &[128]),
            png(ColorType::Grayscale, Sixteen, &[0, 255], &[255, 0]),
            png(ColorType::GrayscaleAlpha, Eight, &[0, 255], &[0, 0]),
            png(ColorType::Rgb, Eight, &[0, 0, 200], &[250, 250, 200]),
            png(ColorType::Rgb, Sixteen, &[9; 6], &[250; 6]),
            png(ColorType::Rgba, Eight, &[9, 9, 9, 200], &[0, 0, 0, 20]),
            png(ColorType::Indexed, Eight, &[1], &[0]),
            png(ColorType::Indexed, Eight, &[1], &[2]),
            b"P2\r\n# a map\r\n2 2\r\n1\r\n0 1\r\n1 1\r\n".to_vec(),
            b"P5 2 2 15\n\x02\x0f\x0f\x0c".to_vec(),
            b"P5 2 2 1023\n\x00\xff\x03\xff\x03\xff\x03\x00".to_vec(),
            b"P1 2 2 1 0 0 0".to_vec(),
            "\u{feff}P2 2 2 1 0 1 1 1\n".into(),
        ];
        for (kind, bytes) in kinds.iter().enumerate() {
            let world = decode(bytes).unwrap();
            let corners = [[0.0, 1.0], [1.0, 1.0], [0.0, 0.0], [1.0, 0.0]];
            let free = corners.map(|corner| world.is_free(&corner));
            assert_eq!(free, [false, true, true, true], "kind {kind}");
            assert!(!world.is_free(&[1.01, 0.0]));
        }
    }

    #[test]
    fn broken_and_huge_images_are_refused() {
        let fault = |bytes: &[u8]| decode(bytes).err().unwrap().to_string();
        let whole = png(ColorType::Grayscale, BitDepth::Eight, &[0], &[255]);
        assert!(fault(&whole[..45]).contains("not a whole PNG"));
        assert!(fault(b"hello").contains("not a whole PNG"));
        assert!(fault(b"P5 60000 60000 255\n").contains("60000 x 60000 pixels"));
        assert!(fault(b"P5 0 0 255\n").contains("world: "));
    }

    proptest! {
        #[test]
        fn a_segment_is_blocked_just_when_it_meets_a_dark_pixel(
            ends in prop::array::uniform4(0.0..1.0_f64), column in 0..5_usize, row in 0..3_usize,
        ) {
            let mut grey = vec![255; 15];
            grey[(2 - row) * 5 + column] = 0;
            let world = Occupancy { width: 5, height: 3, grey };
            let (from, to) = ends.split_at(2);
            // The part of the segment within the pixel, by clipping against its two slabs.
            let (mut first, mut last) = (0.0_f64, 1.0_f64);
            for (axis, cell, cells) in [(0, column, 5.0), (1, row, 3.0)] {
                let at = |side: usize| (side as f64 / cells - from[axis]) / (to[axis] - from[axis]);
                first = first.max(at(cell).min(at(cell + 1)));
                last = last.min(at(cell).max(at(cell + 1)));
            }
            prop_assert_eq!(world.is_free_segment(from, to), first > last);
            prop_assert_eq!(world.is_free_segment(to, from), first > last);
        }
    }
}
