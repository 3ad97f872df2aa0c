//! Reading a JSON file that states its `format_version`.

use serde::Deserialize;
use serde::de::DeserializeOwned;

/// Why a file of version `found` is refused by a build that reads version `known`.
pub fn unknown_version(found: u32, known: u32) -> String {
    format!(
        "it has format version {found}, and this framework reads version {known}; use a newer one"
    )
}

/// Parses a file of version `known`. Another version is refused as such, whatever its shape.
pub fn parse_versioned<T: DeserializeOwned>(
    bytes: &[u8],
    known: u32,
    version_of: impl Fn(&T) -> u32,
) -> Result<T, String> {
    #[derive(Deserialize)]
    struct Versioned {
        format_version: u32,
    }

    let parsed = serde_json::from_slice::<T>(bytes);
    let version = match &parsed {
        Ok(contents) => Some(version_of(contents)),
        Err(_) => serde_json::from_slice::<Versioned>(bytes).ok().map(|v| v.format_version),
    };
    match version.filter(|&found| found != known) {
        Some(found) => Err(unknown_version(found, known)),
        None => parsed.map_err(|error| error.to_string()),
    }
}
