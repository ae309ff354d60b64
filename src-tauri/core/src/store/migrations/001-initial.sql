-- Times are milliseconds since 1970. A released migration is never edited.

-- Small JSON documents by name.
CREATE TABLE meta (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;

-- Everyone who is or was in the network, is kept, or was found by a search.
CREATE TABLE accounts (
    id INTEGER PRIMARY KEY,
    -- One bit for each list. It and `search` come first because searching scans them.
    lists INTEGER GENERATED ALWAYS AS (
        CASE WHEN ghost THEN 32 * (follows_you OR you_follow)
        ELSE follows_you
            + 2 * you_follow
            + 4 * (follows_you AND you_follow AND NOT organization)
            + 8 * (you_follow AND NOT follows_you AND NOT organization AND NOT kept)
            + 16 * (follows_you AND NOT you_follow AND NOT organization)
            + 64 * (you_follow AND organization)
        END + 128 * kept) STORED,
    -- Login, name and bio, and the name to sort by, without case or accents.
    search TEXT NOT NULL,
    sort_name TEXT NOT NULL,
    -- For each side: when the follow began (NULL: there is none), whether that date is GitHub's
    -- or only our first sight of it, and whether the REST list leaves the account out.
    followers_since INTEGER,
    followers_dated INTEGER NOT NULL DEFAULT 0,
    followers_hidden INTEGER NOT NULL DEFAULT 0,
    following_since INTEGER,
    following_dated INTEGER NOT NULL DEFAULT 0,
    following_hidden INTEGER NOT NULL DEFAULT 0,
    follower_count INTEGER,
    following_count INTEGER,
    organization INTEGER NOT NULL DEFAULT 0,
    kept INTEGER NOT NULL DEFAULT 0,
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
-- Each order has an index that answers "which page of which list" by itself.
CREATE INDEX accounts_by_followers_since ON accounts (followers_since, id, lists);
CREATE INDEX accounts_by_following_since ON accounts (following_since, id, lists);
CREATE INDEX accounts_by_name ON accounts (sort_name, id, lists);
CREATE INDEX accounts_by_follower_count ON accounts (follower_count, id, lists);
CREATE INDEX accounts_by_lists ON accounts (lists);
CREATE INDEX accounts_ghosts ON accounts (id) WHERE ghost;

-- The pages of a full sync in progress, appended as they arrive.
CREATE TABLE walked (
    side TEXT NOT NULL,
    id INTEGER NOT NULL,
    since INTEGER,
    node_id TEXT NOT NULL,
    login TEXT NOT NULL,
    detailed INTEGER NOT NULL,
    name TEXT,
    bio TEXT,
    follower_count INTEGER,
    following_count INTEGER
);

-- The journal. `gist_file` names a file in the Gist that holds the record; NULL means it is owed.
CREATE TABLE edits (key TEXT PRIMARY KEY, at INTEGER NOT NULL, value TEXT NOT NULL, gist_file TEXT) WITHOUT ROWID;
CREATE INDEX edits_by_file ON edits (gist_file);

CREATE TABLE events (
    key TEXT NOT NULL UNIQUE,
    at INTEGER NOT NULL,
    kind TEXT NOT NULL,
    account_id INTEGER NOT NULL,
    login TEXT NOT NULL,
    previous_login TEXT,
    since INTEGER,
    followed_back_at INTEGER,
    was_follower INTEGER,
    was_following INTEGER,
    -- Another device's sighting of an event that is shown already.
    repeat INTEGER NOT NULL DEFAULT 0,
    gist_file TEXT
);
CREATE INDEX events_by_time ON events (at, key);
CREATE INDEX events_by_account ON events (account_id, at);
CREATE INDEX events_by_file ON events (gist_file);

-- Derived from `events`, for the signals.
CREATE TABLE patterns (account_id INTEGER PRIMARY KEY, unfollows INTEGER NOT NULL, left_within INTEGER);

-- The follower count, each time a sync finds it changed.
CREATE TABLE follower_counts (at INTEGER PRIMARY KEY, followers INTEGER NOT NULL);

-- Fetched on demand. `pushed_at` is 0 for an account that never pushed.
CREATE TABLE profiles (account_id INTEGER PRIMARY KEY, profile TEXT NOT NULL);
CREATE TABLE pushes (account_id INTEGER PRIMARY KEY, pushed_at INTEGER NOT NULL, checked_at INTEGER NOT NULL);

-- The Gist's files as last read.
CREATE TABLE gist_files (
    name TEXT PRIMARY KEY,
    size INTEGER NOT NULL,
    state TEXT NOT NULL,
    written_at INTEGER NOT NULL
) WITHOUT ROWID;

-- The web app's followers, until the first sync has been compared with them.
CREATE TABLE baseline (id INTEGER PRIMARY KEY, node_id TEXT NOT NULL, login TEXT NOT NULL, ghost INTEGER NOT NULL);

CREATE TABLE batches (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    action TEXT NOT NULL,
    bulk INTEGER NOT NULL,
    state TEXT NOT NULL,
    -- The batch that this one reverses, and the one that ends when this one starts.
    undoes INTEGER,
    replaces INTEGER,
    at INTEGER NOT NULL,
    problem TEXT
);
CREATE INDEX batches_by_state ON batches (state);
CREATE INDEX batches_by_undone ON batches (undoes) WHERE undoes IS NOT NULL;

CREATE TABLE batch_items (
    batch_id INTEGER NOT NULL REFERENCES batches ON DELETE CASCADE,
    account_id INTEGER NOT NULL,
    -- The list it was picked from.
    list TEXT,
    ghost INTEGER NOT NULL,
    state TEXT NOT NULL,
    reason TEXT,
    -- A write was sent and its effect has not been read back.
    in_doubt INTEGER NOT NULL DEFAULT 0,
    UNIQUE (batch_id, account_id)
);
CREATE INDEX batch_items_by_state ON batch_items (batch_id, state);

-- When the last hour's follows and unfollows were sent.
CREATE TABLE writes (at INTEGER NOT NULL);
