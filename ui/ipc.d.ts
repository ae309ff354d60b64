// Generated from Rust. To update it: UPDATE_BINDINGS=1 cargo test the_pages_types

export type Access = "follows" | "blocks";

export type AccountSummary = {
/**
 * Identifies it when switching accounts or signing out.
 */
key: string,
/**
 * The name of its host, such as `github.com`.
 */
host: string,
/**
 * GitHub's number for it.
 */
id: number,
/**
 * As last seen.
 */
login: string,
/**
 * From its profile.
 */
name: string | null,
/**
 * Added by its username, with no token.
 */
lookOnly: boolean, };

export type Action = "follow" | "unfollow" | "remove-follower" | "block" | "unblock";

export type AppStatus = { demo: boolean, startAtLogin: boolean, version: string,
/**
 * Whether this build asks for newer releases at all.
 */
checksForReleases: boolean, release: Release | null,
/**
 * The signed-in accounts, the active one first.
 */
accounts: Array<AccountSummary>,
/**
 * The active account's state, if one is open.
 */
network: NetworkStatus | null,
/**
 * Why an account that should be open is not.
 */
problem: Problem | null,
/**
 * The settings in force.
 */
settings: Settings,
/**
 * The host that a sign-in goes to unless another is named.
 */
defaultHost: string,
/**
 * The token comes from `FOLLOW_SYNC_TOKEN`, so signing in and out is not offered.
 */
tokenFromEnvironment: boolean,
/**
 * The most characters that a note can have.
 */
noteLimit: number,
/**
 * What the user has yet to be told about their own data.
 */
notices: Array<Notice>, };

export type Batch = {
/**
 * Its number.
 */
id: number,
/**
 * What it does to each account.
 */
action: Action,
/**
 * Kept accounts are out of a bulk unfollow's reach, and dismissed ones out of a bulk follow's.
 */
bulk: boolean,
/**
 * Where it is in its life.
 */
state: BatchState,
/**
 * The batch that this one reverses.
 */
undoes: number | null,
/**
 * The batch whose items this one tries again. That one gets its results, and its undo.
 */
retries: number | null,
/**
 * When it was started, or drafted if it has not been.
 */
at: number,
/**
 * What stopped it early.
 */
problem: Problem | null,
/**
 * How many accounts it has. The next four counts add up to this.
 */
total: number,
/**
 * How many were changed.
 */
done: number,
/**
 * How many were left alone, each with a reason.
 */
skipped: number,
/**
 * How many could not be changed.
 */
failed: number,
/**
 * How many have no result yet.
 */
waiting: number,
/**
 * How many of those waiting have had a write sent, which has not been seen through.
 */
inDoubt: number,
/**
 * How many accounts an undo would cover.
 */
reversible: number,
/**
 * The account, for a batch of one.
 */
only: BatchItem | null,
/**
 * About how long the waiting accounts will take.
 */
timeLeft: number,
/**
 * Why it is held up, if it is running in this process.
 */
wait: Wait | null, };

export type BatchItem = {
/**
 * GitHub's id for the account.
 */
id: number,
/**
 * Its login as last seen.
 */
login: string,
/**
 * The name on its profile.
 */
name: string | null,
/**
 * Whether it is an organization.
 */
organization: boolean,
/**
 * The preview showed it as a ghost, so unfollowing it is final.
 */
ghost: boolean,
/**
 * GitHub says that they cannot be followed, so unfollowing them is final.
 */
irreversible: boolean,
/**
 * A write was sent and has not been seen through, so GitHub may have made the change.
 */
inDoubt: boolean,
/**
 * What has become of it.
 */
state: ItemState,
/**
 * Why it was skipped or failed.
 */
reason: string | null,
/**
 * Filled in where a batch's items are listed.
 */
signals: Array<Signal>,
/**
 * As on its [`Row`](crate::Row), and filled in with `signals`.
 */
note: string | null,
/**
 * As on its [`Row`](crate::Row), and filled in with `signals`.
 */
starred: number | null,
/**
 * Whether you follow each other. It is filled in with `signals`.
 */
mutual: boolean, };

export type BatchState = "draft" | "running" | "paused" | "interrupted" | "cancelled" | "finished";

export type Blocking = "unknown" | "available" | "needs-scope" | "unavailable";

export type Bookmark = {
/**
 * The latest change that had reached this device.
 */
arrival: number,
/**
 * Where that report ended, and the next begins.
 */
at: number, };

export type Budget = {
/**
 * What an hour allows.
 */
limit: number,
/**
 * What is left of it.
 */
remaining: number,
/**
 * When it is filled again.
 */
resetsAt: number, };

export type Budgets = {
/**
 * In points, if GraphQL has been asked.
 */
graphql: Budget | null,
/**
 * In requests, if REST has been asked.
 */
rest: Budget | null, };

export type BulkAction = {
/**
 * The batch, which [`HistoryQuery::batch`] opens.
 */
batch: number,
/**
 * How many events the line stands for.
 */
count: number, };

