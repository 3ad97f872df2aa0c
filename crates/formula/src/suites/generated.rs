//! Seeded families. They use whole numbers alone, and must never change what a seed gives.

/// SplitMix64 (Steele, Lea and Flood, 2014).
#[derive(Debug)]
pub(super) struct Random(u64);

/// Coefficients are whole numbers of millionths, so their decimals are exact.
const ONE: i64 = 1_000_000;

impl Random {
    pub(super) fn new(seed: u64) -> Self {
        Self(seed)
    }

    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// Uniform from `least` to `most`, both included.
    fn between(&mut self, least: i64, most: i64) -> i64 {
        least + (self.next() % (most.abs_diff(least) + 1)) as i64
    }
}

/// The size of a number of millionths.
fn decimal(millionths: i64) -> String {
    format!("{}.{:06}", millionths.abs() / ONE, millionths.abs() % ONE)
}

/// A number of millionths as a later term of a sum.
fn term(millionths: i64) -> String {
    format!(" {} {}", if millionths < 0 { '-' } else { '+' }, decimal(millionths))
}

pub(super) fn hill(random: &mut Random) -> String {
    let mut formula = String::new();
    for i in 0..14 {
        for wave in ["sin", "cos"] {
            formula += &format!("{}*{wave}({}*pi*x)", term(random.between(-ONE, ONE)), 2 * i);
        }
    }
    formula.trim_start_matches([' ', '+']).to_owned()
}

pub(super) fn shekel(random: &mut Random) -> String {
    let mut formula = String::new();
    for _ in 0..10 {
        let k = decimal(random.between(5 * ONE, 25 * ONE));
        let a = decimal(random.between(0, 10 * ONE));
        let c = decimal(random.between(ONE, ONE + ONE / 5));
        formula += &format!(" - 1/({k}*(x - {a})^2 + {c})");
    }
    formula.trim_start().to_owned()
}

pub(super) fn pinter(random: &mut Random) -> String {
    let shifted = format!("x{}", term(-random.between(-5 * ONE, 5 * ONE)));
    format!("0.025*({shifted})^2 + sin({shifted} + ({shifted})^2)^2 + sin({shifted})^2")
}
