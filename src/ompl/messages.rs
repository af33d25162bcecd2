//! OMPL's log, and the refusals of its parameters.

use parking_lot::Mutex;

static MESSAGES: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// The distinct warnings and errors that OMPL has logged since the last call.
pub fn take_messages() -> Vec<String> {
    std::mem::take(&mut MESSAGES.lock())
}

pub(crate) fn record_message(text: &[u8]) {
    const MOST: usize = 20;
    let text = String::from_utf8_lossy(text).trim().to_owned();
    let mut messages = MESSAGES.lock();
    if messages.len() < MOST && !messages.contains(&text) {
        messages.push(text);
    }
}

/// Runs one of OMPL's parameter setters, which refuse by throwing, or by logging and returning
/// false.
pub(super) fn set_parameter(
    key: &str,
    value: &str,
    setter: impl FnOnce(&str) -> Result<bool, cxx::Exception>,
) -> anyhow::Result<()> {
    use crate::format::text::quote;

    let refusal = |cause| anyhow::anyhow!("{} cannot be {}: {cause}", quote(key), quote(value));
    let plain = crate::format::option::plain(value).map_err(refusal)?;
    let earlier = take_messages();
    let result = setter(&plain);
    let logged = std::mem::replace(&mut *MESSAGES.lock(), earlier);
    match result {
        Ok(true) => Ok(()),
        Ok(false) => Err(refusal(logged.first().map_or_else(
            || "OMPL refuses it".to_owned(),
            |line| {
                line.split_once("': ")
                    .map_or(&**line, |split| split.1)
                    .to_owned()
            },
        ))),
        Err(error) => Err(refusal(error.to_string())),
    }
}
