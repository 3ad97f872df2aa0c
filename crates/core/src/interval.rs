/// A closed interval of real numbers. Its ends may be infinite.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Interval {
    /// The lower end.
    pub lo: f64,
    /// The upper end.
    pub hi: f64,
}

impl Interval {
    /// The numbers from `lo` to `hi`.
    pub const fn new(lo: f64, hi: f64) -> Self {
        Self { lo, hi }
    }
}

impl std::ops::Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(-self.hi, -self.lo)
    }
}

/// Rigorous ranges of f, f′ and f″ over an interval.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Enclosure {
    /// The range of f.
    pub value: Interval,
    /// The range of f′.
    pub slope: Interval,
    /// The range of f″.
    pub second: Interval,
}

impl std::ops::Neg for Enclosure {
    type Output = Self;

    fn neg(self) -> Self {
        Self { value: -self.value, slope: -self.slope, second: -self.second }
    }
}
