CREATE TABLE list_changes (
    -- Each time that an account entered or left Followers or Following, worked out from its story and its
    -- departures. `model/list_changes.rs` explains the columns.
    account_id INTEGER NOT NULL,
    in_followers INTEGER NOT NULL,
    -- Its place among the account's changes to that list.
    number INTEGER NOT NULL,
    is_gain INTEGER NOT NULL,
    at INTEGER NOT NULL,
    began INTEGER,
    arrival INTEGER NOT NULL,
    event_key TEXT,
    PRIMARY KEY (account_id, in_followers, number)
) WITHOUT ROWID;
CREATE INDEX list_changes_by_time ON list_changes (at);
CREATE INDEX list_changes_by_kind ON list_changes (in_followers, is_gain, at, began);
CREATE INDEX list_changes_by_arrival ON list_changes (arrival);

CREATE TABLE known_moments (
    -- When a sync, on this device or another, knew the lists. A period starts at one of these.
    at INTEGER PRIMARY KEY
);
INSERT INTO known_moments SELECT at FROM follower_counts;

-- When they last unfollowed the user, unless they have followed again since.
ALTER TABLE patterns ADD COLUMN left_at INTEGER;

CREATE INDEX accounts_following_thousands ON accounts (id) WHERE following_count >= 2000;
DROP INDEX events_unseen;
CREATE INDEX events_unseen ON events (account_id, kind, repeat) WHERE NOT seen;