export type Changes = {
/**
 * New followers.
 */
followedYou: number,
/**
 * Followers who left.
 */
unfollowedYou: number,
/**
 * Accounts that were deleted or became ghosts.
 */
gone: number,
/**
 * Accounts that took another login.
 */
renamed: number,
/**
 * Follows by the user.
 */
youFollowed: number,
/**
 * Unfollows by the user.
 */
youUnfollowed: number,
/**
 * Ghosts that were reinstated.
 */
back: number,
/**
 * Followers whom the user removed.
 */
youRemoved: number,
/**
 * Blocks by the user.
 */
youBlocked: number,
/**
 * Blocks that the user lifted.
 */
youUnblocked: number, };

export type Chart = {
/**
 * Oldest first. It reaches back before the first sync, if it was asked to and follow dates are known.
 */
line: Array<ChartPoint>,
/**
 * Oldest first. Together they span the line.
 */
bars: Array<ChartBar>, };

export type ChartBar = {
/**
 * Its start.
 */
from: number,
/**
 * Its end.
 */
to: number,
/**
 * How many came.
 */
gained: number,
/**
 * How many left.
 */
lost: number, };

export type ChartPoint = {
/**
 * The moment.
 */
at: number,
/**
 * The number.
 */
followers: number,
/**
 * True for a count that a sync knew. Before the first sync, a point is that sync's count less those
 * of today's followers who followed in between, and so misses everyone who had left by then.
 */
recorded: boolean, };

export type Counts = {
/**
 * In Followers.
 */
followers: number,
/**
 * In Following.
 */
following: number,
/**
 * In Mutuals.
 */
mutuals: number,
/**
 * In Not following back.
 */
"not-following-back": number,
/**
 * In Fans.
 */
fans: number,
/**
 * In Ghosts.
 */
ghosts: number,
/**
 * In Organizations.
 */
organizations: number,
/**
 * In Kept.
 */
kept: number,
/**
 * In Dismissed.
 */
dismissed: number,
/**
 * In Blocked.
 */
blocked: number,
/**
 * In Noted.
 */
noted: number, };

export type EngineEvent = { "type": "changed" } | { "type": "sync-progress",
/**
 * How far it is.
 */
progress: SyncProgress, } | { "type": "synced",
/**
 * What it found.
 */
report: SyncReport, } | { "type": "sync-failed",
/**
 * Why.
 */
problem: Problem, } | { "type": "batch",
/**
 * As it is now.
 */
batch: Batch, } | { "type": "waiting-for-process",
/**
 * Its id, unless it is of a release that does not tell.
 */
process: number | null, };

export type ErrorKind = "sign-in-needed" | "missing-scope" | "oauth-app-needed" | "no-keyring" | "keyring-locked" | "offline" | "unavailable" | "rate-limited" | "refused" | "not-found" | "usage" | "data" | "cancelled" | "untrusted-certificate";

export type ExportFormat = "csv" | "json";

export type Fact = "follow-date" | "follower-count" | "following-count" | "activity" | "stars";

export type Finding = {
/**
 * What was checked, as a statement such as "The keyring answers".
 */
check: string,
/**
 * Whether the statement is true.
 */
verdict: Verdict,
/**
 * What the app does about a failure.
 */
consequence: string | null,
/**
 * For a read that worked, the API that served it.
 */
road: Road | null,
/**
 * What GitHub said, or what a sync recorded.
 */
detail: string | null,
/**
 * Whether the app cannot sync or act without it.
 */
essential: boolean, };

export type FollowerChange = {
/**
 * As in History.
 */
at: number,
/**
 * `None` for a departure whose reason is still being checked.
 */
kind: HistoryKind | null,
/**
 * As it was at the time.
 */
login: string,
/**
 * The account as it is today.
 */
row: Row,
/**
 * Why this person matters to the user, if they do.
 */
tie: Tie | null,
/**
 * For a loss, how long they had followed, if that is known.
 */
followedFor: number | null, };

export type GistCondition = "off" | "not-made" | "up-to-date" | "write-owed" | "public" | "no-scope" | "trouble" | "needs-sign-in";

export type GistStatus = {
/**
 * How this device stands with it.
 */
condition: GistCondition,
/**
 * Its page on GitHub.
 */
url: string | null,
/**
 * The size of its files together.
 */
bytes: number,
/**
 * When this device last wrote to it.
 */
lastWrite: number | null,
/**
 * What keeps it from being read or written.
 */
problem: Problem | null,
/**
 * That problem has kept this device from ever reading it, so the keeps, notes and settings of
 * other devices are missing here.
 */
unread: boolean, };

export type HistoryEntry = {
/**
 * When it happened, or where GitHub gives no date, when a sync found it.
 */
at: number,
/**
 * What happened.
 */
kind: HistoryKind,
/**
 * The other account.
 */
id: number,
/**
 * As it was at the time.
 */
login: string,
/**
 * The name on its profile today.
 */
name: string | null,
/**
 * Whether it is an organization and not a person.
 */
organization: boolean,
/**
 * For a rename, the login that it had before.
 */
previousLogin: string | null,
/**
 * The date of the follow that began or ended, where GitHub gave one.
 */
since: number | null,
/**
 * How many follow the account, as last seen.
 */
followers: number | null,
/**
 * What is worth knowing about the account today.
 */
signals: Array<Signal>, };

export type HistoryKind = "followed-you" | "unfollowed-you" | "account-gone" | "renamed" | "you-followed" | "you-unfollowed" | "account-back" | "you-removed" | "you-blocked" | "you-unblocked";

