//! Priors learned while planning: how often a check fails, by the size of the gap that it splits.

/// Gaps from twice the space's extent down, halving each time.
const SCALES: usize = 16;
/// How many checks the built-in guess weighs.
const GUESS_WEIGHT: f64 = 4.0;
/// Before any check is made, a gap of this share of the extent is taken to fail half the time.
const GUESS_GAP: f64 = 0.14;

/// The failure rate of checks on one kind of edge.
#[derive(Clone, Debug)]
pub(crate) struct Hazards {
    failures: [f32; SCALES],
    checks: [f32; SCALES],
    rates: [f32; SCALES],
}

impl Default for Hazards {
    fn default() -> Self {
        let mut gap = 2.0;
        let rates = [(); SCALES].map(|()| {
            gap /= 2.0;
            let ratio: f64 = (gap / GUESS_GAP).powi(2);
            crate::graph::single((ratio / (1.0 + ratio)).min(0.7))
        });
        let weight = crate::graph::single(GUESS_WEIGHT);
        Self {
            failures: rates.map(|rate| rate * weight),
            checks: [weight; SCALES],
            rates,
        }
    }
}

/// The index of a length, given as a share of the extent, from its binary exponent.
fn scale(reach: f32) -> usize {
    127usize.saturating_sub((reach * std::f32::consts::SQRT_2).to_bits() as usize >> 23)
}

impl Hazards {
    /// Learns from the checks of one round on an edge of length `reach`.
    pub(crate) fn record(&mut self, reach: f32, round: u8, checks: u32, free: bool) {
        let scale = (scale(reach) + usize::from(round)).min(SCALES - 1);
        self.checks[scale] += checks as f32;
        self.failures[scale] += f32::from(u8::from(!free));
        self.rates[scale] = self.failures[scale] / self.checks[scale];
    }

    /// The probability that these rounds all pass. Round `r` makes `2^r` checks.
    pub(crate) fn prior(&self, reach: f32, rounds: std::ops::Range<u8>) -> f64 {
        let first = scale(reach);
        let mut expected = 0.0;
        for round in rounds {
            let rate = self.rates[(first + usize::from(round)).min(SCALES - 1)];
            expected += rate * (1.0 + rate) * (1u64 << round) as f32;
        }
        (-expected).exp().into()
    }
}
