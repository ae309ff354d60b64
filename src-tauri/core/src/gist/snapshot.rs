//! The snapshot of the network: lines of JSON, compressed. The first line is a header, and each
//! other holds a block of accounts by column, which compresses far better than rows do.
//!
//! The parts in the Gist join into one zstd stream. The header has the sync state and the counts of followers
//! over time, and a block has 5,000 accounts. Bios are left out when they would take the Gist past 60 bytes a
//! connection, and a restored device then gets them with its next full sync.

use std::io::{self, BufRead, BufReader, Read, Write};

use rusqlite::Connection;
use serde::{Deserialize, Serialize};

use super::format::{COMPRESSION, decompressor};
use crate::github::node_id;
use crate::model::account::{Account, AccountId, AccountStatus, Details, Side, Sides};
use crate::model::contact::Contact;
use crate::model::sync_state::SyncState;
use crate::store::snapshot::{self, Follow, Member};
use crate::store::{Sql, accounts, known_moments, lists, meta, stories};
use crate::system::clock::{Millis, SECOND, is_plausible};

const BLOCK: usize = 5000;
const LONGEST_LINE: u64 = 32 << 20;
/// Real snapshots expand about fourfold.
const MAX_EXPANSION: u64 = 200;
/// 60 bytes a connection once in base64, with room for the other files.
const BYTES_PER_CONNECTION: u64 = 43;

const ORGANIZATION: u8 = 1;
const GHOST: u8 = 2;
const NEVER_SEEN_ALIVE: u8 = 4;
const CHECK_DUE: u8 = 8;
const DATED: Sides<u8> = Sides { followers: 16, following: 32 };
const HIDDEN: Sides<u8> = Sides { followers: 64, following: 128 };

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Header {
    /// With its times by GitHub's clock.
    pub sync: SyncState,
    pub follower_counts: Vec<(Millis, u64)>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Block {
    /// Each id less the one before it in the block.
    ids: Vec<AccountId>,
    /// `null` where it is the usual one for the id.
    node_ids: Vec<Option<String>>,
    logins: Vec<String>,
    names: Vec<Option<String>>,
    bios: Vec<Option<String>>,
    counts: Sides<Vec<Option<i64>>>,
    /// In seconds.
    since: Sides<Vec<Option<i64>>>,
    flags: Vec<u8>,
}

/// Returns the snapshot and the revision of the network in it. Bios are left out if they would
/// make it too large: they are the one thing that a device can do without until its next full sync.
pub(crate) fn pack(db: &Connection) -> Sql<(Vec<u8>, u64)> {
    let sync = meta::get::<SyncState>(db)?.shifted(meta::get::<Contact>(db)?.clock_error);
    let header = Header { sync, follower_counts: lists::follower_counts(db)? };
    let mut packed = compress(db, &header, true)?;
    if packed.len() as u64 > header.sync.connections.max(1000) * BYTES_PER_CONNECTION {
        packed = compress(db, &header, false)?;
    }
    Ok((packed, header.sync.revision))
}

fn compress(db: &Connection, header: &Header, with_bios: bool) -> Sql<Vec<u8>> {
    fn write_line(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
        out.write_all(&serde_json::to_vec(value)?)?;
        out.write_all(b"\n")
    }
    let failed = |error: io::Error| rusqlite::Error::ToSqlConversionFailure(error.into());
    let mut out = zstd::Encoder::new(Vec::new(), COMPRESSION).map_err(failed)?;
    write_line(&mut out, header).map_err(failed)?;
    let mut after = AccountId::MIN;
    loop {
        let members = snapshot::members_after(db, after, BLOCK)?;
        let Some(last) = members.last() else { return out.finish().map_err(failed) };
        after = last.account.id;
        write_line(&mut out, &Block::of(members, with_bios)).map_err(failed)?;
    }
}

/// What came of unpacking a snapshot.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unpacked {
    Restored,
    /// It is damaged, or holds impossible values. The database is as it was.
    Unsound,
}

/// Fills the database from a snapshot.
pub(crate) fn unpack(db: &Connection, packed: &[u8]) -> Sql<Unpacked> {
    db.execute_batch("SAVEPOINT snapshot")?;
    let unpacked = accounts::load_in_bulk(db, || restore(db, packed))?;
    db.execute_batch(match unpacked {
        Unpacked::Restored => "RELEASE snapshot",
        Unpacked::Unsound => "ROLLBACK TO snapshot; RELEASE snapshot",
    })?;
    Ok(unpacked)
}

fn restore(db: &Connection, packed: &[u8]) -> Sql<Unpacked> {
    // If the lists of an unfinished first sync stayed, the next sync could not tell who is new since the snapshot.
    accounts::clear_follows(db)?;
    let Some(header) = read(packed, |members| snapshot::restore(db, &members))? else {
        return Ok(Unpacked::Unsound);
    };
    stories::retell_ghosts(db)?;
    if let Some(at) = header.sync.last_sync {
        known_moments::begin_own_at(db, at)?;
    }
    lists::add_follower_counts(db, &header.follower_counts)?;
    meta::set(db, &header.sync.shifted(-meta::get::<Contact>(db)?.clock_error))?;
    Ok(Unpacked::Restored)
}

