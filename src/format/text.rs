//! Text as people save it, and the numbers in it.
//!
//! Every reader goes through here, so it sees only UTF-8 with `\n` line ends. A byte-order mark is
//! dropped, UTF-16 is decoded, and a byte that is not UTF-8 is taken as Latin-1.

use std::fs::File;
use std::io::{self, BufRead, Read};
use std::path::Path;

use super::Error;

/// A mebibyte, the unit of the size limits.
pub const MIB: u64 = 1 << 20;

const CHUNK: u64 = 1 << 16;

/// Reads a whole text file of at most `limit` bytes.
///
/// # Errors
/// If the file cannot be read, is over the limit, or is not text.
#[cfg(feature = "load")]
pub fn read(file: &Path, limit: u64) -> Result<String, Error> {
    decode(file, &read_bytes(file, limit)?, limit)
}

/// Reads a whole file of at most `limit` bytes.
///
/// # Errors
/// If the file cannot be read or is over the limit.
#[cfg(feature = "load")]
pub fn read_bytes(file: &Path, limit: u64) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    match open(file, limit)?.take(limit + 1).read_to_end(&mut bytes) {
        Ok(count) if count as u64 > limit => Err(Error::new(file, too_large(limit))),
        Ok(_) => Ok(bytes),
        Err(cause) => Err(Error::new(file, cause)),
    }
}

/// As [`read`], for the content of `file`.
///
/// # Errors
/// If it is over the limit, or is not text.
#[cfg(feature = "load")]
pub fn decode(file: &Path, bytes: &[u8], limit: u64) -> Result<String, Error> {
    io::read_to_string(Stream::new(bytes, limit)).map_err(|cause| Error::new(file, cause))
}

/// Opens a file, unless it is a folder or is known to hold more than `limit` bytes.
///
/// # Errors
/// If the file cannot be opened or is over the limit.
pub fn open(file: &Path, limit: u64) -> Result<File, Error> {
    let fail = |cause| Error::new(file, format_args!("cannot be read: {cause}"));
    let opened = File::open(file).map_err(fail)?;
    let metadata = opened.metadata().map_err(fail)?;
    if metadata.is_dir() {
        Err(Error::new(file, "is a folder, not a file"))
    } else if metadata.len() > limit {
        Err(Error::new(file, too_large(limit)))
    } else {
        Ok(opened)
    }
}

fn too_large(limit: u64) -> io::Error {
    io::Error::other(format!("is larger than the limit of {} MiB", limit / MIB))
}

/// The lines that hold more than a `#` comment, trimmed, each with its number.
#[cfg(feature = "load")]
pub(crate) fn uncommented(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let content = text
        .lines()
        .map(|line| line.split('#').next().unwrap_or(line).trim());
    (1..).zip(content).filter(|(_, line)| !line.is_empty())
}

/// Parses a finite number, all of it: `1,5` is an error and never 1.
///
/// # Errors
/// With the cause, for the caller to place in its file.
pub fn number(word: &str) -> Result<f64, String> {
    let word = word.trim();
    match word.parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(value),
        Ok(_) => Err(format!("{} is not a finite number", quote(word))),
        Err(_) if word.replacen(',', ".", 1).parse::<f64>().is_ok() => Err(format!(
            "{} has a comma; write numbers with a decimal point and no thousands separator",
            quote(word)
        )),
        Err(_) => Err(format!("{} is not a number", quote(word))),
    }
}

/// Parses numbers separated by white space.
///
/// # Errors
/// As [`number`], for the first word that is not one.
pub fn numbers(words: &str) -> Result<Vec<f64>, String> {
    words.split_whitespace().map(number).collect()
}

/// Parses a count or an id: a whole number that fits 32 bits. `7.0` and `1e3` are whole.
///
/// # Errors
/// With the cause, for the caller to place in its file.
#[expect(
    clippy::cast_possible_truncation,
    clippy::cast_sign_loss,
    reason = "the value is whole and in range"
)]
pub fn whole(word: &str) -> Result<u32, String> {
    if let Ok(value) = word.parse() {
        return Ok(value);
    }
    let value = number(word)?;
    if value.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(&value) {
        Ok(value as u32)
    } else {
        let word = quote(word.trim());
        Err(format!(
            "{word} is not a whole number from 0 to {}",
            u32::MAX
        ))
    }
}

