-- A stored generated column cannot be altered, so `accounts` is built anew.
CREATE TABLE new_accounts (
    id INTEGER PRIMARY KEY,
    -- One bit for each list. It and `search` come first because searching scans them.
    lists INTEGER GENERATED ALWAYS AS (
        CASE WHEN ghost THEN 32 * (follows_you OR you_follow)
        ELSE follows_you
            + 2 * you_follow
            + 4 * (follows_you AND you_follow AND NOT organization)
            + 8 * (you_follow AND NOT follows_you AND NOT organization AND NOT kept)
            + 16 * (follows_you AND NOT you_follow AND NOT organization AND NOT dismissed)
            + 64 * (you_follow AND organization)
        END + 128 * kept + 256 * dismissed + 512 * blocked) STORED,
    -- Login, name and bio, and the name to sort by, without case or accents.
    search TEXT NOT NULL,
    sort_name TEXT NOT NULL,
    -- For each side, when the follow began, if that is known: GitHub gave a date, or history
    -- noticed the start. An undated follow that was there at the first sync may be of any age.
    followers_began INTEGER GENERATED ALWAYS AS (
        iif(followers_dated OR followers_noticed, followers_since, NULL)) STORED,
    following_began INTEGER GENERATED ALWAYS AS (
        iif(following_dated OR following_noticed, following_since, NULL)) STORED,
    follower_count INTEGER,
    following_count INTEGER,
    -- For each side: the follow's date (NULL: there is none), whether that date is GitHub's or only
    -- our first sight of it, and whether the REST list leaves the account out.
    followers_since INTEGER,
    followers_dated INTEGER NOT NULL DEFAULT 0,
    followers_hidden INTEGER NOT NULL DEFAULT 0,
    following_since INTEGER,
    following_dated INTEGER NOT NULL DEFAULT 0,
    following_hidden INTEGER NOT NULL DEFAULT 0,
    -- Whether history has the start of a follow. The triggers below keep these.
    followers_noticed INTEGER NOT NULL DEFAULT 0,
    following_noticed INTEGER NOT NULL DEFAULT 0,
    organization INTEGER NOT NULL DEFAULT 0,
    kept INTEGER NOT NULL DEFAULT 0,
    dismissed INTEGER NOT NULL DEFAULT 0,
    blocked INTEGER NOT NULL DEFAULT 0,
    -- A follow (1) or unfollow (0) that is shown already but not yet confirmed.
    pending INTEGER,
    ghost INTEGER NOT NULL DEFAULT 0,
    -- The `suspicion` at the last profile check. A check is due whenever the two differ.
    checked INTEGER NOT NULL DEFAULT 0,
    -- Suspect since the first sync, so that being a ghost is no news.
    never_seen_alive INTEGER NOT NULL DEFAULT 0,
    node_id TEXT NOT NULL,
    login TEXT NOT NULL,
    name TEXT,
    bio TEXT,
    follows_you INTEGER GENERATED ALWAYS AS (followers_since IS NOT NULL),
    you_follow INTEGER GENERATED ALWAYS AS (coalesce(pending, following_since IS NOT NULL)),
    connected INTEGER GENERATED ALWAYS AS (followers_since IS NOT NULL OR following_since IS NOT NULL),
    suspicion INTEGER GENERATED ALWAYS AS (
        (follower_count IS 0 AND following_count IS 0) + 2 * followers_hidden + 4 * following_hidden)
);
INSERT INTO new_accounts (
    id, search, sort_name, follower_count, following_count, followers_since, followers_dated, followers_hidden,
    following_since, following_dated, following_hidden, organization, kept, pending, ghost, checked,
    never_seen_alive, node_id, login, name, bio)
SELECT
    id, search, sort_name, follower_count, following_count, followers_since, followers_dated, followers_hidden,
    following_since, following_dated, following_hidden, organization, kept, pending, ghost, checked,
    never_seen_alive, node_id, login, name, bio
FROM accounts;
DROP TABLE accounts;
ALTER TABLE new_accounts RENAME TO accounts;

UPDATE accounts SET followers_noticed = 1 WHERE id IN (SELECT account_id FROM events WHERE kind = 'followed-you');
UPDATE accounts SET following_noticed = 1 WHERE id IN (SELECT account_id FROM events WHERE kind = 'you-followed');

-- Version 1 stored the dismissals that other devices put in the Gist, without knowing what they were.
INSERT INTO accounts (id, node_id, login, organization, search, sort_name, dismissed)
SELECT CAST(substr(key, 9) AS INTEGER), value ->> 'nodeId', value ->> 'login', value ->> 'organization' IS 1,
    lower(value ->> 'login'), lower(value ->> 'login'), 1
FROM edits
WHERE CASE WHEN key GLOB 'dismiss:[0-9]*' AND json_valid(value)
    THEN json_type(value, '$.login') = 'text' AND json_type(value, '$.nodeId') = 'text' END
ON CONFLICT DO UPDATE SET dismissed = 1;

-- Each order has an index that answers "which page of which list" by itself.
CREATE INDEX accounts_by_followers_began ON accounts (followers_began, id, lists);
CREATE INDEX accounts_by_following_began ON accounts (following_began, id, lists);
CREATE INDEX accounts_by_name ON accounts (sort_name, id, lists);
CREATE INDEX accounts_by_follower_count ON accounts (follower_count, id, lists);
CREATE INDEX accounts_by_lists ON accounts (lists);
CREATE INDEX accounts_by_followers_since ON accounts (followers_since, id, lists) WHERE followers_since IS NOT NULL;
CREATE INDEX accounts_by_following_since ON accounts (following_since, id, lists) WHERE following_since IS NOT NULL;
CREATE INDEX accounts_ghosts ON accounts (id) WHERE ghost;

-- An event and its account arrive in either order.
CREATE TRIGGER notice_follow AFTER INSERT ON events WHEN new.kind IN ('followed-you', 'you-followed') BEGIN
    UPDATE accounts SET
        followers_noticed = followers_noticed OR new.kind = 'followed-you',
        following_noticed = following_noticed OR new.kind = 'you-followed'
    WHERE id = new.account_id;
END;
CREATE TRIGGER notice_earlier_follows AFTER INSERT ON accounts
WHEN EXISTS (SELECT * FROM events WHERE account_id = new.id) BEGIN
    UPDATE accounts SET
        followers_noticed = EXISTS (SELECT * FROM events WHERE account_id = new.id AND kind = 'followed-you'),
        following_noticed = EXISTS (SELECT * FROM events WHERE account_id = new.id AND kind = 'you-followed')
    WHERE id = new.id;
END;

-- Both stay on this device: the batch that made the change, and whether History has shown it.
ALTER TABLE events ADD COLUMN batch_id INTEGER;
ALTER TABLE events ADD COLUMN seen INTEGER NOT NULL DEFAULT 0;
UPDATE events SET seen = 1;
CREATE INDEX events_by_batch ON events (batch_id, kind) WHERE batch_id IS NOT NULL;
CREATE INDEX events_unseen ON events (kind) WHERE NOT seen;
