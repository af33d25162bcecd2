//! The verdicts of a recorded graph.

use std::io::{BufRead, ErrorKind, Read};
use std::path::Path;

use crate::format::Error;
use crate::format::text::{self, MIB, Stream, quote};

/// The limit on the table once unpacked. In memory it takes a sixteenth of that.
pub(super) const MAX_BYTES: u64 = 2048 * MIB;
const MAX_WORLDS: usize = 1_000_000;

/// A verdict for each edge in each world, one bit apiece.
#[derive(Debug)]
pub struct Table {
    rows: Vec<Vec<u64>>,
}

impl Table {
    /// Parses a line a world, each with `columns` verdicts.
    ///
    /// # Errors
    /// If a line has another number of verdicts or anything else, or the table is over the limits.
    pub fn parse(file: &Path, bytes: impl Read, columns: usize) -> Result<Self, Error> {
        let mut stream = Stream::new(bytes, MAX_BYTES);
        let longest = 32 * columns as u64 + MIB;
        let (mut rows, mut line) = (Vec::new(), String::new());
        for number in 1.. {
            let fail = |cause: String| Error::at(file, number, cause);
            line.clear();
            match stream.by_ref().take(longest).read_line(&mut line) {
                Ok(0) => break,
                Ok(length) if (length as u64) < longest => {}
                Ok(_) => return Err(fail(format!("is too long for {columns} verdicts"))),
                Err(cause) if cause.kind() == ErrorKind::UnexpectedEof => {
                    return Err(fail("the file is cut short".into()));
                }
                Err(cause) => return Err(fail(cause.to_string())),
            }
            // A comment's mark needs its space: a spreadsheet's `#N/A` must not hide a world.
            let verdicts = line.split("# ").next().unwrap_or_default();
            if verdicts.bytes().all(is_separator) {
                continue;
            }
            if rows.len() == MAX_WORLDS {
                return Err(fail(format!("is past the limit of {MAX_WORLDS} worlds")));
            }
            rows.push(parse_row(verdicts, columns).map_err(fail)?);
        }
        Ok(Self { rows })
    }

    /// The number of worlds.
    #[must_use]
    pub fn worlds(&self) -> usize {
        self.rows.len()
    }

    /// Whether the edge of `column` is free in `world`.
    #[must_use]
    pub fn is_free(&self, world: usize, column: usize) -> bool {
        self.rows[world][column / 64] >> (column % 64) & 1 == 1
    }
}

fn is_separator(byte: u8) -> bool {
    matches!(byte, b',' | b';' | b'"' | b' ' | b'\t' | b'\n')
}

fn parse_row(line: &str, columns: usize) -> Result<Vec<u64>, String> {
    let mut row = vec![0; columns.div_ceil(64)];
    let mut found = 0;
    let words = line.as_bytes().split(|&byte| is_separator(byte));
    for word in words.filter(|word| !word.is_empty()) {
        let free = if let [digit @ (b'0' | b'1')] = word {
            u32::from(digit - b'0')
        } else {
            let word = String::from_utf8_lossy(word);
            let verdict = text::whole(&word).ok().filter(|&verdict| verdict <= 1);
            verdict
                .ok_or_else(|| format!("verdict {} is {}, not 0 or 1", found + 1, quote(&word)))?
        };
        if let Some(bits) = row.get_mut(found / 64) {
            *bits |= u64::from(free) << (found % 64);
        }
        found += 1;
    }
    if found == columns {
        Ok(row)
    } else {
        Err(format!(
            "has {found} verdicts for the graph's {columns} edges"
        ))
    }
}
