use std::fmt;

/// Which of a promise problem's two cases holds. Each [`Family`](crate::Family) says what they mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Case {
    /// The graph has the property, or the players' inputs meet.
    #[default]
    Yes,
    /// It does not, or they do not.
    No,
}

impl Case {
    /// Yes, then no.
    pub const BOTH: [Self; 2] = [Self::Yes, Self::No];
}

impl From<bool> for Case {
    fn from(yes: bool) -> Self {
        if yes { Self::Yes } else { Self::No }
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Yes { "yes" } else { "no" })
    }
}

/// The values from `lower` to `upper`, both included. Either may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    /// The lower end.
    pub lower: f64,
    /// The upper end.
    pub upper: f64,
}

impl Interval {
    pub(crate) fn between(lower: f64, upper: f64) -> Self {
        Self { lower, upper }
    }

    pub(crate) fn at_least(least: u32) -> Self {
        Self::between(least.into(), f64::INFINITY)
    }

    pub(crate) fn exactly(value: f64) -> Self {
        Self::between(value, value)
    }

    /// The interval's one value, if it has only one.
    pub fn exact(self) -> Option<f64> {
        (self.lower == self.upper).then_some(self.lower)
    }

    /// Whether `value` lies in the interval.
    pub fn contains(self, value: f64) -> bool {
        self.lower <= value && value <= self.upper
    }
}

/// Where the answer to an instance's question lies in each case. The intervals do not meet.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gap {
    /// The answer in the yes case.
    pub yes: Interval,
    /// The answer in the no case.
    pub no: Interval,
    /// For a property test, the fraction of its edges that must change to give a no instance the
    /// property. A tester with a smaller ε must tell the cases apart.
    pub farness: Option<f64>,
}

impl Gap {
    pub(crate) fn new(yes: Interval, no: Interval) -> Self {
        Self { yes, no, farness: None }
    }

    /// Both counts must be below 2⁵³.
    pub(crate) fn counts(yes: u64, no: u64) -> Self {
        Self::new(Interval::exactly(yes as f64), Interval::exactly(no as f64))
    }

    /// The answer in `case`.
    pub fn of(self, case: Case) -> Interval {
        if case == Case::Yes { self.yes } else { self.no }
    }

    /// An estimate within a factor 1 ± ε must tell the cases apart for any ε below this.
    pub fn relative_error(self) -> f64 {
        let (low, high) = self.edges();
        if high.is_finite() { (high - low) / (high + low) } else { 1.0 }
    }

    /// The top of the lower interval and the bottom of the upper one.
    fn edges(self) -> (f64, f64) {
        (self.yes.upper.min(self.no.upper), self.yes.lower.max(self.no.lower))
    }

    /// The case whose interval needs the smaller error to explain `estimate`.
    pub(crate) fn nearer(self, estimate: f64, additive: bool) -> Case {
        let (low, high) = self.edges();
        let threshold = match high {
            f64::INFINITY => f64::MAX,
            _ if additive => low.midpoint(high),
            _ => low * (1.0 + self.relative_error()),
        };
        Case::from((estimate <= threshold) == (self.yes.upper == low))
    }
}
