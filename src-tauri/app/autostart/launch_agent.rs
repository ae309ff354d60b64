//! The file that starts the app at login on macOS. `auto-launch` cannot write it for a path with `&`
//! or `<`: it does not escape the path, and it refuses an escaped one as a file that does not exist.

use std::path::Path;

use follow_sync_core::{Error, Result, replace_file};
use serde::Serialize;

use super::{FLAG, NAME};

#[derive(Serialize)]
#[serde(rename_all = "PascalCase")]
struct LaunchAgent<'a> {
    label: &'a str,
    program_arguments: [&'a str; 2],
    run_at_load: bool,
}

/// Writes the file under the name by which `auto-launch` finds and removes it.
pub fn write(home: &Path, program: &str) -> Result<()> {
    let folder = home.join("Library/LaunchAgents");
    std::fs::create_dir_all(&folder).map_err(|error| Error::failed_write("create", &folder, error))?;
    let path = folder.join(format!("{NAME}.plist"));
    let agent = LaunchAgent { label: NAME, program_arguments: [program, FLAG], run_at_load: true };
    replace_file(&path, |file| {
        plist::to_writer_xml(file, &agent).map_err(|error| Error::file("write", &path, error))
    })
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    #[test]
    fn a_path_with_the_special_characters_of_xml_is_read_back_unchanged() {
        let (home, program) = (tempfile::tempdir().unwrap(), "/R&D <old>/Follow Sync.app/follow-sync");
        write(home.path(), program).unwrap();
        let written: Value =
            plist::from_file(home.path().join("Library/LaunchAgents/Follow Sync.plist")).unwrap();
        assert_eq!(
            written,
            json!({ "Label": "Follow Sync", "ProgramArguments": [program, "--hidden"], "RunAtLoad": true })
        );
    }
}