export type HistoryLine = {
/**
 * What to ask for it by.
 */
id: number,
/**
 * For a bulk action, its last event.
 */
entry: HistoryEntry,
/**
 * Someone else's doing that was stored after the user last looked.
 */
new: boolean,
/**
 * The account as it is today, unless it is known only from history.
 */
row: Row | null,
/**
 * What you wrote about the account, also where it has no `row`.
 */
note: string | null,
/**
 * Set where the line stands for several events.
 */
group: BulkAction | null, };

export type HistoryLineIds = {
/**
 * Newest first.
 */
ids: Array<number>,
/**
 * What to mark as seen once the user has looked.
 */
mark: number, };

export type HistoryQuery = {
/**
 * None means every kind.
 */
kinds?: Array<HistoryKind>,
/**
 * Words that must all be in the login, an earlier login, the name or the bio.
 */
search?: string,
/**
 * Only the lines that are `new`.
 */
onlyNew?: boolean,
/**
 * Opens a bulk action: its events, each on a line.
 */
batch?: number | null,
/**
 * Signals that the account must all have today.
 */
with?: Array<SignalFilter>,
/**
 * Signals of which it must have none.
 */
without?: Array<SignalFilter>, };

export type ImportList = {
/**
 * What to ask for it by. No two lists of a file share one.
 */
name: string,
/**
 * How many different logins it has.
 */
count: number,
/**
 * Whether its logins are in the preview.
 */
taken: boolean, };

export type ImportOutcome = { "kind": "ready" } & ImportPreview | { "kind": "undecided" } & ImportQuestion;

export type ImportPreview = {
/**
 * Accounts that are not kept yet.
 */
toKeep: Array<ImportedAccount>,
/**
 * Accounts that this device keeps already.
 */
alreadyKept: Array<ImportedAccount>,
/**
 * Logins that nobody holds.
 */
notFound: Array<string>,
/**
 * Logins that GitHub could not look up this time.
 */
unreadable: Array<string>,
/**
 * One for each reason.
 */
skipped: Array<Skipped>,
/**
 * The lists to choose among. Empty if the file is plainly one keep list.
 */
lists: Array<ImportList>, };

export type ImportQuestion = {
/**
 * One or more sentences.
 */
cause: string,
/**
 * At least one.
 */
lists: Array<ImportList>, };

export type ImportedAccount = {
/**
 * GitHub's numeric id.
 */
id: number,
/**
 * As it is today, which may differ from what the file has.
 */
login: string,
/**
 * The name on its profile.
 */
name: string | null,
/**
 * Whether it is an organization and not a person.
 */
organization: boolean, };

export type ItemState = "waiting" | "done" | "skipped" | "failed";

export type JsonValue = number | string | boolean | Array<JsonValue> | { [key in string]: JsonValue } | null;

export type KeepReport = {
/**
 * Accounts that were added or taken out.
 */
changed: number,
/**
 * The ids of those accounts, which are the ones to change back.
 */
changedIds: Array<number>,
/**
 * Accounts that were already as asked.
 */
unchanged: number,
/**
 * Logins that nobody holds.
 */
unresolved: Array<string>,
/**
 * Where a file had something that was passed over, as in "line 3". Never its text, which
 * could be a secret.
 */
ignored: Array<string>,
/**
 * Logins that GitHub could not look up this time.
 */
unreadable: Array<string>, };

export type LastPush = { "state": "unknown" } | { "state": "never" } | { "state": "at",
/**
 * When it was made.
 */
at: number, };

export type Link = { "to": "profile",
/**
 * The account's login.
 */
login: string, } | { "to": "repository",
/**
 * The owner's login.
 */
login: string,
/**
 * The repository's name, without its owner.
 */
name: string, } | { "to": "gist" } | { "to": "new-token",
/**
 * The host to make the token on. Empty means the default one.
 */
host: string, } | { "to": "new-blocking-token",
/**
 * The host to make the token on. Empty means the default one.
 */
host: string, } | { "to": "new-oauth-app",
/**
 * The host to register the app on. Empty means the default one.
 */
host: string, };

export type ListDate = { "kind": "followed-you",
/**
 * When it began.
 */
at: number, } | { "kind": "you-followed",
/**
 * When it began.
 */
at: number, };

export type ListIds = {
/**
 * What the page names as `known` when it next asks.
 */
version: number,
/**
 * How many of the page's first ids come first.
 */
sameAtStart: number, between: Array<number>,
/**
 * How many of its last ids come last.
 */
sameAtEnd: number, };

export type ListName = "followers" | "following" | "mutuals" | "not-following-back" | "fans" | "ghosts" | "organizations" | "kept" | "dismissed" | "blocked" | "noted";

export type ListQuery = {
/**
 * The list to read.
 */
list: ListName,
/**
 * Words that must all be in the login, name, bio or note.
 */
search: string,
/**
 * The same as one more in `with`.
 */
signal: SignalFilter | null,
/**
 * The order of the answer.
 */
sort: Sort,
/**
 * Signals that an account must all have.
 */
with?: Array<SignalFilter>,
/**
 * Signals of which it must have none.
 */
without?: Array<SignalFilter>,
/**
 * The follow that the list is about is known to be at least this many days old.
 */
olderThan?: number | null,
/**
 * That follow is known to be less than this many days old.
 */
newerThan?: number | null,
/**
 * They are known to have at least this many followers.
 */
minFollowers?: number | null,
/**
 * They are known to have at most this many.
 */
maxFollowers?: number | null,
/**
 * Only these accounts.
 */
among?: Array<number> | null, };

