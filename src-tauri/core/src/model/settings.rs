//! Settings: their keys, defaults and limits. Five are shared through the Gist; the rest belong
//! to the device.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use ts_rs::TS;

use crate::system::error::{Error, ErrorKind, Result};
use crate::system::names::named_enum;

named_enum! {
    pub enum Theme {
        System = "system",
        Light = "light",
        Dark = "dark",
    }
}

named_enum! {
    #[non_exhaustive]
    pub enum SettingKey {
        ShowAvatars = "show-avatars",
        GhostBatchSize = "ghost-batch-size",
        PageSize = "page-size",
        StaleMinutes = "stale-minutes",
        Theme = "theme",
        Notifications = "notifications",
        Gist = "gist",
        InactiveMonths = "inactive-months",
        GraceDays = "grace-days",
        UpdateCheck = "update-check",
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(default, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Settings {
    pub show_avatars: bool,
    pub ghost_batch_size: u32,
    pub page_size: u32,
    /// `None` goes by the size of the network.
    pub stale_minutes: Option<u32>,
    pub theme: Theme,
    pub notifications: bool,
    pub gist: bool,
    pub inactive_months: u32,
    /// How long "Select all" in Not following back spares someone you followed. 0 spares nobody.
    pub grace_days: u32,
    pub update_check: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            show_avatars: true,
            ghost_batch_size: 10,
            page_size: 100,
            stale_minutes: None,
            theme: Theme::System,
            notifications: true,
            gist: true,
            inactive_months: 12,
            grace_days: 7,
            update_check: true,
        }
    }
}

impl Settings {
    /// The defaults, overridden by each stored value that is valid.
    pub(crate) fn from_stored(stored: impl Fn(SettingKey) -> Option<Value>) -> Self {
        let valid = SettingKey::ALL.iter().filter_map(|key| {
            let value = stored(*key).filter(|value| key.check(value).is_ok())?;
            Some((key.name().to_owned(), value))
        });
        serde_json::from_value(Value::Object(Map::from_iter(valid))).unwrap_or_default()
    }
}

impl SettingKey {
    /// Whether the setting travels through the Gist.
    pub fn is_shared(self) -> bool {
        matches!(
            self,
            Self::ShowAvatars | Self::GhostBatchSize | Self::PageSize | Self::StaleMinutes | Self::GraceDays
        )
    }

    /// Reads a value as typed on the command line.
    pub fn parse_value(self, text: &str) -> Result<Value> {
        let text = text.trim().to_lowercase();
        let value = match text.as_str() {
            "on" | "yes" => Value::Bool(true),
            "off" | "no" => Value::Bool(false),
            "auto" => Value::Null,
            _ => serde_json::from_str(&text).unwrap_or(Value::String(text)),
        };
        self.check(&value).map(|()| value)
    }

    pub(crate) fn check(self, value: &Value) -> Result<()> {
        let up_to = |most: u64| value.as_u64().is_some_and(|number| (1..=most).contains(&number));
        let (valid, allowed) = match self {
            Self::ShowAvatars | Self::Notifications | Self::Gist | Self::UpdateCheck => {
                (value.is_boolean(), "true or false")
            }
            Self::GhostBatchSize => (up_to(100), "a whole number from 1 to 100"),
            Self::PageSize => (matches!(value.as_u64(), Some(50 | 100 | 200 | 500)), "50, 100, 200 or 500"),
            Self::StaleMinutes => (
                value.is_null() || up_to(525_600),
                "a whole number of minutes from 1 to 525600, or null to go by network size",
            ),
            Self::Theme => (Theme::deserialize(value).is_ok() && value.is_string(), "system, light or dark"),
            Self::InactiveMonths => (up_to(120), "a whole number from 1 to 120"),
            Self::GraceDays => {
                (*value == 0 || up_to(365), "a whole number from 1 to 365, or 0 for no grace period")
            }
        };
        if valid {
            return Ok(());
        }
        Err(Error::new(
            ErrorKind::Usage,
            format!("{} cannot be {value}.", self.name()),
            format!("Use {allowed}."),
        ))
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn values_outside_their_limits_are_refused() {
        for (key, text) in [
            (SettingKey::PageSize, "75"),
            (SettingKey::GhostBatchSize, "0"),
            (SettingKey::GhostBatchSize, "2.5"),
            (SettingKey::StaleMinutes, "-1"),
            (SettingKey::ShowAvatars, "maybe"),
            (SettingKey::Theme, "blue"),
            (SettingKey::GraceDays, "366"),
        ] {
            assert_eq!(key.parse_value(text).unwrap_err().kind, ErrorKind::Usage, "{text}");
        }
        assert_eq!(SettingKey::StaleMinutes.parse_value("null").unwrap(), Value::Null);
    }

    #[test]
    fn one_bad_stored_value_does_not_spoil_the_others() {
        let settings = Settings::from_stored(|key| match key {
            SettingKey::PageSize => Some(json!(7)),
            SettingKey::StaleMinutes => Some(json!(45)),
            _ => None,
        });
        assert_eq!((settings.page_size, settings.stale_minutes), (100, Some(45)));
    }
}
