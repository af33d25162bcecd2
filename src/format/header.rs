//! Files that begin with lines of text and may go on in binary: PLY, PCD and octomaps.

use std::borrow::Cow;
use std::path::Path;

use super::Error;
use super::text::{self, MIB};

const MAX_LINES: usize = 10_000;

/// A file, cut at the end of its header.
pub struct Headed<'a> {
    /// Each line's number and its words in lower case. Blank lines and `#` comments are left out.
    pub lines: Vec<(usize, Vec<String>)>,
    pub body: Cow<'a, [u8]>,
}

impl<'a> Headed<'a> {
    /// The header ends with the line whose first word is `last`.
    pub fn split(file: &Path, bytes: &'a [u8], last: &str) -> Result<Self, Error> {
        if let Some((lines, length)) = header(bytes, last) {
            let body = bytes[length..].into();
            return Ok(Self { lines, body });
        }
        // What an editor saved in another encoding is text throughout.
        let text = text::decode(file, bytes, 1024 * MIB).unwrap_or_default();
        let (lines, length) = header(text.as_bytes(), last).ok_or_else(|| {
            let cause = format_args!("is cut short, or of another kind: no line says `{last}`");
            Error::new(file, cause)
        })?;
        let body = text.as_bytes()[length..].to_vec().into();
        Ok(Self { lines, body })
    }

    /// The words after a keyword, and their line.
    pub fn get(&self, keyword: &str) -> Option<(usize, &[String])> {
        let found = self.lines.iter().find(|(_, words)| words[0] == keyword);
        found.map(|(line, words)| (*line, &words[1..]))
    }

    /// The number of the header's last line.
    pub fn length(&self) -> usize {
        self.lines.last().map_or(0, |(line, _)| *line)
    }
}

type Lines = Vec<(usize, Vec<String>)>;

fn header(bytes: &[u8], last: &str) -> Option<(Lines, usize)> {
    let (mut lines, mut length) = (Lines::new(), 0);
    for (number, line) in (1..=MAX_LINES).zip(bytes.split_inclusive(|&byte| byte == b'\n')) {
        length += line.len();
        let line = String::from_utf8_lossy(line.get(..1 << 16).unwrap_or(line)).to_lowercase();
        let line = line.trim_start_matches('\u{feff}');
        let words: Vec<_> = line.split_whitespace().map(str::to_owned).collect();
        if let Some(first) = words.first().filter(|first| !first.starts_with('#')) {
            let is_last = first == last;
            lines.push((number, words));
            if is_last {
                return Some((lines, length));
            }
        }
    }
    None
}

/// A number of a point cloud, where `nan` stands for a reading that failed.
pub fn reading(word: &str) -> Result<f64, String> {
    word.parse().or_else(|_| text::number(word))
}
