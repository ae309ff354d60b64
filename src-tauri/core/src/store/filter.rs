//! Turns a list's filters and order into SQL.

use rusqlite::Connection;

use super::columns::columns;
use super::lists::Lists;
use super::{Sql, to_json};
use crate::model::account::AccountId;
use crate::model::lists::{Cutoffs, DatedBy, ListName, ListQuery, Sort};
use crate::model::signals::{REPEATED_UNFOLLOWS, SignalFilter, THOUSANDS};
use crate::model::unjudged::Fact;
use crate::system::text::fold;
use crate::system::typed;

/// More words than this narrow nothing further, and would only make the query slow.
const MAX_WORDS: usize = 12;
const MAX_WORD_LENGTH: usize = 300;
/// Looking up this many accounts is still quicker than scanning a large network for them.
const MAX_LOOKED_UP: usize = 20_000;

/// What an account must satisfy, beyond being in the list.
#[derive(Default)]
pub(super) struct Filter {
    /// Conditions on `accounts`, each starting with `AND`.
    conditions: String,
    /// The values that they take.
    parameters: Vec<String>,
    /// A pattern for each word of the search.
    words: Vec<String>,
    /// Tests on other tables. SQLite would look each account up in each, which takes several
    /// times as long as the scan itself.
    memberships: Vec<Membership>,
    /// The conditions on facts that may be unknown, until they are added to `conditions`.
    tests: Vec<Test>,
}

/// A condition on a fact that is not known for every account.
struct Test {
    fact: Fact,
    /// True only where the fact is known.
    passes: String,
    is_unknown: String,
}

/// One query of `accounts`: its conditions, each starting with `AND`, and the values that they take.
pub(super) struct Pass<'a> {
    pub conditions: String,
    pub parameters: Vec<&'a String>,
}

struct Membership {
    /// Ascending.
    ids: Vec<AccountId>,
    /// Whether an account must be among them, or must not.
    wanted: bool,
}

/// How SQL finds the accounts that have a signal.
enum Lookup {
    /// A column of `accounts`, which is NULL where the fact is unknown, and the least value that has it.
    AtLeast(Fact, &'static str, i64),
    /// Another table, and a condition on it, whose `account_id`s are those accounts.
    Table(String),
    /// [`Filter::require_activity`] answers it.
    Activity,
}

impl Lookup {
    fn of(signal: SignalFilter) -> Self {
        match signal {
            SignalFilter::LeftSoon => Self::Table("patterns WHERE left_within IS NOT NULL".to_owned()),
            SignalFilter::Repeats => Self::Table(format!("patterns WHERE unfollows >= {REPEATED_UNFOLLOWS}")),
            // An organization has no such count, since it follows nobody.
            SignalFilter::FollowsThousands => Self::AtLeast(
                Fact::FollowingCount,
                "coalesce(following_count, iif(organization, 0, NULL))",
                THOUSANDS,
            ),
            SignalFilter::Inactive | SignalFilter::ActivityUnknown => Self::Activity,
            SignalFilter::Starred => Self::Table("stars".to_owned()),
            SignalFilter::Noted => Self::Table("notes".to_owned()),
        }
    }
}

impl Filter {
    pub fn of(lists: &Lists, query: &ListQuery) -> Sql<Self> {
        let mut filter = Self::without_tests(lists, query)?;
        for test in std::mem::take(&mut filter.tests) {
            filter.add(&test.passes);
        }
        Ok(filter)
    }

    /// Finds those whom no filter of the query is known to rule out, and for whom `fact` is unknown. Of
    /// the facts that leave an account out, only the first counts, so that nobody is reported twice.
    pub fn of_unjudged(lists: &Lists, query: &ListQuery, fact: Fact) -> Sql<Self> {
        let mut filter = match fact {
            Fact::Activity => Self::without_tests(lists, &query.with_unknown_activity())?,
            _ => Self::without_tests(lists, query)?,
        };
        let mut unknown = vec![(fact == Fact::Activity).to_string()];
        for Test { fact: own, passes, is_unknown } in std::mem::take(&mut filter.tests) {
            let is_counted_earlier = own < fact && fact != Fact::Activity;
            filter.add(&if is_counted_earlier { passes } else { format!("({passes} OR {is_unknown})") });
            unknown.extend((own == fact).then_some(is_unknown));
        }
        filter.add(&format!("({})", unknown.join(" OR ")));
        Ok(filter)
    }

