use std::fmt;

/// Shows a double with the fewest digits that read back exactly, as in `0.25` or `1e-9`.
///
/// `f64`'s own `Display` never uses an exponent, so it can run to 300 digits.
#[derive(Debug, Clone, Copy)]
pub struct Number(pub f64);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Adding zero turns the −0 that a change of sense leaves behind into 0.
        let value = self.0 + 0.0;
        if value == 0.0 || (1e-4..1e15).contains(&value.abs()) {
            fmt::Display::fmt(&value, f)
        } else {
            fmt::LowerExp::fmt(&value, f)
        }
    }
}
