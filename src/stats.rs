//! Summing up measurements.
#![expect(clippy::must_use_candidate, reason = "no other package calls these")]

/// The value that a `share` of the `sorted` values lie below. Not a number if there are none.
#[expect(
    clippy::cast_possible_truncation,
    clippy::cast_sign_loss,
    reason = "the position is within the slice"
)]
pub fn quantile(sorted: &[f64], share: f64) -> f64 {
    let Some(last) = sorted.len().checked_sub(1) else {
        return f64::NAN;
    };
    let position = share * last as f64;
    let (below, above) = (sorted[position as usize], sorted[position.ceil() as usize]);
    if below < above {
        below + position.fract() * (above - below)
    } else {
        below
    }
}

/// The least and the greatest of `values`.
pub fn span(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let none = (f64::INFINITY, f64::NEG_INFINITY);
    let widen = |(min, max): (f64, f64), value| (min.min(value), max.max(value));
    values.into_iter().fold(none, widen)
}

pub fn sorted(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values
}

/// The middle value, or the mean of the middle two. Not a number if there are none.
pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(&sorted(values), 0.5)
}

/// `value` to about this many significant digits, with all its whole ones. A dash for no number.
pub fn figure(value: f64, digits: usize) -> String {
    if value.is_nan() {
        return "-".to_owned();
    }
    let enough = |&decimals: &u8| {
        let shifted = value.abs() * 10_f64.powi(decimals.into());
        value == 0.0 || shifted.log10() >= digits as f64 - 1.0
    };
    let decimals = (0..9).find(enough).unwrap_or(9);
    format!("{value:.*}", usize::from(decimals))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn medians_take_in_failures_as_infinite() {
        let never = f64::INFINITY;
        let medians = [
            &[4.0, 1.0][..],
            &[never, 1.0, 2.0],
            &[never, 1.0],
            &[never, never],
            &[],
        ];
        let medians = medians.map(|values| figure(median(values.iter().copied()), 3));
        assert_eq!(medians, ["2.50", "2.00", "inf", "inf", "-"]);
    }

    #[test]
    fn figures_keep_their_whole_digits() {
        let figures = [12345.6, 0.012_345, 0.0, -1.5].map(|value| figure(value, 3));
        assert_eq!(figures, ["12346", "0.0123", "0", "-1.50"]);
    }
}