    fn without_tests(lists: &Lists, query: &ListQuery) -> Sql<Self> {
        let Lists { db, cutoffs, .. } = *lists;
        // Every field is named, so that a new one cannot be left out of the filter.
        let ListQuery {
            list,
            search,
            signal,
            with,
            without,
            older_than,
            newer_than,
            min_followers,
            max_followers,
            among,
            sort: _,
        } = query;
        let mut filter = Self::default();
        if let Some(ids) = among {
            filter.add_with("id IN (SELECT value FROM json_each(?))", to_json(ids)?);
        }
        for signal in SignalFilter::ALL.iter().filter(|it| signal.as_ref() == Some(it) || with.contains(it)) {
            filter.require_signal(db, *signal, true)?;
        }
        for signal in SignalFilter::ALL.iter().filter(|it| without.contains(it)) {
            filter.require_signal(db, *signal, false)?;
        }
        filter.require_activity(db, query, cutoffs)?;
        // An undated follow is at least as old as our first sight of it, but not known to be recent.
        let (since, began) = (FollowDate::Since.column(*list), FollowDate::Began.column(*list));
        for (days, comparison) in [(older_than, format!("{since} <=")), (newer_than, format!("{began} >"))] {
            let Some(cutoff) = days.map(|days| cutoffs.days_ago(days)) else { continue };
            filter.tests.push(Test {
                fact: Fact::FollowDate,
                passes: format!("{comparison} {cutoff}"),
                is_unknown: format!("{began} IS NULL AND {since} > {cutoff}"),
            });
        }
        if let Some(least) = min_followers {
            filter.require_count(Fact::FollowerCount, "follower_count", format!(">= {least}"));
        }
        if let Some(most) = max_followers {
            filter.require_count(Fact::FollowerCount, "follower_count", format!("<= {most}"));
        }
        filter.words = search_patterns(search, &lists.host);
        Ok(filter)
    }

    pub fn is_empty(&self) -> bool {
        self.conditions.is_empty() && self.words.is_empty() && self.memberships.is_empty()
    }

    /// Finds those whose profile has every word. The words come last, since they cost the most.
    pub fn by_profile(&self) -> Pass<'_> {
        Pass {
            conditions: self.conditions.clone() + &"AND search GLOB ? ".repeat(self.words.len()),
            parameters: self.parameters.iter().chain(&self.words).collect(),
        }
    }

    /// Finds those who have every word in their profile or their note, if there is a search. It looks
    /// only at the few with a note, where an `OR` in the first pass would slow it by half.
    pub fn with_notes(&self) -> Option<Pass<'_>> {
        let has_word = "AND search || char(10) || (SELECT search FROM notes WHERE account_id = id) GLOB ? ";
        let words = has_word.repeat(self.words.len());
        (!self.words.is_empty()).then(|| Pass {
            conditions: format!("AND id IN (SELECT account_id FROM notes) {}{words}", self.conditions),
            ..self.by_profile()
        })
    }

    fn add(&mut self, condition: &str) {
        self.conditions += &format!("AND {condition} ");
    }

    /// `bound` is as in `>= 5`. A `value` of NULL is unknown.
    fn require_count(&mut self, fact: Fact, value: &str, bound: String) {
        self.tests.push(Test {
            fact,
            passes: format!("{value} {bound}"),
            is_unknown: format!("{value} IS NULL"),
        });
    }

    fn add_with(&mut self, condition: &str, parameter: String) {
        self.add(condition);
        self.parameters.push(parameter);
    }

    /// Applies the tests on other tables to accounts that ascend by id.
    pub fn narrow<Key>(&self, found: &mut Vec<(Key, AccountId)>) {
        for Membership { ids, wanted } in &self.memberships {
            let mut members = ids.iter().peekable();
            found.retain(|(_, id)| {
                while members.next_if(|member| *member < id).is_some() {}
                (members.peek() == Some(&id)) == *wanted
            });
        }
    }

    fn require_signal(&mut self, db: &Connection, signal: SignalFilter, wanted: bool) -> Sql<()> {
        match Lookup::of(signal) {
            Lookup::AtLeast(fact, value, least) => {
                self.require_count(fact, value, format!("{} {least}", if wanted { ">=" } else { "<" }));
            }
            Lookup::Table(source) => self.require_membership(db, &source, wanted)?,
            Lookup::Activity => {}
        }
        Ok(())
    }

    /// Answers both filters on activity from one pass through `pushes`, which can be as long as the list.
    fn require_activity(&mut self, db: &Connection, query: &ListQuery, cutoffs: Cutoffs) -> Sql<()> {
        if query.filters_by(SignalFilter::ActivityUnknown) && query.list.can_hold_organizations() {
            // An organization's activity is never asked for, so it is neither known nor unknown.
            self.add("NOT organization");
        }
        // Whether the query lets in an account that has this signal, and not the other of the two.
        let allows = |own: Option<SignalFilter>| {
            [SignalFilter::Inactive, SignalFilter::ActivityUnknown].into_iter().all(|signal| {
                if own == Some(signal) { !query.without.contains(&signal) } else { !query.asks_for(signal) }
            })
        };
        let unknown = allows(Some(SignalFilter::ActivityUnknown));
        let inactive = allows(Some(SignalFilter::Inactive));
        let active = allows(None);
        // The unknown have no row, so the rows to read are those that are treated differently.
        let cutoff = cutoffs.inactive_before;
        let source = match (inactive != unknown, active != unknown) {
            (true, true) => "pushes".to_owned(),
            (true, false) => format!("pushes WHERE pushed_at < {cutoff}"),
            (false, true) => format!("pushes WHERE pushed_at >= {cutoff}"),
            (false, false) if unknown => return Ok(()),
            (false, false) => "pushes WHERE false".to_owned(),
        };
        self.require_membership(db, &source, !unknown)
    }

    fn require_membership(&mut self, db: &Connection, source: &str, wanted: bool) -> Sql<()> {
        columns! { struct Columns { account_id } }
        let mut statement =
            db.prepare_cached(&format!("SELECT account_id FROM {source} ORDER BY account_id"))?;
        let column = Columns::of(&statement)?;
        let ids =
            statement.query_map([], |row| row.get(column.account_id))?.collect::<Sql<Vec<AccountId>>>()?;
        if wanted && ids.len() <= MAX_LOOKED_UP {
            self.add(&format!("id IN (SELECT account_id FROM {source})"));
        } else if !ids.is_empty() {
            self.memberships.push(Membership { ids, wanted });
        }
        Ok(())
    }
}