/// Quotes a piece of a user's file for a message: short, on one line, without control codes.
#[must_use]
pub fn quote(piece: &str) -> String {
    const LONGEST: usize = 60;
    let mut rest = piece.chars().map(|c| if c.is_control() { ' ' } else { c });
    let shown: String = rest.by_ref().take(LONGEST).collect();
    let more = if rest.next().is_some() { "..." } else { "" };
    format!("`{shown}{more}`")
}

/// Quotes each of some names, with commas between them.
#[cfg(feature = "load")]
pub fn quote_all(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let names: Vec<_> = names.into_iter().map(|name| quote(name.as_ref())).collect();
    names.join(", ")
}

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
}

/// Decodes text a piece at a time, for files too large to hold.
pub struct Stream<R> {
    source: R,
    limit: u64,
    taken: u64,
    encoding: Option<Encoding>,
    /// Bytes not decoded yet: between pieces, at most a split character.
    raw: Vec<u8>,
    piece: String,
    position: usize,
    after_return: bool,
    /// The line that `piece[counted]` is on.
    line: usize,
    counted: usize,
}

impl<R: Read> Stream<R> {
    /// Decodes `source`, and fails once it has given more than `limit` bytes.
    pub fn new(source: R, limit: u64) -> Self {
        Self {
            source,
            limit,
            taken: 0,
            encoding: None,
            raw: Vec::new(),
            piece: String::new(),
            position: 0,
            after_return: false,
            line: 1,
            counted: 0,
        }
    }

    /// The line of the next byte to be read, counted from 1.
    #[expect(clippy::naive_bytecount, reason = "not worth a dependency")]
    pub fn line(&mut self) -> usize {
        let passed = &self.piece.as_bytes()[self.counted..self.position];
        self.line += passed.iter().filter(|&&byte| byte == b'\n').count();
        self.counted = self.position;
        self.line
    }

    /// Decodes the next piece, which may be empty, and says whether the source has more.
    fn refill(&mut self) -> io::Result<bool> {
        self.line();
        self.piece.clear();
        (self.position, self.counted) = (0, 0);
        let got = self
            .source
            .by_ref()
            .take(CHUNK)
            .read_to_end(&mut self.raw)? as u64;
        self.taken += got;
        if self.taken > self.limit {
            return Err(too_large(self.limit));
        }
        let more = got == CHUNK;
        let used = match *self.encoding.get_or_insert_with(|| detect(&mut self.raw)) {
            Encoding::Utf8 => decode_utf8(&self.raw, more, &mut self.piece),
            Encoding::Utf16(unit) => decode_utf16(&self.raw, unit, more, &mut self.piece)?,
        };
        self.raw.drain(..used);
        if self.piece.contains('\0') {
            self.piece.clear();
            return Err(io::Error::other("is not a text file: it holds zero bytes"));
        }
        if self.after_return && self.piece.starts_with('\n') {
            self.piece.remove(0);
        }
        self.after_return = self.piece.ends_with('\r');
        if self.piece.contains('\r') {
            self.piece = self.piece.replace("\r\n", "\n").replace('\r', "\n");
        }
        Ok(more)
    }
}

/// Tells the encoding from the first bytes, and drops a byte-order mark.
fn detect(raw: &mut Vec<u8>) -> Encoding {
    let (encoding, mark) = match raw[..] {
        [0xEF, 0xBB, 0xBF, ..] => (Encoding::Utf8, 3),
        [0xFF, 0xFE, ..] => (Encoding::Utf16(u16::from_le_bytes), 2),
        [0xFE, 0xFF, ..] => (Encoding::Utf16(u16::from_be_bytes), 2),
        [1..=255, 0, ..] => (Encoding::Utf16(u16::from_le_bytes), 0),
        [0, 1..=255, ..] => (Encoding::Utf16(u16::from_be_bytes), 0),
        _ => (Encoding::Utf8, 0),
    };
    raw.drain(..mark);
    encoding
}