/// Hands `take` each block of members. Returns the header, or `None` if the snapshot proves unsound.
pub(crate) fn read(packed: &[u8], mut take: impl FnMut(Vec<Member>) -> Sql<()>) -> Sql<Option<Header>> {
    let Ok(lines) = decompressor(packed, packed.len() as u64 * MAX_EXPANSION) else { return Ok(None) };
    let mut lines = BufReader::new(lines);
    let mut next_line = || {
        let mut line = Vec::new();
        (&mut lines).take(LONGEST_LINE).read_until(b'\n', &mut line).ok().map(|_| line)
    };
    let header = next_line().and_then(|line| serde_json::from_slice::<Header>(&line).ok());
    let Some(header) = header.filter(Header::is_plausible) else { return Ok(None) };
    loop {
        let members = match next_line() {
            Some(line) if line.is_empty() => return Ok(Some(header)),
            line => line.and_then(|line| serde_json::from_slice::<Block>(&line).ok()?.members()),
        };
        let Some(members) = members else { return Ok(None) };
        take(members)?;
    }
}

impl Header {
    fn is_plausible(&self) -> bool {
        let Self { sync, follower_counts } = self;
        let (Some(last_sync), Some(last_full)) = (sync.last_sync, sync.last_full) else { return false };
        let times = [last_sync, last_full, sync.newest.followers.at, sync.newest.following.at];
        let numbers =
            [sync.totals.followers.unsigned_abs(), sync.totals.following.unsigned_abs(), sync.revision];
        let mut times = times.into_iter().chain(follower_counts.iter().map(|(at, _)| *at));
        let mut numbers = numbers.into_iter().chain(follower_counts.iter().map(|(_, count)| *count));
        times.all(is_plausible) && numbers.all(|number| number <= u32::MAX.into())
    }
}

impl Block {
    fn of(members: Vec<Member>, with_bios: bool) -> Self {
        let mut block = Self::default();
        let mut previous_id = 0;
        for Member { account, follows, status, never_seen_alive, check_due } in members {
            let details = account.details.unwrap_or_default();
            block.ids.push(account.id.wrapping_sub(previous_id));
            previous_id = account.id;
            block.node_ids.push(Some(account.node_id).filter(|given| *given != node_id::usual(account.id)));
            block.logins.push(account.login);
            block.names.push(details.name);
            block.bios.push(details.bio.filter(|_| with_bios));
            block.counts.followers.push(details.followers);
            block.counts.following.push(details.following);
            let mut flags = vec![
                (ORGANIZATION, account.organization),
                (GHOST, status.is_ghost()),
                (NEVER_SEEN_ALIVE, never_seen_alive),
                (CHECK_DUE, check_due),
            ];
            for side in Side::BOTH {
                block.since[side].push(follows[side].since.map(|since| since / SECOND));
                let is_hidden = status.is_hidden_from_rest() && follows[side].since.is_some();
                flags.extend([(DATED[side], follows[side].dated), (HIDDEN[side], is_hidden)]);
            }
            block.flags.push(flags.into_iter().filter(|(_, set)| *set).map(|(flag, _)| flag).sum());
        }
        block
    }

    /// `None` if a column is short or a value is out of range.
    fn members(&self) -> Option<Vec<Member>> {
        let mut id: AccountId = 0;
        let member = |(at, step): (usize, &AccountId)| {
            id = id.wrapping_add(*step);
            let flags = *self.flags.get(at)?;
            let follow = |side: Side| {
                let since = self.since[side].get(at)?.map(|seconds| seconds.saturating_mul(SECOND));
                let follow = Follow { since, dated: flags & DATED[side] != 0 };
                since.is_none_or(is_plausible).then_some(follow)
            };
            let details = Details {
                name: self.names.get(at)?.clone(),
                bio: self.bios.get(at)?.clone(),
                followers: *self.counts.followers.get(at)?,
                following: *self.counts.following.get(at)?,
            };
            let node_id = self.node_ids.get(at)?.clone().unwrap_or_else(|| node_id::usual(id));
            let login = self.logins.get(at)?.clone();
            let organization = flags & ORGANIZATION != 0;
            Some(Member {
                account: Account { id, node_id, login, organization, details: Some(details) },
                follows: Sides { followers: follow(Side::Followers)?, following: follow(Side::Following)? },
                status: AccountStatus::of(
                    flags & GHOST != 0,
                    flags & (HIDDEN.followers | HIDDEN.following) != 0,
                ),
                never_seen_alive: flags & NEVER_SEEN_ALIVE != 0,
                check_due: flags & CHECK_DUE != 0,
            })
        };
        self.ids.iter().enumerate().map(member).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::option::of;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn member() -> impl Strategy<Value = Member> {
        let follow = || {
            (of(0..2_000_000_000i64), any::<bool>())
                .prop_map(|(since, dated)| Follow { since: since.map(|it| it * SECOND), dated })
        };
        let details = (of(".{0,9}"), of(".{0,9}"), of(0..99i64), of(0..99i64))
            .prop_map(|(name, bio, followers, following)| Details { name, bio, followers, following });
        (1..5_000_000_000i64, of("[A-Z]{4}"), "[a-z-]{1,9}", details, follow(), follow(), any::<[bool; 5]>())
            .prop_map(
                |(
                    id,
                    node_id,
                    login,
                    details,
                    followers,
                    following,
                    [organization, ghost, hidden, never_seen_alive, check_due],
                )| {
                    let node_id = node_id.unwrap_or_else(|| node_id::usual(id));
                    let account = Account { id, node_id, login, organization, details: Some(details) };
                    let is_connected = followers.since.or(following.since).is_some();
                    Member {
                        account,
                        follows: Sides { followers, following },
                        status: AccountStatus::of(ghost, hidden && is_connected),
                        never_seen_alive,
                        check_due,
                    }
                },
            )
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn a_block_gives_back_exactly_what_went_in(members in proptest::collection::vec(member(), 0..8)) {
            let line = serde_json::to_string(&Block::of(members.clone(), true)).unwrap();
            prop_assert!(!line.contains('\n'));
            prop_assert_eq!(serde_json::from_str::<Block>(&line).unwrap().members(), Some(members));
        }
    }
}