/// The SQL condition that the account with this id has a signal, by the same rules as [`Filter`] and also
/// for an account that is not stored. It is NULL where a count is unknown.
pub(super) fn has_signal(signal: SignalFilter, id: &str, cutoffs: Cutoffs) -> String {
    match Lookup::of(signal) {
        Lookup::AtLeast(_, value, least) => {
            format!("(SELECT {value} >= {least} FROM accounts WHERE id = {id})")
        }
        Lookup::Table(source) => format!("({id} IN (SELECT account_id FROM {source}))"),
        Lookup::Activity if signal == SignalFilter::Inactive => format!(
            "EXISTS (SELECT * FROM pushes WHERE account_id = {id} AND pushed_at < {})",
            cutoffs.inactive_before
        ),
        Lookup::Activity => format!(
            "({id} NOT IN (SELECT account_id FROM pushes) AND (SELECT organization FROM accounts WHERE id = {id}) IS NOT 1)"
        ),
    }
}

/// A GLOB pattern for each word of a search. GLOB is faster than `instr`, most of all on a miss.
pub(super) fn search_patterns(search: &str, host: &str) -> Vec<String> {
    let literal = |c: char| if "*?[".contains(c) { format!("[{c}]") } else { c.to_string() };
    let containing =
        |word: &str| format!("*{}*", String::from_iter(word.chars().take(MAX_WORD_LENGTH).map(literal)));
    let search = fold(&typed::search(search, host));
    let words = search.split_whitespace().map(|word| word.trim_start_matches('@'));
    words.filter(|word| !word.is_empty()).take(MAX_WORDS).map(containing).collect()
}

/// The two dates that a follow has.
#[derive(Clone, Copy)]
pub(super) enum FollowDate {
    /// GitHub's date, or else when the app first saw the follow.
    Since,
    /// The same, but NULL where the follow may be of any age.
    Began,
}

impl FollowDate {
    /// The SQL for this date of the follow that a list is about.
    pub fn column(self, list: ListName) -> String {
        let (theirs, yours) = match self {
            Self::Since => ("followers_since", "following_since"),
            Self::Began => ("followers_began", "following_began"),
        };
        match list.dated_by() {
            DatedBy::Theirs => theirs.to_owned(),
            DatedBy::Yours => yours.to_owned(),
            DatedBy::YoursOrTheirs => format!("iif(following_since IS NOT NULL, {yours}, {theirs})"),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Direction {
    Ascending,
    Descending,
}

/// What to sort by, and which way. A follow of unknown age counts as the oldest.
pub(super) struct Order {
    /// The SQL for a `sort_key` in another table, which goes before `key`, in the order of `account_id`.
    pub first_by: Option<&'static str>,
    pub key: String,
    pub direction: Direction,
}

impl Order {
    pub fn of(query: &ListQuery) -> Self {
        let newest = Self {
            first_by: None,
            key: FollowDate::Began.column(query.list),
            direction: Direction::Descending,
        };
        match query.sort {
            Sort::Newest => newest,
            Sort::Oldest => Self { direction: Direction::Ascending, ..newest },
            Sort::Name => Self { key: "sort_name".to_owned(), direction: Direction::Ascending, ..newest },
            Sort::Followers => Self { key: "follower_count".to_owned(), ..newest },
            Sort::Left => {
                let sql = "SELECT account_id, left_at AS sort_key FROM patterns CROSS JOIN accounts ON id = account_id
                           WHERE left_at IS NOT NULL AND NOT follows_you ORDER BY account_id";
                Self { first_by: Some(sql), ..newest }
            }
            Sort::Pushed => {
                let sql = "SELECT account_id, -pushed_at AS sort_key FROM pushes WHERE pushed_at > 0 ORDER BY account_id";
                Self { first_by: Some(sql), ..newest }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn memberships_keep_those_who_are_in_one_set_and_not_in_another() {
        let memberships = vec![
            Membership { ids: vec![1, 2, 4, 6, 9], wanted: true },
            Membership { ids: vec![3, 4], wanted: false },
        ];
        let mut found = Vec::from_iter((2..=7).map(|id| ((), id)));
        Filter { memberships, ..Filter::default() }.narrow(&mut found);
        assert_eq!(found, [((), 2), ((), 6)]);
    }
}