export type LookPlan = {
/**
 * As GitHub spells it.
 */
login: string,
/**
 * From the account's profile.
 */
name: string | null,
/**
 * How many follow the account.
 */
followers: number,
/**
 * How many it follows.
 */
following: number,
/**
 * For each sync.
 */
requests: number,
/**
 * How long the budget would hold the first sync up; 0 if it fits in what is left of this hour's.
 */
wait: number, };

export type Movement = {
/**
 * Its length at the start of the period.
 */
before: number,
/**
 * New follows, and accounts that are back on GitHub.
 */
gained: number,
/**
 * Follows that ended, whoever ended them, and accounts that are gone.
 */
lost: number,
/**
 * Its length at the end.
 */
after: number, };

export type NetworkStatus = {
/**
 * Zero for a list that is still loading.
 */
counts: Counts,
/**
 * The lists that the first sync has not completed yet.
 */
loading: Array<ListName>,
/**
 * There is no token, so only what is public can be read.
 */
lookOnly: boolean,
/**
 * GitHub refuses GraphQL to this token, so there are no new ghosts, bios or follow dates.
 */
restOnly: boolean,
/**
 * The first sync has shown the lists, and has yet to add their dates, details and ghosts.
 */
awaitsDetails: boolean,
/**
 * How many accounts have left the lists and are not in History yet, since the reason is unknown.
 */
departuresBeingChecked: number,
/**
 * Whether this host and token allow blocking.
 */
blocking: Blocking,
/**
 * The logins of followers whose removal was cut short, and who may still be blocked.
 */
unblocksOwed: Array<string>,
/**
 * GitHub's own totals, and the two known reasons why they differ from `counts`.
 */
reported: Sides<number>,
/**
 * How many ghosts GitHub's totals include.
 */
ghosts: Sides<number>,
/**
 * How many entries GitHub lists and cannot describe.
 */
unreadable: number,
/**
 * When the last sync of any kind finished.
 */
lastSync: number | null,
/**
 * When the last sync that read everyone finished.
 */
lastFullSync: number | null,
/**
 * `None` for a network too large to sync by itself.
 */
nextSync: number | null,
/**
 * Such a network has gone stale, so the user should be asked.
 */
syncPrompt: boolean,
/**
 * The progress of the sync that this process is running.
 */
sync: SyncProgress | null,
/**
 * Why the last sync failed, if it did.
 */
syncProblem: Problem | null,
/**
 * What keeps any request from working: no network, a rejected token, a locked keyring.
 */
obstacle: Problem | null,
/**
 * The scopes that the app needs and the token lacks.
 */
missingScopes: Array<string>,
/**
 * When the token expires, if it does and the app cannot refresh it.
 */
tokenExpiresAt: number | null,
/**
 * What to tell the user about that, from a week before.
 */
tokenWarning: string | null,
/**
 * What is left of GitHub's hourly limits.
 */
budgets: Budgets,
/**
 * The state of the user's Gist.
 */
gist: GistStatus,
/**
 * Those running, paused or interrupted, newest first.
 */
batches: Array<Batch>,
/**
 * The bulk batches that have ended while this process ran, newest first, until each is dismissed
 * with [`Network::dismiss_result`].
 */
results: Array<Batch>,
/**
 * How many accounts in the lists show the signs of a ghost, and have not been checked yet.
 */
possibleGhosts: number,
/**
 * How many changes by others History has not shown yet.
 */
newHistory: number,
/**
 * How much is known of your stars.
 */
stars: Stars,
/**
 * When the newest daily backup was saved.
 */
lastBackup: number | null,
/**
 * What to add to this device's clock to get GitHub's, by which follows, pushes and history are dated.
 */
clockError: number, };

export type Notice = {
/**
 * Names it to [`Engine::dismiss_notice`](crate::Engine::dismiss_notice).
 */
kind: NoticeKind,
/**
 * What happened and what to do, in whole sentences.
 */
text: string, };

export type NoticeKind = "damaged-database" | "damaged-device-file" | "replaced-notes";

export type Page<T> = {
/**
 * The part that was asked for.
 */
rows: Array<T>,
/**
 * Where `rows` start: the last page, if the one asked for no longer exists.
 */
offset: number,
/**
 * How many rows the whole answer has.
 */
total: number, };

export type People = {
/**
 * Those with a [`Tie`] come first. Gains then go by their own number of followers, and losses by how
 * long they had followed.
 */
named: Array<FollowerChange>,
/**
 * Those who follow thousands and have no tie, in the same order.
 */
folded: Array<FollowerChange>,
/**
 * How many `named` would have with no limit.
 */
namedCount: number,
/**
 * How many `folded` would have with no limit.
 */
foldedCount: number, };

export type PeopleLimits = {
/**
 * Of those who are not folded.
 */
named: number,
/**
 * Of those who are.
 */
folded: number, };

