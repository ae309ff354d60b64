-- When a suspect's profile last answered.
ALTER TABLE accounts ADD COLUMN checked_at INTEGER;

-- Whether someone on a page of the following list follows back.
ALTER TABLE walked ADD COLUMN follows_viewer INTEGER;

-- The pages of the last whole read of each REST list, to ask for again with their ETags.
CREATE TABLE rest_pages (
    side TEXT NOT NULL,
    number INTEGER NOT NULL,
    fetched_at INTEGER NOT NULL,
    etag TEXT,
    has_next INTEGER NOT NULL,
    -- JSON: an array of [id, node id, login, is an organisation].
    accounts TEXT NOT NULL,
    PRIMARY KEY (side, number)
);

-- The time in the journal. `at` becomes the time at which the account's story places the event.
ALTER TABLE events ADD COLUMN recorded_at INTEGER NOT NULL DEFAULT 0;
UPDATE events SET recorded_at = at;

-- Accounts whose story other devices have added to, until a sync has compared it with GitHub.
CREATE TABLE stories_ahead (account_id INTEGER PRIMARY KEY, compared INTEGER NOT NULL);

-- Files that version 1 could not download, or took for newer, are read again.
DELETE FROM gist_files WHERE state != 'sound';
UPDATE meta SET value = json_remove(value, '$.etag') WHERE key = 'gist' AND json_valid(value);

-- The batch whose items this one tries again, and to which its results belong.
ALTER TABLE batches ADD COLUMN retries INTEGER;

-- The order of writes across all batches, and when this item's went, by GitHub's clock.
ALTER TABLE batch_items ADD COLUMN write_number INTEGER;
ALTER TABLE batch_items ADD COLUMN written_at INTEGER;
-- What the follow is now may not be this write's doing, so an undo leaves it alone.
ALTER TABLE batch_items ADD COLUMN superseded INTEGER NOT NULL DEFAULT 0;
-- An unfollow that is final (1), that is not (0), or of which the preview said that it could not tell.
ALTER TABLE batch_items ADD COLUMN irreversible INTEGER DEFAULT 0;
-- It was one of three in a row that stopped the batch, and has gone to the end of the queue.
ALTER TABLE batch_items ADD COLUMN refused_before INTEGER NOT NULL DEFAULT 0;
UPDATE batch_items SET write_number = batch_id WHERE state = 'done' OR in_doubt;
DROP INDEX batch_items_by_state;
CREATE INDEX batch_items_by_state ON batch_items (batch_id, state, refused_before);
CREATE INDEX batch_items_written ON batch_items (account_id) WHERE write_number IS NOT NULL;
CREATE INDEX batch_items_by_write ON batch_items (write_number) WHERE write_number IS NOT NULL;

-- Followers who are, or may be, blocked only in order to remove them.
CREATE TABLE owed_unblocks (account_id INTEGER PRIMARY KEY);
