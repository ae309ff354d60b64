//! What the system draws for us: file dialogs. The page never names a path.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Mutex;

use follow_sync_core::{Error, ErrorKind, ExportFormat, Network, Result, locked, replace_file};
use tauri::{Manager, Wry};
use tauri_plugin_dialog::{DialogExt, FileDialogBuilder, FilePath};
use tokio::sync::oneshot;

use crate::shell::Shell;
use crate::window;

/// Where the file that was last chosen to be read is, so that it can be previewed and then taken in.
static CHOSEN_FILE: Mutex<Option<PathBuf>> = Mutex::new(None);

/// Returns whether the user chose a file.
pub async fn choose_file(shell: &Shell, title: &str) -> bool {
    let path = ask(shell, |dialog, reply| dialog.set_title(title).pick_file(reply)).await;
    let is_chosen = path.is_some();
    *locked(&CHOSEN_FILE) = path;
    is_chosen
}

/// The file may hold a token, so it is read afresh each time and never goes to the page.
pub fn chosen_file() -> Result<PathBuf> {
    locked(&CHOSEN_FILE)
        .clone()
        .ok_or_else(|| Error::new(ErrorKind::Usage, "No file is chosen.", "Choose a file."))
}

/// Returns the path of the file, or `None` if the user chose none.
pub async fn back_up(shell: &Shell) -> Result<Option<String>> {
    let backup = shell.network().await?.back_up()?;
    let Some(path) = ask_where_to_save(shell, "Back up", &backup.file_name(), "json").await else {
        return Ok(None);
    };
    backup.save(&path)?;
    Ok(Some(path.display().to_string()))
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
    let chosen = ask_where_to_save(shell, "Export", &format!("{name}.{ending}"), ending).await;
    let Some(path) = chosen else { return Ok(None) };
    let not_written = |error: io::Error| Error::failed_write("write", &path, error);
    replace_file(&path, |file| {
        // Without this mark, Excel reads a CSV file in the local code page.
        if format == ExportFormat::Csv {
            file.write_all("\u{feff}".as_bytes()).map_err(not_written)?;
        }
        write(&network, file)?.map_err(not_written)
    })?;
    Ok(Some(path.display().to_string()))
}

async fn ask_where_to_save(shell: &Shell, title: &str, name: &str, ending: &str) -> Option<PathBuf> {
    ask(shell, |dialog, reply| {
        dialog
            .set_title(title)
            .set_file_name(name)
            .add_filter(ending.to_uppercase(), &[ending])
            .save_file(reply);
    })
    .await
}

type Reply = Box<dyn FnOnce(Option<FilePath>) + Send>;

async fn ask(shell: &Shell, show: impl FnOnce(FileDialogBuilder<Wry>, Reply)) -> Option<PathBuf> {
    let (sender, receiver) = oneshot::channel();
    let dialog = shell.app().dialog().file().set_parent(&shell.app().get_webview_window(window::LABEL)?);
    show(dialog, Box::new(|path| _ = sender.send(path)));
    receiver.await.ok()??.into_path().ok()
}
