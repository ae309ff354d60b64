-- Both columns are set only on edits that were made on this device, and hold the date of the edit that
-- this one replaced, or 0. `unchecked_after` is cleared once GitHub's clock has confirmed the edit's date,
-- and `unshared_after` once a Gist file has held the edit.
ALTER TABLE edits ADD COLUMN unchecked_after INTEGER;
ALTER TABLE edits ADD COLUMN unshared_after INTEGER;
CREATE INDEX edits_unchecked ON edits (key) WHERE unchecked_after IS NOT NULL;
UPDATE edits SET unshared_after = 0 WHERE gist_file IS NULL;

CREATE TABLE replaced_notes (
    -- The text that lost where two devices edited one note. `told`: the user has been told of it.
    account_id INTEGER NOT NULL,
    text TEXT NOT NULL,
    told INTEGER NOT NULL DEFAULT 0,
    UNIQUE (account_id, text)
);

CREATE TABLE note_drafts (
    -- A note whose field is still open. `replacing` is the text that the field had at first.
    account_id INTEGER PRIMARY KEY,
    text TEXT,
    replacing TEXT,
    typed_at INTEGER NOT NULL
);

CREATE TABLE known_backups (
    -- The backups that this database has written or restored, and so has nothing to learn from.
    checksum TEXT PRIMARY KEY
) WITHOUT ROWID;

-- Everyone with a note needs a row, to be in the Noted list. Only history knew of these.
INSERT INTO accounts (id, node_id, login, search, sort_name)
SELECT account_id, '', login, fold(login), fold(login) FROM (
    SELECT account_id, login, max(at) FROM notes CROSS JOIN events USING (account_id)
    WHERE account_id NOT IN (SELECT id FROM accounts) GROUP BY account_id);

-- With the rest of this file, a sync that finds nothing reads no more of a large network than of a small one.
CREATE INDEX accounts_in_followers ON accounts (id, status) WHERE followers_since IS NOT NULL;
CREATE INDEX accounts_in_following ON accounts (id, status) WHERE following_since IS NOT NULL;

CREATE TABLE account_counts (
    -- How many accounts there are of each sort. The triggers on `accounts` keep this.
    lists INTEGER NOT NULL,
    in_followers INTEGER NOT NULL,
    in_following INTEGER NOT NULL,
    organization INTEGER NOT NULL,
    hidden_from_rest INTEGER NOT NULL,
    accounts INTEGER NOT NULL,
    PRIMARY KEY (lists, in_followers, in_following, organization, hidden_from_rest)
) WITHOUT ROWID;

INSERT INTO account_counts
SELECT lists, follows_you, following_since IS NOT NULL, organization, hidden_from_rest, count(*)
FROM accounts GROUP BY 1, 2, 3, 4, 5;

CREATE TRIGGER count_new_account AFTER INSERT ON accounts BEGIN
    INSERT INTO account_counts
    VALUES (new.lists, new.follows_you, new.following_since IS NOT NULL, new.organization, new.hidden_from_rest, 1)
    ON CONFLICT DO UPDATE SET accounts = accounts + excluded.accounts;
END;

CREATE TRIGGER count_changed_account AFTER UPDATE ON accounts BEGIN
    INSERT INTO account_counts
    VALUES (old.lists, old.follows_you, old.following_since IS NOT NULL, old.organization, old.hidden_from_rest, -1),
        (new.lists, new.follows_you, new.following_since IS NOT NULL, new.organization, new.hidden_from_rest, 1)
    ON CONFLICT DO UPDATE SET accounts = accounts + excluded.accounts;
END;

CREATE TRIGGER count_deleted_account AFTER DELETE ON accounts BEGIN
    INSERT INTO account_counts
    VALUES (old.lists, old.follows_you, old.following_since IS NOT NULL, old.organization, old.hidden_from_rest, -1)
    ON CONFLICT DO UPDATE SET accounts = accounts + excluded.accounts;
END;
