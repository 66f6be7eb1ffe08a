//! Sets of signs.

use std::cmp::Ordering;

/// The signs that a value may have: a subset of {negative, zero, positive}.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signs(u8);

impl Signs {
    pub const NONE: Self = Self(0);
    pub const NEGATIVE: Self = Self(1);
    pub const ZERO: Self = Self(2);
    pub const NON_POSITIVE: Self = Self(3);
    pub const POSITIVE: Self = Self(4);
    pub const NON_ZERO: Self = Self(5);
    pub const NON_NEGATIVE: Self = Self(6);
    pub const ANY: Self = Self(7);

    pub fn new(negative: bool, zero: bool, positive: bool) -> Self {
        Self(u8::from(negative) | u8::from(zero) << 1 | u8::from(positive) << 2)
    }

    /// The sign of a value that compares with zero as given.
    pub fn of(order: Ordering) -> Self {
        Self::new(order.is_lt(), order.is_eq(), order.is_gt())
    }

    pub fn within(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    /// Certainly negative, or certainly positive.
    pub fn is_strict(self) -> bool {
        self == Self::NEGATIVE || self == Self::POSITIVE
    }

    fn parts(self) -> (bool, bool, bool) {
        (self.meets(Self::NEGATIVE), self.meets(Self::ZERO), self.meets(Self::POSITIVE))
    }

    pub fn negated(self) -> Self {
        let (negative, zero, positive) = self.parts();
        Self::new(positive, zero, negative)
    }

    pub fn plus(self, other: Self) -> Self {
        let ((n, z, p), (on, oz, op)) = (self.parts(), other.parts());
        Self::new(n || on, z && oz || n && op || p && on, p || op)
    }

    pub fn times(self, other: Self) -> Self {
        let ((n, z, p), (on, oz, op)) = (self.parts(), other.parts());
        Self::new(n && op || p && on, z || oz, n && on || p && op)
    }

    /// The signs of the greater of two values.
    pub fn greater(self, other: Self) -> Self {
        let ((n, z, p), (on, oz, op)) = (self.parts(), other.parts());
        Self::new(n && on, z && (on || oz) || oz && n, p || op)
    }
}
