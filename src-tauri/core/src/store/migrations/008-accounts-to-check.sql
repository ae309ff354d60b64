-- The status counts the accounts whose ghost check is due, and must not read them all to do so.
CREATE INDEX accounts_to_check ON accounts (id) WHERE checked != suspicion;
