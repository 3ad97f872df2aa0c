//! Writing a report's files, and removing those of an earlier report that it no longer has.
//!
//! A manifest lists what was written, so that a user's own files are never touched.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path};
use std::sync::{Mutex, PoisonError};

use piyavskii_results::{AtomicFile, Error};

const MANIFEST: &str = ".report-files";
const MANIFEST_HEADER: &str = "framework report files, version 1";
const FOLDERS: [&str; 3] = ["plots", "tables", "iohprofiler"];

pub struct Output<'a> {
    folder: &'a Path,
    written: Mutex<BTreeSet<String>>,
}

impl<'a> Output<'a> {
    pub fn new(folder: &'a Path) -> Self {
        Self { folder, written: Mutex::default() }
    }

    /// `name` is relative to the report's folder, with forward slashes.
    pub fn write(&self, name: String, contents: impl AsRef<[u8]>) -> Result<(), Error> {
        let path = self.folder.join(&name);
        if let Some(parent) = path.parent().filter(|parent| !parent.is_dir()) {
            fs::create_dir_all(parent).map_err(|error| Error::writing(parent, error))?;
        }
        AtomicFile::write(&path, contents.as_ref())?;
        self.written.lock().unwrap_or_else(PoisonError::into_inner).insert(name);
        Ok(())
    }

    /// Records what was written. Earlier files go only if the new report is `complete`.
    pub fn finish(self, complete: bool) -> Result<(), Error> {
        let mut ours = self.written.into_inner().unwrap_or_else(PoisonError::into_inner);
        let manifest = self.folder.join(MANIFEST);
        let earlier = fs::read_to_string(&manifest).unwrap_or_default();
        let earlier = earlier.strip_prefix(MANIFEST_HEADER).unwrap_or_default();
        for name in earlier.lines().filter(|name| may_be_ours(name)) {
            let gone = complete && !ours.contains(name) && remove(self.folder, name);
            if !gone {
                ours.insert(name.to_owned());
            }
        }
        let lines: Vec<_> =
            [MANIFEST_HEADER].into_iter().chain(ours.iter().map(String::as_str)).collect();
        AtomicFile::write(&manifest, (lines.join("\n") + "\n").as_bytes())
    }
}

/// A folder of results may come from someone else, so its manifest must not point out of it.
fn may_be_ours(name: &str) -> bool {
    let path = Path::new(name);
    FOLDERS.iter().any(|folder| path.starts_with(folder))
        && path.components().all(|part| matches!(part, Component::Normal(_)))
}

/// Removes the file, and the folders that this empties. Says whether it is gone.
fn remove(folder: &Path, name: &str) -> bool {
    let parents = || Path::new(name).ancestors().skip(1).filter(|p| !p.as_os_str().is_empty());
    if parents().any(|parent| folder.join(parent).is_symlink()) {
        return false;
    }
    let path = folder.join(name);
    let gone = fs::remove_file(&path).is_ok() || !path.exists();
    // This stops at the first folder that still holds something.
    let _ = parents().try_for_each(|parent| fs::remove_dir(folder.join(parent)));
    gone
}
