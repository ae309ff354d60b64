//! Importing a keep list: a preview, and then keeping exactly those in it.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::Network;
use crate::exchange::import;
use crate::model::keep::{ImportPreview, ImportedAccount, KeepReport};
use crate::system::error::{Error, Result};

impl Network {
    /// Keeps nobody. To go ahead, give the preview's ids to [`Self::set_kept`].
    pub async fn preview_keep_import(&self, bytes: &[u8]) -> Result<ImportPreview> {
        let names = import::parse(bytes, self.github().host().name())?;
        let resolved = self.resolve(names.entries).await?;
        let mut seen = HashSet::new();
        let ids = Vec::from_iter(resolved.accounts.iter().map(|it| it.id).filter(|id| seen.insert(*id)));
        let mut preview = ImportPreview {
            not_found: resolved.not_found,
            unreadable: resolved.unreadable,
            skipped: names.skipped,
            ..ImportPreview::default()
        };
        for row in self.rows(&ids)? {
            let group = if row.kept { &mut preview.already_kept } else { &mut preview.to_keep };
            group.push(ImportedAccount {
                id: row.id,
                login: row.login,
                name: row.name,
                organization: row.organization,
            });
        }
        Ok(preview)
    }

    pub async fn preview_keep_file(&self, path: &Path) -> Result<ImportPreview> {
        let bytes =
            File::open(path).and_then(read_keep_list).map_err(|error| Error::file("read", path, error))?;
        self.preview_keep_import(&bytes).await
    }

    /// Adds every account that a file or pasted text names, or on an error none.
    pub async fn import_keep_list(&self, bytes: &[u8]) -> Result<KeepReport> {
        self.keep_previewed(self.preview_keep_import(bytes).await?)
    }

    pub async fn import_keep_file(&self, path: &Path) -> Result<KeepReport> {
        self.keep_previewed(self.preview_keep_file(path).await?)
    }

    fn keep_previewed(&self, preview: ImportPreview) -> Result<KeepReport> {
        let report = self.set_kept(&preview.ids(), true)?;
        let ignored = preview.skipped.into_iter().flat_map(|skipped| skipped.places).collect();
        Ok(KeepReport { unresolved: preview.not_found, unreadable: preview.unreadable, ignored, ..report })
    }
}

/// Stops just past the size limit, so that an endless source is refused and does not fill the memory.
pub fn read_keep_list(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(import::MOST_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
