//! The handle through which a job asks GitHub, and what all the jobs of one account share.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};

use reqwest::Client;

use super::auth::Credentials;
use super::fallback::SavedRefusals;
use super::http;
use super::limits::Limits;
use super::page_size::PageSize;
use super::viewer::RestViewer;
use crate::model::account::AccountId;
use crate::model::contact::Contact;
use crate::model::host::Host;
use crate::model::look_only;
use crate::model::token::TokenInfo;
use crate::system::clock::{Clock, Millis};
use crate::system::error::{Error, Result};
use crate::system::job::Job;
use crate::system::threads::locked;

/// The client through which one job, such as a sync, makes its requests. Clones belong to the same job.
#[derive(Clone)]
pub(crate) struct GitHub {
    pub(super) shared: Arc<Shared>,
    job: Job,
    pub(super) usage: Arc<Usage>,
}

/// What every job of one account shares.
pub(super) struct Shared {
    host: Host,
    clock: Clock,
    credentials: Credentials,
    /// Built on first use, since loading the system's certificates would slow start-up.
    http: OnceLock<Result<Client>>,
    /// Held for one exchange. It is fair, so a click gets in between two pages of a sync.
    pub(super) one_at_a_time: tokio::sync::Mutex<()>,
    pub(super) limits: Mutex<Limits>,
    pub(super) obstacle: Mutex<Option<Error>>,
    contact: SavedContact,
    pub(super) refusals: SavedRefusals,
    /// Whose network this is. `None` while that is being found out.
    pub(super) viewer_id: Option<AccountId>,
    pub(super) rest_viewer: Mutex<Option<RestViewer>>,
}

/// The latest contact with GitHub, and how to save each new one for other processes.
#[derive(Default)]
pub(crate) struct SavedContact {
    latest: Mutex<Contact>,
    save: Option<Box<dyn Fn(Contact) + Send + Sync>>,
}

impl SavedContact {
    pub fn new(latest: Contact, save: impl Fn(Contact) + Send + Sync + 'static) -> Self {
        Self { latest: Mutex::new(latest), save: Some(Box::new(save)) }
    }
}

/// What one job has asked of GitHub so far.
#[derive(Default)]
pub(super) struct Usage {
    pub(super) page_size: Mutex<PageSize>,
    pub(super) requests: AtomicU32,
    pub(super) reached_host: AtomicBool,
}

impl GitHub {
    pub fn new(
        host: Host,
        clock: Clock,
        credentials: Credentials,
        viewer_id: Option<AccountId>,
        refusals: SavedRefusals,
        contact: SavedContact,
    ) -> Self {
        let job = Job::failing_fast(&clock);
        let shared = Shared {
            host,
            clock,
            credentials,
            http: OnceLock::new(),
            one_at_a_time: tokio::sync::Mutex::default(),
            limits: Mutex::default(),
            obstacle: Mutex::default(),
            contact,
            refusals,
            viewer_id,
            rest_viewer: Mutex::default(),
        };
        Self { shared: Arc::new(shared), job, usage: Arc::default() }
    }

    /// A client that belongs to no account yet, and so saves nothing.
    pub fn before_sign_in(host: Host, clock: Clock, credentials: Credentials) -> Self {
        Self::new(host, clock, credentials, None, SavedRefusals::default(), SavedContact::default())
    }

    /// A client for another job of the same account.
    pub fn for_job(&self, job: Job) -> Self {
        Self { shared: self.shared.clone(), job, usage: Arc::default() }
    }

    /// For something that a person is looking at, which should fail rather than wait for long.
    pub fn failing_fast(&self) -> Self {
        self.for_job(Job::failing_fast(self.clock()))
    }

    /// The same job, for a step that is left to a later sync rather than wait for the budget.
    pub fn without_long_waits(&self) -> Self {
        Self { job: self.job.without_long_waits(), ..self.clone() }
    }

    pub fn job(&self) -> &Job {
        &self.job
    }

    pub fn host(&self) -> &Host {
        &self.shared.host
    }

    pub fn clock(&self) -> &Clock {
        &self.shared.clock
    }

    pub fn credentials(&self) -> &Credentials {
        &self.shared.credentials
    }

    pub fn token_info(&self) -> TokenInfo {
        locked(&self.shared.limits).token_info.clone()
    }

    /// Starts from what another client has just learnt about the same token.
    pub fn set_token_info(&self, token_info: TokenInfo) {
        locked(&self.shared.limits).token_info = token_info;
    }

    /// What stopped the latest request, if it is something that would stop any other.
    pub fn obstacle(&self) -> Option<Error> {
        locked(&self.shared.obstacle).clone()
    }

    /// How many requests this job has sent.
    pub fn requests(&self) -> u32 {
        self.usage.requests.load(Relaxed)
    }

    pub fn http(&self) -> Result<Client> {
        self.shared.http.get_or_init(|| http::client(self.host())).clone()
    }

    /// The time by GitHub's clock, which is the same on every device. History goes by it.
    pub fn server_time(&self) -> Millis {
        self.server_time_at(self.clock().now())
    }

    /// A time by this device's clock, as GitHub's had it.
    pub fn server_time_at(&self, local: Millis) -> Millis {
        local.saturating_add(self.contact().clock_error)
    }

    /// When GitHub last answered, in this run or an earlier one.
    pub fn contact(&self) -> Contact {
        *locked(&self.shared.contact.latest)
    }

    pub(super) fn note_contact(&self, contact: Contact) {
        *locked(&self.shared.contact.latest) = contact;
        if let Some(save) = &self.shared.contact.save {
            save(contact);
        }
    }

    /// Whether this many REST requests can go without a wait for the budget, as far as is known.
    pub fn can_afford(&self, requests: i64) -> bool {
        look_only::wait_for_budget(requests, self.token_info().budgets.rest, self.clock().now()) == 0
    }

    /// Whether over half of the hour's REST budget is left, for things that are only nice to have.
    pub fn has_budget_to_spare(&self) -> bool {
        let budget = self.token_info().budgets.rest;
        budget.is_none_or(|it| it.remaining * 2 > it.limit || it.resets_at <= self.clock().now())
    }
}
