//! What has happened to the user's own data. It is stored, so that whichever shell comes next can tell of it.

use super::{Engine, Network};
use crate::backup::recover::DamageNotice;
use crate::model::events::Event;
use crate::model::notice::{Notice, NoticeKind};
use crate::store::device::Device;
use crate::store::{meta, notes};
use crate::system::error::Result;
use crate::system::text::{grouped, listed, printable};
use crate::system::threads::locked;

/// The Noted list has the rest.
const MAX_NAMED: usize = 10;

impl Engine {
    /// What the user has yet to be told about this device, and about the account if it is open.
    pub fn notices(&self) -> Result<Vec<Notice>> {
        let open = locked(&self.0.open).clone();
        match open {
            Some(network) => network.notices(),
            None => Ok(Vec::from_iter(device_notice(&self.device()?))),
        }
    }

    /// Records that the user has been told.
    pub fn dismiss_notice(&self, kind: NoticeKind) -> Result<()> {
        match kind {
            NoticeKind::DamagedDeviceFile => self.update_device(|device| device.was_damaged = false)?,
            NoticeKind::DamagedDatabase => {
                self.network()?.store().write(|db| meta::set(db, &DamageNotice(None)))?
            }
            NoticeKind::ReplacedNotes => self.network()?.store().write(notes::mark_replacements_told)?,
        }
        self.0.events.send(Event::Changed);
        Ok(())
    }
}

impl Network {
    pub(super) fn notices(&self) -> Result<Vec<Notice>> {
        let (DamageNotice(damage), logins) =
            self.store().read(|db| Ok((meta::get(db)?, notes::untold_replacements(db)?)))?;
        let notices = [
            device_notice(&Device::load(&self.0.data_dir)?),
            damage.map(|text| Notice { kind: NoticeKind::DamagedDatabase, text }),
            replaced_notes_notice(&logins),
        ];
        Ok(notices.into_iter().flatten().collect())
    }
}

fn device_notice(device: &Device) -> Option<Notice> {
    let text = "The file device.json was damaged or missing, so this device has forgotten its accounts and its own \
                settings. Add each account again, and its data is found where it was. To be safe, the Gist and the \
                sharing of notes are now off. You can turn them on again in the settings.";
    device.was_damaged.then(|| Notice { kind: NoticeKind::DamagedDeviceFile, text: text.to_owned() })
}

fn replaced_notes_notice(logins: &[String]) -> Option<Notice> {
    let mut names = Vec::from_iter(logins.iter().take(MAX_NAMED).map(|login| printable(login)));
    if logins.len() > MAX_NAMED {
        names.push(format!("{} more", grouped((logins.len() - MAX_NAMED) as u64)));
    }
    let (notes, were) = match logins.len() {
        0 => return None,
        1 => ("note", "was"),
        _ => ("notes", "were"),
    };
    let text = format!(
        "Your {notes} about {} {were} also edited on another device. The later edit won, and the other text is kept \
         beside the note until you next save or remove it.",
        listed(&names)
    );
    Some(Notice { kind: NoticeKind::ReplacedNotes, text })
}
