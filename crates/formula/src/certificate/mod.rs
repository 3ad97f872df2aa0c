//! A proof that can be stored, sent and checked again.

mod verify;

use std::collections::BTreeMap;

use piyavskii_core::{Guarantee, Interval, Outcome, Sense, Status};
use serde::{Deserialize, Serialize};
pub use verify::Verified;

use crate::Function;

const FORMAT: &str = "piyavskii-certificate";
const VERSION: u64 = 1;

/// Why a certificate cannot be made, read or believed.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(String);

fn refuse<T>(reason: impl Into<String>) -> Result<T, Refusal> {
    Err(Refusal(reason.into()))
}

/// A claim that a formula's optimum lies in a bracket, with what it takes to prove that again.
///
/// Nothing in it is known to be true until [`verify`](Self::verify) says so.
#[derive(Debug, Clone, PartialEq)]
pub struct Certificate(File);

/// Unknown fields are refused: a reader of the file could take one for part of what was proved.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    format: String,
    format_version: u64,
    formula: String,
    #[serde(deserialize_with = "without_repeats")]
    params: BTreeMap<String, String>,
    domain: [String; 2],
    sense: Sense,
    epsilon: f64,
    x: f64,
    value: f64,
    bound: f64,
    cover: Vec<[f64; 2]>,
}

/// What every version begins with.
#[derive(Deserialize)]
struct Header {
    format: String,
    format_version: u64,
}

/// A map would keep the last of two values, where a person may have read the first.
fn without_repeats<'de, D: serde::Deserializer<'de>>(
    input: D,
) -> Result<BTreeMap<String, String>, D::Error> {
    struct Params;

    impl<'de> serde::de::Visitor<'de> for Params {
        type Value = BTreeMap<String, String>;

        fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str("an object of parameters")
        }

        fn visit_map<A: serde::de::MapAccess<'de>>(
            self,
            mut map: A,
        ) -> Result<Self::Value, A::Error> {
            let mut params = BTreeMap::new();
            while let Some((name, value)) = map.next_entry()? {
                if params.insert(name, value).is_some() {
                    return Err(serde::de::Error::custom("a parameter is given twice"));
                }
            }
            Ok(params)
        }
    }

    input.deserialize_map(Params)
}

impl Certificate {
    /// The certificate of an `interval` run on `function` that kept its pieces.
    ///
    /// # Errors
    /// The run was not solved with a proof, or kept no pieces.
    pub fn new(
        function: &Function,
        sense: Sense,
        epsilon: f64,
        outcome: &Outcome,
    ) -> Result<Self, Refusal> {
        let (Status::Solved, Some(x), Some(value), Some(bound)) =
            (outcome.status, outcome.x, outcome.value, outcome.bound)
        else {
            return refuse(format!("a run that ended `{}` has no certificate", outcome.status));
        };
        if outcome.guarantee != Guarantee::Proven {
            return refuse("only the `interval` strategy gives a certificate");
        }
        if outcome.pieces.is_empty() {
            return refuse("a certificate needs a run that kept its pieces");
        }
        let params = function.formula().params().into_iter();
        let (a, b) = function.ends();
        Ok(Self(File {
            format: FORMAT.into(),
            format_version: VERSION,
            formula: function.formula().text().into(),
            params: params.map(|(name, value)| (name.into(), value.into())).collect(),
            domain: [a.into(), b.into()],
            sense,
            epsilon,
            x,
            value,
            bound,
            cover: outcome.pieces.iter().map(|piece| [piece.span.lo, piece.span.hi]).collect(),
        }))
    }

    /// The text of the file, with one piece of the cover on each line.
    pub fn to_json(&self) -> String {
        const INFALLIBLE: &str = "strings and numbers are always JSON";
        let head = File { cover: Vec::new(), ..self.0.clone() };
        let head = serde_json::to_string_pretty(&head).expect(INFALLIBLE);
        let cover = serde_json::to_string(&self.0.cover).expect(INFALLIBLE);
        let pieces = cover[1..cover.len() - 1].replace(',', ", ").replace("], ", "],\n    ");
        format!("{}[\n    {pieces}\n  ]\n}}\n", head.trim_end_matches("[]\n}"))
    }

    /// Reads a file of any version so far. This proves nothing: call [`verify`](Self::verify).
    ///
    /// # Errors
    /// It is no certificate, is damaged, or comes from a later release.
    pub fn from_json(json: &str) -> Result<Self, Refusal> {
        let json = json.trim_start_matches('\u{feff}');
        let header: Header = serde_json::from_str(json)
            .or_else(|error| refuse(format!("this is no certificate: {error}")))?;
        if header.format != FORMAT {
            return refuse(format!("this is no certificate: its `format` is not \"{FORMAT}\""));
        }
        if header.format_version != VERSION {
            return refuse(format!(
                "the certificate has format version {}, and this release reads version {VERSION}",
                header.format_version
            ));
        }
        let file = serde_json::from_str(json);
        file.map(Self).or_else(|error| refuse(format!("the certificate is damaged: {error}")))
    }

    /// Proves the claim again, with no search, trusting no number in the certificate.
    ///
    /// # Errors
    /// The first part of the claim that does not follow.
    pub fn verify(&self) -> Result<Verified, Refusal> {
        verify::verify(self)
    }

    /// The formula's text.
    pub fn formula(&self) -> &str {
        &self.0.formula
    }

    /// The parameters' names and values.
    pub fn params(&self) -> Vec<(&str, &str)> {
        self.0.params.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect()
    }

    /// The domain's ends.
    pub fn ends(&self) -> (&str, &str) {
        (&self.0.domain[0], &self.0.domain[1])
    }

    /// Whether the optimum is the greatest or the least value.
    pub fn sense(&self) -> Sense {
        self.0.sense
    }

    /// What the bracket's width is claimed not to exceed.
    pub fn epsilon(&self) -> f64 {
        self.0.epsilon
    }

    /// The witness: a point at which f is claimed to be at least as good as [`value`](Self::value).
    pub fn x(&self) -> f64 {
        self.0.x
    }

    /// The side of the bracket that the witness reaches.
    pub fn value(&self) -> f64 {
        self.0.value
    }

    /// The side of the bracket that no point is claimed to pass.
    pub fn bound(&self) -> f64 {
        self.0.bound
    }

    fn bracket(&self) -> Interval {
        match self.0.sense {
            Sense::Max => Interval::new(self.0.value, self.0.bound),
            Sense::Min => Interval::new(self.0.bound, self.0.value),
        }
    }
}
