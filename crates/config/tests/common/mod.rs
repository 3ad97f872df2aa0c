use std::path::Path;

use piyavskii_config::{Config, Error};

pub fn load_in(folder: &Path, contents: impl AsRef<[u8]>) -> Result<Config, Error> {
    let path = folder.join("exp.toml");
    std::fs::write(&path, contents).unwrap();
    piyavskii_config::load(&path)
}

pub fn load(contents: impl AsRef<[u8]>) -> Result<Config, Error> {
    load_in(tempfile::tempdir().unwrap().path(), contents)
}
