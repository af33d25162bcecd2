//! The types of number in binary files.

/// How a number is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    F32,
    F64,
}

impl Scalar {
    /// In bytes.
    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::F64 => 8,
        }
    }

    /// The little-endian number that `bytes` begin with, unless they are too few.
    pub fn read(self, bytes: &[u8]) -> Option<f64> {
        Some(match self {
            Self::I8 => i8::from_le_bytes(*bytes.first_chunk()?).into(),
            Self::U8 => (*bytes.first()?).into(),
            Self::I16 => i16::from_le_bytes(*bytes.first_chunk()?).into(),
            Self::U16 => u16::from_le_bytes(*bytes.first_chunk()?).into(),
            Self::I32 => i32::from_le_bytes(*bytes.first_chunk()?).into(),
            Self::U32 => u32::from_le_bytes(*bytes.first_chunk()?).into(),
            Self::F32 => f32::from_le_bytes(*bytes.first_chunk()?).into(),
            Self::F64 => f64::from_le_bytes(*bytes.first_chunk()?),
        })
    }

    /// As [`read`](Self::read), for a big-endian number.
    pub fn read_big_endian(self, bytes: &[u8]) -> Option<f64> {
        let reversed = &mut [0; 8][..self.size()];
        reversed.copy_from_slice(bytes.get(..self.size())?);
        reversed.reverse();
        self.read(reversed)
    }
}

/// A number that stands for an index or a count.
#[expect(
    clippy::cast_possible_truncation,
    clippy::cast_sign_loss,
    reason = "the cast is checked"
)]
pub fn index(value: f64) -> Result<u32, String> {
    Some(value as u32)
        .filter(|&index| (f64::from(index) - value).abs() == 0.0)
        .ok_or_else(|| format!("{value} is neither an index nor a count"))
}
