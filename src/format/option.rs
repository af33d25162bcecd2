//! The values of command-line options.

use super::text;

/// Parses the value of a `--time` option.
pub fn seconds(word: &str) -> Result<f64, String> {
    match text::number(word)? {
        seconds if seconds > 0.0 => Ok(seconds),
        _ => Err("the time must be above zero".into()),
    }
}

/// Parses the value of a `--set` option.
///
/// # Errors
/// If it is not one `key=value`.
pub fn setting(word: &str) -> Result<(String, String), String> {
    let pair = word.split_once('=').filter(|_| !word.contains('\n'));
    let (key, value) = pair.ok_or("write it as key=value, on one line")?;
    Ok((key.trim().to_lowercase(), value.trim().to_owned()))
}

pub fn positive(word: &str) -> Result<f64, String> {
    let number = text::number(word)?;
    (number > 0.0)
        .then_some(number)
        .ok_or("it must be above zero".into())
}

/// A parameter's value, with any exponent written out. OMPL reads a whole number up to its first
/// other character: 1e3 as 1, and 2,5 as 2.
pub fn plain(value: &str) -> Result<String, String> {
    match text::number(value) {
        Ok(real) if value.contains(['e', 'E']) => Ok(real.to_string()),
        Err(cause) if text::number(&value.replacen(',', ".", 1)).is_ok() => Err(cause),
        _ => Ok(value.to_owned()),
    }
}

/// A distance, which may be zero.
pub fn length(word: &str) -> Result<f64, String> {
    match super::text::number(word)? {
        length if (0.0..=1e6).contains(&length) => Ok(length),
        _ => Err("it must be a length from 0 to 1000000".into()),
    }
}