export type Period = { "kind": "days",
/**
 * How many.
 */
days: number, } | { "kind": "all" } | { "kind": "since",
/**
 * That report's.
 */
bookmark: Bookmark, };

export type PeriodReport = {
/**
 * When the period really starts.
 */
from: number,
/**
 * When it ends: the last sync, or a change that has been made since.
 */
to: number,
/**
 * Whether nothing is known of the time before `from`.
 */
startsAtFirstSync: boolean,
/**
 * How Followers changed.
 */
followers: Movement,
/**
 * How Following changed.
 */
following: Movement,
/**
 * The followers gained. Someone who came twice is here twice.
 */
gained: People,
/**
 * The followers lost.
 */
lost: People,
/**
 * The number of followers through the period.
 */
chart: Chart,
/**
 * What to ask with, to be told only what comes after this report.
 */
bookmark: Bookmark, };

export type Person = {
/**
 * What a list would show.
 */
row: Row,
/**
 * The details that have been fetched, if any.
 */
profile: Profile | null,
/**
 * Whether fetching the profile would be worth a request.
 */
needsRefresh: boolean,
/**
 * Its events, newest first.
 */
history: Array<HistoryEntry>,
/**
 * The names of the few of their repositories that you starred most recently, newest first.
 */
starredRepositories: Array<string>,
/**
 * The texts that lost where the note was edited both here and elsewhere, oldest first. They are kept
 * until the note is next saved or removed.
 */
replacedNotes: Array<string>, };

export type Preview = {
/**
 * The batch, as a draft unless it is being resumed. One to resume is shown as starting it would
 * leave it, and does not change until then.
 */
batch: Batch,
/**
 * What to tell the user first. In one of several lines, the first introduces a list of the rest.
 */
warnings: Array<string>,
/**
 * Logins that nobody holds.
 */
unresolved: Array<string>,
/**
 * Logins that GitHub could not look up, which are left out.
 */
unreadable: Array<string>, };

export type PreviewChoice = "include" | "leave-out" | "keep";

export type Problem = {
/**
 * What code may branch on. The two texts can change in any release.
 */
kind: ErrorKind,
/**
 * What happened, as a sentence.
 */
cause: string,
/**
 * What the user can do about it, as a sentence.
 */
next: string,
/**
 * The scope that the token lacks, where GitHub has one name for it.
 */
scope?: string, };

export type Profile = {
/**
 * As they wrote it.
 */
company: string | null,
/**
 * As they wrote it.
 */
location: string | null,
/**
 * When the account was made.
 */
joinedAt: number | null,
/**
 * How many public repositories it owns.
 */
repositoryCount: number,
/**
 * The most recently pushed come first.
 */
repositories: Array<Repository>,
/**
 * When this was read from GitHub.
 */
fetchedAt: number, };

export type RecordCounts = {
/**
 * Entries of the keep list.
 */
kept: number,
/**
 * Dismissals.
 */
dismissed: number,
/**
 * Notes.
 */
notes: number,
/**
 * Shared settings.
 */
settings: number,
/**
 * Events of the history.
 */
events: number, };

export type Release = {
/**
 * Its version number.
 */
version: string,
/**
 * Made from the repository's name, never taken from a reply.
 */
url: string, };

export type Reopening = {
/**
 * What the last page asked to have remembered.
 */
view: JsonValue | null,
/**
 * The results that no page has shown, oldest first.
 */
missed: Array<EngineEvent>, };

export type ReportLimits = {
/**
 * For those gained.
 */
gained: PeopleLimits,
/**
 * For those lost.
 */
lost: PeopleLimits, };

export type Repository = {
/**
 * Without its owner.
 */
name: string,
/**
 * As its owner wrote it.
 */
description: string | null,
/**
 * Its main language, according to GitHub.
 */
language: string | null,
/**
 * How many people have starred it.
 */
stars: number,
/**
 * When it was last pushed to.
 */
pushedAt: number | null, };

export type RestoreReport = {
/**
 * When the backup was made.
 */
writtenAt: number,
/**
 * What the backup added, or brought up to date.
 */
added: RecordCounts,
/**
 * What was here, and had been taken back later on the device that made the backup.
 */
removed: RecordCounts,
/**
 * What the backup has, and was left out because it has changed since.
 */
left: RecordCounts,
/**
 * Whether the lists came from the backup too, since no sync had finished here.
 */
lists: boolean,
/**
 * Whether the backup is from before this device's first sync, so that History gains whoever came or
 * left between the two.
 */
fillsGap: boolean,
/**
 * The settings that were turned off here, because they were off where the backup was made.
 */
turnedOff: Array<SettingKey>,
/**
 * All of this but the date, as sentences for the user.
 */
summary: Array<string>, };

export type Road = "graphql" | "rest";

