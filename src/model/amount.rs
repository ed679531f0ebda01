//! Exact decimal quantities, so that 0.1 + 0.2 fits a capacity of 0.3.

use std::fmt;
use std::iter::Sum;
use std::num::NonZeroU128;
use std::ops::{Add, AddAssign, Sub};

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use utoipa::ToSchema;

/// A cost or a demand, exact to nine decimal places. Whole numbers are written without a fraction.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, ToSchema)]
#[schema(value_type = f64)]
// The usual alignment of 16 bytes would pad every link and every step.
#[repr(Rust, packed(8))]
pub struct Amount(
    // Billionths with the sign bit flipped. That keeps their order and leaves zero unused, so an optional
    // amount takes no more room than an amount. A street has ten of them.
    NonZeroU128,
);

const ONE: i128 = 1_000_000_000;
const SIGN_BIT: u128 = 1 << 127;

impl Amount {
    /// Nothing.
    pub const ZERO: Self = Self::from_billionths(0);
    pub(crate) const ONE: Self = Self::from_billionths(ONE);
    /// The largest value an input may hold. Sums of millions of them still fit.
    pub(crate) const LARGEST_INPUT: f64 = 1e12;

    /// Rounds to nine decimal places, going by the shortest decimal that denotes `value`.
    pub(crate) fn from_f64(value: f64) -> Self {
        let value = if value.is_nan() { 0.0 } else { value.clamp(-1e24, 1e24) };
        let whole = value.trunc();
        // Above a million a double has fewer than nine exact decimals, so its own digits are noise.
        let fraction = if value.abs() < 1e6 || value == whole {
            value - whole
        } else {
            let text = value.to_string();
            text.find('.').and_then(|dot| text[dot..].parse::<f64>().ok()).unwrap_or(0.0).copysign(value)
        };
        Self::from_billionths(whole as i128 * ONE + (fraction * ONE as f64).round() as i128)
    }

    /// The nearest floating-point number.
    pub fn to_f64(self) -> f64 {
        self.billionths() as f64 / ONE as f64
    }

    pub(crate) const fn billionths(self) -> i128 {
        (self.0.get() ^ SIGN_BIT) as i128
    }

    pub(crate) const fn from_billionths(count: i128) -> Self {
        match NonZeroU128::new(count as u128 ^ SIGN_BIT) {
            Some(bits) => Self(bits),
            None => Self(NonZeroU128::MIN),
        }
    }

    pub(crate) fn times(self, factor: usize) -> Self {
        Self::from_billionths(self.billionths() * factor as i128)
    }

    /// The product of two amounts of zero or more, rounded to nine decimal places.
    pub(crate) fn scaled_by(self, factor: Self) -> Self {
        let whole = self.billionths() / ONE * factor.billionths();
        let fraction = (self.billionths() % ONE * factor.billionths() + ONE / 2) / ONE;
        Self::from_billionths(whole + fraction)
    }

    pub(crate) fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }
}

impl Default for Amount {
    fn default() -> Self {
        Self::ZERO
    }
}

impl fmt::Debug for Amount {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Amount({self})")
    }
}

impl Add for Amount {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::from_billionths(self.billionths() + other.billionths())
    }
}

impl AddAssign for Amount {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Amount {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::from_billionths(self.billionths() - other.billionths())
    }
}

impl Sum for Amount {
    fn sum<I: Iterator<Item = Self>>(amounts: I) -> Self {
        amounts.fold(Self::ZERO, Add::add)
    }
}

impl fmt::Display for Amount {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = self.billionths();
        let sign = if count < 0 { "-" } else { "" };
        let text = format!("{sign}{}.{:09}", count.abs() / ONE, count.abs() % ONE);
        out.pad(text.trim_end_matches('0').trim_end_matches('.'))
    }
}

impl Serialize for Amount {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match i64::try_from(self.billionths() / ONE) {
            Ok(whole) if self.billionths() % ONE == 0 => out.serialize_i64(whole),
            _ => out.serialize_f64(self.to_string().parse().unwrap_or_else(|_| self.to_f64())),
        }
    }
}

impl<'de> Deserialize<'de> for Amount {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        f64::deserialize(input).map(Self::from_f64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_add_exactly() {
        assert_eq!(Amount::from_f64(0.1) + Amount::from_f64(0.2), Amount::from_f64(0.3));
        assert_eq!(Amount::from_f64(123_456_789_012.3).to_string(), "123456789012.3");
    }

    #[test]
    fn amounts_keep_their_order_across_zero() {
        assert!([-1e12, -0.5, 0.0, 1e-9, 1e12].map(Amount::from_f64).is_sorted_by(|one, next| one < next));
    }

    #[test]
    fn a_product_is_exact_even_for_large_amounts() {
        assert_eq!(Amount::from_f64(0.3).scaled_by(Amount::from_f64(1.1)), Amount::from_f64(0.33));
        assert_eq!(
            Amount::from_f64(1e18).scaled_by(Amount::from_f64(1e6)).to_string(),
            format!("1{:024}", 0)
        );
    }

    #[test]
    fn whole_numbers_come_out_whole() {
        let amounts = [40.0, 0.0, 2.5, 100.0].map(Amount::from_f64);
        assert_eq!(serde_json::to_string(&amounts).unwrap(), "[40,0,2.5,100]");
        assert_eq!(amounts.map(|amount| amount.to_string()), ["40", "0", "2.5", "100"]);
    }
}
