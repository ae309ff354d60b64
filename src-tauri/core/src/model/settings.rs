//! Settings. Each is one row of the table below, from which its key, its field, its default and its
//! limits are made. The command line reads the table through [`SettingKey`], and the page through
//! `ui/js/setting-rules.js`, which a test generates from it.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use ts_rs::TS;

use crate::system::error::{Error, ErrorKind, Result};
use crate::system::named_enum::named_enum;

named_enum! {
    /// The window's colours.
    pub enum Theme {
        /// Light or dark, as the system is.
        System = "system",
        /// Always light.
        Light = "light",
        /// Always dark.
        Dark = "dark",
    }
}

macro_rules! settings {
    ($($(#[$doc:meta])+ $key:ident = $name:literal, $field:ident: $type:ty = $default:expr,
        $owner:ident, $allowed:expr;)+) => {
        named_enum! {
            /// Names one setting.
            #[non_exhaustive]
            pub enum SettingKey {
                $($(#[$doc])+ $key = $name,)+
            }
        }

        /// The value of every setting.
        #[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, TS)]
        #[serde(default)]
        #[non_exhaustive]
        pub struct Settings {
            $($(#[$doc])+ #[serde(rename = $name)] pub $field: $type,)+
        }

        impl Default for Settings {
            fn default() -> Self {
                Self { $($field: $default,)+ }
            }
        }

        impl SettingKey {
            fn owner(self) -> Owner {
                match self {
                    $(Self::$key => Owner::$owner,)+
                }
            }

            /// The values that the setting can have.
            pub fn allowed(self) -> AllowedValues {
                use AllowedValues::*;
                match self {
                    $(Self::$key => $allowed,)+
                }
            }
        }
    };
}

settings! {
    /// Whether pictures are fetched and shown. Otherwise initials are.
    ShowAvatars = "show-avatars", show_avatars: bool = true, Account, Switch;
    /// How many possible ghosts are checked at a time.
    GhostBatchSize = "ghost-batch-size", ghost_batch_size: u32 = 10, Account, AllowedValues::up_to(100);
    /// How many rows a page of the window has.
    PageSize = "page-size", page_size: u32 = 100, Account, AllowedValues::one_of([50, 100, 200, 500]);
    /// The minutes between scheduled syncs. `None` goes by the size of the network.
    StaleMinutes = "stale-minutes", stale_minutes: Option<u32> = None, Account,
        Number { max: 525_600, unit: Some("minutes"), or: Some((Value::Null, "to go by network size")) };
    /// The window's colours.
    Theme = "theme", theme: Theme = Theme::System, Device,
        AllowedValues::one_of(Theme::ALL.iter().map(|theme| theme.name()));
    /// Whether a sync that finds changes sends a notification.
    Notifications = "notifications", notifications: bool = true, Device, Switch;
    /// Whether this device reads and writes the Gist.
    Gist = "gist", gist: bool = true, Device, Switch;
    /// After how many months without a push an account counts as inactive.
    InactiveMonths = "inactive-months", inactive_months: u32 = 12, Device, AllowedValues::up_to(120);
    /// How long "Select all" in Not following back spares someone you followed. 0 spares nobody.
    GraceDays = "grace-days", grace_days: u32 = 7, Account,
        Number { max: 365, unit: None, or: Some((0.into(), "for no grace period")) };
    /// Whether the window asks once a day for a newer release.
    UpdateCheck = "update-check", update_check: bool = true, Device, Switch;
    /// Whether this device writes notes to the Gist. It reads those of other devices either way.
    ShareNotes = "share-notes", share_notes: bool = true, Device, Switch;
}

enum Owner {
    /// It is stored in the account's database, and travels through the Gist.
    Account,
    /// It is stored in `device.json`.
    Device,
}

/// The values that a setting can have.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum AllowedValues {
    /// True or false.
    Switch,
    /// One of a few.
    Choice {
        /// In the order in which to offer them.
        values: Vec<Value>,
    },
    /// A whole number from 1 up.
    Number {
        /// The largest.
        max: u64,
        /// What it counts, where a refusal should say so.
        unit: Option<&'static str>,
        /// One more value, and what it is for.
        or: Option<(Value, &'static str)>,
    },
}

impl AllowedValues {
    fn up_to(max: u64) -> Self {
        Self::Number { max, unit: None, or: None }
    }

    fn one_of(values: impl IntoIterator<Item = impl Into<Value>>) -> Self {
        Self::Choice { values: values.into_iter().map(Into::into).collect() }
    }

    fn contains(&self, value: &Value) -> bool {
        match self {
            Self::Switch => value.is_boolean(),
            Self::Choice { values } => values.contains(value),
            Self::Number { max, or, .. } => {
                value.as_u64().is_some_and(|number| (1..=*max).contains(&number))
                    || or.as_ref().is_some_and(|(other, _)| other == value)
            }
        }
    }
}

/// A phrase such as "50, 100, 200 or 500".
impl std::fmt::Display for AllowedValues {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Switch => write!(out, "true or false"),
            Self::Choice { values } => {
                let mut names = Vec::from_iter(values.iter().map(|value| value.to_string().replace('"', "")));
                let last = names.pop().unwrap_or_default();
                write!(out, "{} or {last}", names.join(", "))
            }
            Self::Number { max, unit, or } => {
                let unit = unit.map(|unit| format!(" of {unit}")).unwrap_or_default();
                write!(out, "a whole number{unit} from 1 to {max}")?;
                or.iter().try_for_each(|(value, purpose)| write!(out, ", or {value} {purpose}"))
            }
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
        match self.owner() {
            Owner::Account => true,
            Owner::Device => false,
        }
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
        let allowed = self.allowed();
        if allowed.contains(value) {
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
    fn values_outside_their_limits_are_refused_with_those_limits() {
        for (key, text, next) in [
            (SettingKey::PageSize, "75", "Use 50, 100, 200 or 500."),
            (SettingKey::GhostBatchSize, "0", "Use a whole number from 1 to 100."),
            (SettingKey::GhostBatchSize, "2.5", "Use a whole number from 1 to 100."),
            (
                SettingKey::StaleMinutes,
                "-1",
                "Use a whole number of minutes from 1 to 525600, or null to go by network size.",
            ),
            (SettingKey::ShowAvatars, "maybe", "Use true or false."),
            (SettingKey::Theme, "blue", "Use system, light or dark."),
            (SettingKey::GraceDays, "366", "Use a whole number from 1 to 365, or 0 for no grace period."),
        ] {
            let error = key.parse_value(text).unwrap_err();
            assert_eq!((error.kind, error.next.as_str()), (ErrorKind::Usage, next), "{text}");
        }
        assert_eq!(SettingKey::StaleMinutes.parse_value("null").unwrap(), Value::Null);
    }

    /// A value that its row allows and its field cannot hold would reset every setting.
    #[test]
    fn each_row_allows_its_default_and_its_field_holds_all_that_it_allows() {
        for key in SettingKey::ALL {
            key.check(&json!(Settings::default())[key.name()]).unwrap();
            let values = match key.allowed() {
                AllowedValues::Switch => vec![json!(true), json!(false)],
                AllowedValues::Choice { values } => values,
                AllowedValues::Number { max, or, .. } => {
                    [json!(1), json!(max)].into_iter().chain(or.map(|(value, _)| value)).collect()
                }
            };
            for value in values {
                let settings = Settings::from_stored(|stored| (stored == *key).then(|| value.clone()));
                assert_eq!(json!(settings)[key.name()], value, "{key:?}");
            }
        }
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
