//! What the system draws for us: file dialogs. The page never names a path.

use std::io::{self, Write};
use std::path::PathBuf;

use follow_sync_core::{Error, ExportFormat, ImportPreview, Network, Result, replace_file};
use tauri::{Manager, Wry};
use tauri_plugin_dialog::{DialogExt, FileDialogBuilder, FilePath};
use tokio::sync::oneshot;

use crate::shell::Shell;
use crate::window;

/// `None` if the user picked no file.
pub async fn preview_keep_file(shell: &Shell) -> Result<Option<ImportPreview>> {
    let Some(path) =
        ask(shell, |dialog, reply| dialog.set_title("Import a keep list").pick_file(reply)).await
    else {
        return Ok(None);
    };
    shell.network().await?.preview_keep_file(&path).await.map(Some)
}

/// Returns the path of the file, or `None` if the user chose none.
pub async fn export(
    shell: &Shell,
    name: &str,
    format: ExportFormat,
    write: impl FnOnce(&Network, &mut dyn Write) -> Result<io::Result<()>>,
) -> Result<Option<String>> {
    let network = shell.network().await?;
    let ending = format.name();
    let chosen = ask(shell, |dialog, reply| {
        let dialog = dialog.set_title("Export").set_file_name(format!("{name}.{ending}"));
        dialog.add_filter(ending.to_uppercase(), &[ending]).save_file(reply);
    });
    let Some(path) = chosen.await else { return Ok(None) };
    let not_written = |error: io::Error| Error::file("write", &path, error);
    replace_file(&path, |file| {
        // Without this mark, Excel reads a CSV file in the local code page.
        if format == ExportFormat::Csv {
            file.write_all("\u{feff}".as_bytes()).map_err(not_written)?;
        }
        write(&network, file)?.map_err(not_written)
    })?;
    Ok(Some(path.display().to_string()))
}

type Reply = Box<dyn FnOnce(Option<FilePath>) + Send>;

async fn ask(shell: &Shell, show: impl FnOnce(FileDialogBuilder<Wry>, Reply)) -> Option<PathBuf> {
    let (sender, receiver) = oneshot::channel();
    let dialog = shell.app().dialog().file().set_parent(&shell.app().get_webview_window(window::LABEL)?);
    show(dialog, Box::new(|path| _ = sender.send(path)));
    receiver.await.ok()??.into_path().ok()
}