export type Row = {
/**
 * GitHub's number for the account, which survives a rename.
 */
id: number,
/**
 * As last seen.
 */
login: string,
/**
 * From their profile.
 */
name: string | null,
/**
 * From their profile.
 */
bio: string | null,
/**
 * How many follow them, if known.
 */
followers: number | null,
/**
 * How many they follow, if known.
 */
following: number | null,
/**
 * It is an organization, not a person.
 */
organization: boolean,
/**
 * It was deleted or suspended, and GitHub still lists it.
 */
ghost: boolean,
/**
 * It shows the signs of a ghost, and has not been checked yet.
 */
possibleGhost: boolean,
/**
 * It is on your keep list.
 */
kept: boolean,
/**
 * You chose not to follow back.
 */
dismissed: boolean,
/**
 * You have blocked them.
 */
blocked: boolean,
/**
 * They are in Fans, so following back or dismissing is still to be decided.
 */
fan: boolean,
/**
 * They follow you.
 */
followsYou: boolean,
/**
 * Already counts a follow or unfollow that is `pending`.
 */
youFollow: boolean,
/**
 * The date of their follow, if there is one.
 */
followsYouSince: number | null,
/**
 * The date of your follow, if GitHub has confirmed one.
 */
youFollowSince: number | null,
/**
 * False where `follows_you_since` is only when the app first saw the follow.
 */
followsYouDated: boolean,
/**
 * False where `you_follow_since` is only when the app first saw the follow.
 */
youFollowDated: boolean,
/**
 * The follow that the list is sorted and filtered by, if it is known when that began. Only rows
 * that were read for a list have it.
 */
listDate: ListDate | null,
/**
 * You followed them within the grace period.
 */
recent: boolean,
/**
 * A follow or unfollow is shown already, and GitHub has not confirmed it yet.
 */
pending: boolean,
/**
 * Waiting for its turn in a batch that is running or paused.
 */
queued: boolean,
/**
 * Their latest push to a public repository of their own.
 */
lastPush: LastPush,
/**
 * What is worth knowing about them.
 */
signals: Array<Signal>,
/**
 * What you wrote about them.
 */
note: string | null,
/**
 * How many of their repositories you have starred. `None` until your stars have been read.
 */
starred: number | null,
/**
 * When a sync found that they had unfollowed you, unless they have come back.
 */
unfollowedYouAt: number | null, };

export type Selection = {
/**
 * In the list's order.
 */
ids: Array<number>,
/**
 * How many accounts `spared` has in all.
 */
leftOut: number,
/**
 * How many of `ids` may be within the grace period too, for all that is known: they have no
 * date, and were there at a first sync within that period.
 */
undated: number,
/**
 * Those who were left out, by reason. No group is empty, and nobody is in two.
 */
spared: Array<Spared>,
/**
 * How much is known of your stars, if they were meant to spare anyone here.
 */
stars: Stars | null,
/**
 * What it could not check or bring up to date, in whole sentences.
 */
warnings: Array<string>, };

export type SettingKey = "show-avatars" | "ghost-batch-size" | "page-size" | "stale-minutes" | "theme" | "notifications" | "gist" | "inactive-months" | "grace-days" | "update-check" | "share-notes";

export type Settings = {
/**
 * Whether pictures are fetched and shown. Otherwise initials are.
 */
"show-avatars": boolean,
/**
 * How many possible ghosts are checked at a time.
 */
"ghost-batch-size": number,
/**
 * How many rows a page of the window has.
 */
"page-size": number,
/**
 * The minutes between scheduled syncs. `None` goes by the size of the network.
 */
"stale-minutes": number | null,
/**
 * The window's colours.
 */
theme: Theme,
/**
 * Whether a sync that finds changes sends a notification.
 */
notifications: boolean,
/**
 * Whether this device reads and writes the Gist.
 */
gist: boolean,
/**
 * After how many months without a push an account counts as inactive.
 */
"inactive-months": number,
/**
 * How long "Select all" in Not following back spares someone you followed. 0 spares nobody.
 */
"grace-days": number,
/**
 * Whether the window asks once a day for a newer release.
 */
"update-check": boolean,
/**
 * Whether this device writes notes to the Gist. It reads those of other devices either way.
 */
"share-notes": boolean, };

export type Sides<T> = {
/**
 * For those who follow you.
 */
followers: T,
/**
 * For those whom you follow.
 */
following: T, };

export type SignInStep = {
/**
 * Shown in case no browser opens.
 */
url: string,
/**
 * The code to type there, in the device flow.
 */
code: string | null, };

export type Signal = { "kind": "left-soon",
/**
 * How long after your follow a sync found them gone. They may have left sooner.
 */
within: number, } | { "kind": "repeats",
/**
 * How many times.
 */
unfollows: number, } | { "kind": "follows-thousands",
/**
 * How many.
 */
following: number, } | { "kind": "inactive",
/**
 * Their last push, or `None` if there never was one.
 */
since: number | null, } | { "kind": "starred",
/**
 * How many of their repositories.
 */
repositories: number, } | { "kind": "noted" };

export type SignalFilter = "left-soon" | "repeats" | "follows-thousands" | "inactive" | "activity-unknown" | "starred" | "noted";

export type Skipped = {
/**
 * A phrase, such as "not a login".
 */
reason: string,
/**
 * The first few, such as "line 3". Never their text, which could be a secret.
 */
places: Array<string>,
/**
 * How many places there are in all.
 */
count: number, };

export type Sort = "newest" | "oldest" | "name" | "followers" | "left" | "pushed";

export type SpareReason = "follow-bait" | "recent" | "noted" | "starred";

