use std::fmt::Display;

/// A setting that no run can start with: the field, its value and the rule that it breaks.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{field} is {value}, but {rule}")]
#[non_exhaustive]
pub struct Error {
    /// The setting's name, as a config spells it.
    pub field: String,
    /// The value that was given.
    pub value: String,
    /// What it has to be, such as "it must be at least 1".
    pub rule: String,
}

impl Error {
    /// Reads as "`field` is `value`, but `rule`".
    pub fn new(field: impl Into<String>, value: impl Display, rule: impl Into<String>) -> Self {
        Self { field: field.into(), value: value.to_string(), rule: rule.into() }
    }
}
