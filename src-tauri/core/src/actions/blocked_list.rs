//! Reading the whole list of blocked accounts, and settling the writes that it decides.
//!
//! Being in the list proves a block. Being absent from it never settles a write that is unsettled, and
//! counts for nothing where the pager has a doubt. GitHub is then asked about that account by itself.

use std::collections::{BTreeSet, HashMap};

use crate::github::GitHub;
use crate::github::blocks::BlockList;
use crate::github::lookup::Found;
use crate::model::account::{Account, AccountId, Side, Sides};
use crate::model::batch::Blocking;
use crate::store::blocks::{self, BlockSupport};
use crate::store::{Store, accounts, batch_writes, meta};
use crate::system::error::{BLOCKING_SCOPE, Error, ErrorKind, Result};

/// How many accounts one read asks about, at two requests each. The others stay in the Blocked list
/// until a later read.
const MAX_ASKED: usize = 100;

/// Whether a read may change what is recorded of batches.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Writes {
    Settle,
    LeaveAlone,
}

/// Asks GitHub whether blocking is possible here. If it is, this fills the Blocked list and settles
/// the writes that the list decides.
pub(crate) async fn refresh(github: &GitHub, store: &Store) -> Result<Blocking> {
    read(github, store, Writes::Settle).await
}

async fn read(github: &GitHub, store: &Store, writes: Writes) -> Result<Blocking> {
    let began = github.clock().now();
    let (support, stored, recorded) = store
        .read(|db| Ok((meta::get::<BlockSupport>(db)?, blocks::ids(db)?, batch_writes::about_blocks(db)?)))?;
    let recorded = if writes == Writes::Settle { recorded } else { Vec::new() };
    let unsettled = recorded.iter().filter(|write| write.progress.is_unsettled());
    let unsettled = BTreeSet::from_iter(unsettled.map(|write| write.account));
    let expected = BTreeSet::from_iter(stored.into_iter().chain(recorded.iter().map(|write| write.account)));
    let known_length = (support.blocking == Blocking::Available).then_some(expected.len());

    let (blocking, listed, answers) = match github.block_list(known_length).await? {
        BlockList::Accounts { accounts, is_vouched_for } => {
            let answers = answers(github, &accounts, is_vouched_for, &expected, &unsettled).await?;
            (Blocking::Available, accounts, answers)
        }
        BlockList::NeedsScope => (Blocking::NeedsScope, Vec::new(), HashMap::new()),
        BlockList::NoSuchRoute => (Blocking::Unavailable, Vec::new(), HashMap::new()),
    };
    let (asked_at, now) = (github.server_time_at(began), github.server_time());
    store.write(|db| {
        blocks::describe(db, &listed, now)?;
        if writes == Writes::Settle {
            blocks::settle_writes(db, &answers, asked_at, now)?;
        }
        blocks::update_list(db, &answers)?;
        meta::set(db, &BlockSupport { blocking, asked_at: github.clock().now() })
    })?;
    Ok(blocking)
}

/// Whether each account is blocked, for those who are listed and for as many of the `expected` as
/// GitHub has answered for.
async fn answers(
    github: &GitHub,
    listed: &[Account],
    is_vouched_for: bool,
    expected: &BTreeSet<AccountId>,
    unsettled: &BTreeSet<AccountId>,
) -> Result<HashMap<AccountId, bool>> {
    let mut answers = HashMap::from_iter(listed.iter().map(|account| (account.id, true)));
    let mut absent = expected.clone();
    absent.retain(|id| !answers.contains_key(id));
    for id in absent.intersection(unsettled) {
        answers.insert(*id, github.shows_block(*id).await?);
    }
    for id in absent.difference(unsettled).take(if is_vouched_for { usize::MAX } else { MAX_ASKED }) {
        answers.insert(*id, !is_vouched_for && github.shows_block_by_login(*id).await? == Some(true));
    }
    Ok(answers)
}

/// For a sync that cannot read the Blocked list: settles the blocks in doubt of those who still follow.
pub(crate) async fn settle_by_follows(github: &GitHub, store: &Store) -> Result<()> {
    let writes = store.read(batch_writes::about_blocks)?;
    let ids = Vec::from_iter(writes.iter().filter(|it| it.is_block_in_doubt()).map(|it| it.account));
    for account in store.read(|db| accounts::by_ids(db, &ids))? {
        let began = github.clock().now();
        let found = github.look_up_one(&account, Sides::only(Side::Followers)).await?;
        if matches!(found, Found::Account(it) if it.is_in(Side::Followers)) {
            store.write(|db| {
                batch_writes::note_still_following(db, account.id, github.server_time_at(began))
            })?;
        }
    }
    Ok(())
}

/// For a preview, so it fills the Blocked list and changes no batch.
pub(crate) async fn require_support(github: &GitHub, store: &Store) -> Result<()> {
    match read(github, store, Writes::LeaveAlone).await? {
        Blocking::Available => Ok(()),
        Blocking::Unavailable => Err(github.cannot_block()),
        Blocking::NeedsScope | Blocking::Unknown => Err(Error::new(
            ErrorKind::MissingScope,
            "Blocking and removing a follower need the user scope, which your token lacks. GitHub has no narrower \
             one for this. It could also edit your profile and read your email addresses, which Follow Sync never does.",
            "Sign in again and allow blocking. A fine-grained token needs write access to \"Block another user\".",
        ).for_scope(BLOCKING_SCOPE)),
    }
}