export type Spared = {
/**
 * Why.
 */
reason: SpareReason,
/**
 * In the list's order.
 */
ids: Array<number>, };

export type Stars = { "state": "unread",
/**
 * Why not, in whole sentences.
 */
reason: string, } | { "state": "read",
/**
 * When.
 */
at: number, } | { "state": "limited",
/**
 * When.
 */
at: number,
/**
 * How many were read.
 */
limit: number, };

export type SyncKind = "first" | "full" | "quick";

export type SyncMode = "auto" | "full";

export type SyncPhase = "starting" | "reading-gist" | "reading" | "comparing" | "saving" | "ghosts" | "writing-gist" | "reading-stars";

export type SyncProgress = {
/**
 * What it is doing.
 */
phase: SyncPhase,
/**
 * How much of each list it has read.
 */
lists: Sides<Tally>,
/**
 * How many possible ghosts it has checked.
 */
ghosts: Tally,
/**
 * For this phase, where it can be estimated.
 */
timeLeft: number | null,
/**
 * Why it has stopped for now, if it has.
 */
wait: Wait | null,
/**
 * For a sync without a token: how long, from its start, the hourly budget will hold it up.
 */
budgetWait: number | null, };

export type SyncReport = {
/**
 * The kind that it turned out to be.
 */
kind: SyncKind,
/**
 * Whether the lists came from the Gist before GitHub was asked what changed.
 */
restored: boolean,
/**
 * How many events of each kind it added.
 */
changes: Changes,
/**
 * What this sync added to the history, newest first.
 */
events: Array<HistoryEntry>,
/**
 * What it brought over from the web app's Gist, if anything.
 */
imported: WebAppImport | null,
/**
 * How many requests it sent.
 */
requests: number,
/**
 * Trouble that did not stop the sync.
 */
warnings: Array<string>,
/**
 * Those of the warnings that say that the Gist could not be read or written.
 */
gistFailures: Array<string>,
/**
 * The one among the warnings that counts departures whose reason is still to be asked.
 */
departuresWarning: string | null,
/**
 * What has happened to the user's own data. Each is also among the warnings, of this sync and of
 * every later one, until it is dismissed.
 */
notices: Array<Notice>,
/**
 * Whether it made a new Gist.
 */
madeGist: boolean,
/**
 * Those of the warnings that ask nothing of the user, because the sync got past the trouble by another
 * way or later syncs will see to it.
 */
routineWarnings: Array<string>, };

export type Tally = {
/**
 * How many have been handled.
 */
done: number,
/**
 * How many there are.
 */
total: number, };

export type Targets = { "kind": "picked",
/**
 * What to do to them.
 */
action: Action,
/**
 * The accounts, in the order in which to take them.
 */
ids: Array<number>,
/**
 * The list that showed them. One that has left it by its turn is skipped.
 */
list: ListName | null, } | { "kind": "named",
/**
 * What to do to them.
 */
action: Action,
/**
 * Each is a login, `@login` or the address of a profile.
 */
logins: Array<string>,
/**
 * A list to take whole, besides the logins.
 */
list: ListName | null, } | { "kind": "filtered",
/**
 * What to do to them.
 */
action: Action,
/**
 * These are not filtered.
 */
logins: Array<string>,
/**
 * The list, its filters and its order.
 */
query: ListQuery,
/**
 * The most accounts of the list to act on.
 */
limit: number | null, } | { "kind": "one",
/**
 * What to do to it.
 */
action: Action,
/**
 * The account.
 */
id: number,
/**
 * The list that showed it.
 */
list: ListName | null, } | { "kind": "undo",
/**
 * The batch to reverse.
 */
batch: number, } | { "kind": "retry",
/**
 * The batch to try again.
 */
batch: number, } | { "kind": "resume",
/**
 * The batch to carry on with.
 */
batch: number, };

export type Theme = "system" | "light" | "dark";

export type Tie = "followed" | "kept" | "starred" | "noted";

export type Unjudged = {
/**
 * What is not known.
 */
fact: Fact,
/**
 * How many they are. Stars that were not read could be anyone's, so those have no count.
 */
count: number | null,
/**
 * What to tell the user, in whole sentences.
 */
text: string, };

export type Verdict = "holds" | "fails" | "untested";

export type Wait = {
/**
 * What it is waiting for.
 */
reason: WaitReason,
/**
 * When it will go on.
 */
until: number | null, };

export type WaitReason = "rate-limit" | "slow-down" | "retry" | "hourly-writes" | "other-process";

export type WebAppImport = {
/**
 * How many settings were taken over.
 */
settings: number,
/**
 * How many accounts were added to the keep list.
 */
kept: number,
/**
 * How many of those were fans, and so were also dismissed.
 */
dismissed: number,
/**
 * How many followers the web app knew.
 */
followers: number,
/**
 * When the web app last synced.
 */
at: number, };