/// Returns the number of bytes used. If `more` is to come, a split character is left for then.
fn decode_utf8(raw: &[u8], more: bool, out: &mut String) -> usize {
    if let Ok(text) = str::from_utf8(raw) {
        out.push_str(text);
        return raw.len();
    }
    let mut used = 0;
    for chunk in raw.utf8_chunks() {
        out.push_str(chunk.valid());
        used += chunk.valid().len();
        if more && used + chunk.invalid().len() == raw.len() {
            break;
        }
        out.extend(chunk.invalid().iter().copied().map(char::from));
        used += chunk.invalid().len();
    }
    used
}

/// As [`decode_utf8`].
fn decode_utf16(
    raw: &[u8],
    unit: fn([u8; 2]) -> u16,
    more: bool,
    out: &mut String,
) -> io::Result<usize> {
    let broken = || io::Error::other("is not a text file, or is broken UTF-16");
    let (mut pairs, odd) = raw.as_chunks::<2>();
    if !odd.is_empty() {
        return Err(broken());
    }
    if let [whole @ .., last] = pairs
        && more
        && (0xD800..0xDC00).contains(&unit(*last))
    {
        pairs = whole;
    }
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        out.push(character.map_err(|_| broken())?);
    }
    Ok(2 * pairs.len())
}

impl<R: Read> BufRead for Stream<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.position == self.piece.len() && self.refill()? {}
        Ok(&self.piece.as_bytes()[self.position..])
    }

    fn consume(&mut self, amount: usize) {
        self.position += amount;
    }
}

impl<R: Read> Read for Stream<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let amount = self.fill_buf()?.read(out)?;
        self.consume(amount);
        Ok(amount)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(bytes: &[u8]) -> io::Result<String> {
        io::read_to_string(Stream::new(bytes, MIB))
    }

    fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(unit).collect()
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        for bytes in [
            "café\nb\n".into(),
            "\u{feff}café\r\nb\r\n".into(),
            b"caf\xE9\rb\r".to_vec(),
            utf16("\u{feff}café\r\nb\n", u16::to_le_bytes),
            utf16("\u{feff}café\nb\n", u16::to_be_bytes),
            utf16("café\nb\n", u16::to_le_bytes),
            utf16("café\nb\n", u16::to_be_bytes),
        ] {
            assert_eq!(decode(&bytes).unwrap(), "café\nb\n");
        }
    }

    #[test]
    fn characters_and_line_ends_survive_the_seams_between_pieces() {
        for shift in 0..7 {
            let saved = "x".repeat(shift + 1) + &"🎹a\r\n".repeat(20_000);
            let clean = saved.replace('\r', "");
            assert!(decode(saved.as_bytes()).unwrap() == clean);
            assert!(decode(&utf16(&saved, u16::to_le_bytes)).unwrap() == clean);
            let mut stream = Stream::new(saved.as_bytes(), MIB);
            io::copy(&mut stream, &mut io::sink()).unwrap();
            assert_eq!(stream.line(), 20_001);
        }
    }

    #[test]
    fn binary_and_endless_input_is_refused() {
        let binary = decode(b"PK\x03\x04\0\0").unwrap_err();
        assert!(binary.to_string().contains("not a text file"));
        let endless = io::read_to_string(Stream::new(io::repeat(b'a'), MIB)).unwrap_err();
        assert!(endless.to_string().contains("limit of 1 MiB"));
    }

    #[test]
    fn numbers_are_read_whole_or_not_at_all() {
        assert_eq!(numbers(" +1.5E2\t-.5 3."), Ok(vec![150.0, -0.5, 3.0]));
        assert!(number("1,5").unwrap_err().contains("decimal point"));
        for bad in ["", "1.5m", "1 2", "nan", "inf", "1e999", "0x10"] {
            assert!(number(bad).is_err(), "{bad}");
        }
        assert_eq!((whole("7"), whole(" 1e3")), (Ok(7), Ok(1000)));
        assert!(whole("-1").is_err() && whole("1.5").is_err() && whole("1e10").is_err());
    }
}