export type Commands = {
  status: { input: [], output: AppStatus };
  set_setting: { input: [{ key: SettingKey, value: JsonValue }], output: null };
  set_start_at_login: { input: [{ on: boolean }], output: null };
  set_demo: { input: [{ on: boolean }], output: null };
  open_link: { input: [{ link: Link, gist?: boolean | null }], output: null };
  open_release: { input: [], output: null };
  remember_view: { input: [{ view: JsonValue }], output: null };
  page_ready: { input: [], output: Reopening };
  look_up_username: { input: [{ host: string, login: string }], output: LookPlan };
  add_look_only: { input: [{ host: string, login: string, gist?: boolean | null }], output: LookPlan };
  sign_in_with_token: { input: [{ host: string, token: string, gist?: boolean | null }], output: null };
  sign_in_with_github_cli: { input: [{ host: string, gist?: boolean | null }], output: null };
  own_oauth_app: { input: [{ host: string }], output: string | null };
  has_oauth_app: { input: [{ host: string }], output: boolean };
  set_oauth_app: { input: [{ host: string, id: string, secret: string }], output: null };
  begin_sign_in: { input: [{ host: string, access: Access, gist?: boolean | null }], output: SignInStep | null };
  await_sign_in: { input: [], output: null };
  paste_sign_in_address: { input: [{ address: string }], output: null };
  cancel_sign_in: { input: [], output: null };
  finish_sign_in: { input: [{ remember: boolean }], output: null };
  switch_account: { input: [{ key: string }], output: null };
  sign_out: { input: [{ erase: boolean }], output: null };
  prepare_to_remove_data: { input: [], output: Array<string> };
  reconnect: { input: [], output: null };
  sync: { input: [{ mode: SyncMode }], output: null };
  cancel_sync: { input: [], output: null };
  doctor: { input: [], output: Array<Finding> };
  delete_gist: { input: [], output: null };
  make_gist_afresh: { input: [], output: null };
  back_up: { input: [], output: string | null };
  choose_backup: { input: [], output: boolean };
  preview_restore: { input: [], output: RestoreReport };
  restore: { input: [{ account?: string | null }], output: RestoreReport };
  dismiss_notice: { input: [{ kind: NoticeKind }], output: null };
  show_data_folder: { input: [], output: null };
  show_logs: { input: [], output: null };
  list_ids: { input: [{ query: ListQuery, known?: number | null }], output: ListIds };
  rows: { input: [{ list: ListName, ids: Array<number> }], output: Array<Row> };
  select_all: { input: [{ query: ListQuery }], output: Selection };
  unjudged: { input: [{ query: ListQuery }], output: Array<Unjudged> };
  count_unsorted: { input: [{ list: ListName, sort: Sort }], output: number };
  followed_ghosts: { input: [], output: Array<number> };
  history_line_ids: { input: [{ query: HistoryQuery }], output: HistoryLineIds };
  history_lines: { input: [{ query: HistoryQuery, ids: Array<number> }], output: Array<HistoryLine> };
  mark_history_seen: { input: [{ mark: number }], output: null };
  unjudged_in_history: { input: [{ query: HistoryQuery }], output: Array<Unjudged> };
  report: { input: [{ period: Period, limits: ReportLimits }], output: PeriodReport };
  note_look: { input: [{ account?: string | null }], output: Bookmark | null };
  person: { input: [{ id: number }], output: Person };
  refresh_person: { input: [{ id: number }], output: Person };
  page_of_unknown_activity: { input: [{ query: ListQuery, offset: number, limit: number }], output: Page<Row> };
  check_activity: { input: [{ ids: Array<number> }], output: number };
  search_github: { input: [{ text: string }], output: Array<number> };
  set_kept: { input: [{ account?: string | null, ids: Array<number>, kept: boolean }], output: KeepReport };
  set_dismissed: { input: [{ account?: string | null, ids: Array<number>, dismissed: boolean }], output: KeepReport };
  set_note: { input: [{ account?: string | null, id: number, text: string }], output: null };
  save_note_draft: { input: [{ account?: string | null, id: number, text: string, replacing: string }], output: null };
  finish_note_drafts: { input: [{ account?: string | null }], output: null };
  choose_import_file: { input: [], output: boolean };
  preview_import_text: { input: [{ text: string, from: Array<string> }], output: ImportOutcome };
  preview_import_file: { input: [{ from: Array<string> }], output: ImportOutcome };
  export_list: { input: [{ query: ListQuery, format: ExportFormat }], output: string | null };
  export_accounts: { input: [{ ids: Array<number>, format: ExportFormat }], output: string | null };
  export_history: { input: [{ query: HistoryQuery, format: ExportFormat }], output: string | null };
  act: { input: [{ account?: string | null, action: Action, id: number, list?: ListName | null }], output: number };
  take_back: { input: [{ account?: string | null, id: number }], output: number | null };
  preview: { input: [{ targets: Targets }], output: Preview };
  edit_preview: { input: [{ id: number, accounts: Array<number>, choice: PreviewChoice }], output: Preview };
  close_preview: { input: [{ id: number }], output: null };
  start_batch: { input: [{ id: number }], output: null };
  pause_batch: { input: [{ id: number }], output: null };
  cancel_batch: { input: [{ id: number }], output: null };
  dismiss_result: { input: [{ id: number }], output: null };
  refresh_blocked: { input: [], output: Blocking };
  finish_unblocks: { input: [], output: Array<string> };
  batches: { input: [{ limit: number }], output: Array<Batch> };
  batch_items: { input: [{ id: number, state?: ItemState | null, offset: number, limit: number }], output: Page<BatchItem> };
};
