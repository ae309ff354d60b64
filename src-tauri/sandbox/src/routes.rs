//! From a request to its route, through faults, the token check and the rate limits.

use std::collections::HashMap;

use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::faults::{Fault, FaultKind};
use crate::oauth::Tokens;
use crate::reply::{Call, Reply};
use crate::server::Served;
use crate::world::{Change, World};
use crate::{gists, graphql, rest};

#[derive(Default)]
pub(crate) struct State {
    pub world: World,
    pub faults: Vec<Fault>,
    pub log: Vec<Served>,
    tokens: Tokens,
    /// For each resource: requests used, and when that resets, in seconds.
    budgets: HashMap<&'static str, (i64, i64)>,
}

impl State {
    /// Returns the reply, and the fault that decides how it is delivered.
    pub fn serve(&mut self, call: &Call) -> (Reply, FaultKind) {
        if let Some(id) = call.path.strip_prefix("/avatars/u/") {
            return (rest::avatar(id.parse().unwrap_or_default()), FaultKind::None);
        }
        let line = format!(
            "{} {} {}",
            call.method,
            call.path,
            call.json["operationName"].as_str().unwrap_or_default()
        );
        let fault = self
            .faults
            .iter_mut()
            .find_map(|fault| fault.hits(&line).then(|| fault.clone()))
            .unwrap_or_default();
        for change in &fault.changes {
            self.world.change(change, call.now);
        }
        let (reply, wrote) = match (fault.kind.reply(), fault.kind) {
            (Some(reply), _) => (reply, None),
            (_, FaultKind::Drop | FaultKind::Hang) => (Reply::empty(500), None),
            _ if call.path.starts_with("/api/") => self.api(call, fault.kind == FaultKind::NullNode),
            _ => (self.web(call), None),
        };
        let (at, status, sent, received) = (call.now, reply.status, call.bytes, reply.body.len());
        self.log.push(Served { line, at, status, sent, received, had_token: call.token.is_some(), wrote });
        (reply, fault.kind)
    }

    pub fn control(&mut self, call: &Call, command: &str) -> Reply {
        fn parse<T: DeserializeOwned>(json: &Value) -> serde_json::Result<T> {
            T::deserialize(json)
        }
        let result = match command {
            "change" => parse::<Vec<Change>>(&call.json)
                .map(|changes| changes.iter().map(|change| self.world.change(change, call.now)).collect()),
            "faults" => parse(&call.json).map(|faults| self.faults = faults).map(Value::from),
            "quirks" => parse(&call.json).map(|quirks| self.world.quirks = quirks).map(Value::from),
            "accounts" => parse::<Vec<i64>>(&call.json)
                .map(|ids| ids.iter().map(|id| json!(self.world.account(*id))).collect()),
            "truth" => Ok(json!(self.world.truth())),
            "gists" => Ok(json!(self.world.gists)),
            "log" => Ok(json!(std::mem::take(&mut self.log))),
            _ => return Reply::not_found(),
        };
        result.map_or_else(|error| Reply::problem(400, &error.to_string()), |body| Reply::json(200, &body))
    }

    fn api(&mut self, call: &Call, null_node: bool) -> (Reply, Option<i64>) {
        if !self.tokens.accepts(call) {
            return (Reply::problem(401, "Bad credentials"), None);
        }
        let (resource, limit) = match (call.method.as_str(), call.path.as_str()) {
            (_, "/api/graphql") => ("graphql", self.world.quirks.budget),
            ("PATCH", _) => ("gist_update", 100),
            _ => ("core", self.world.quirks.budget),
        };
        let budget = self.budgets.entry(resource).or_default();
        if budget.1 * 1000 <= call.now {
            *budget = (0, call.now / 1000 + 3600);
        }
        budget.0 += 1;
        let ((used, reset), world) = (*budget, &mut self.world);
        let segments: Vec<&str> = call.path.split('/').skip(3).collect();
        let (reply, wrote) = match (resource, call.method.as_str(), &segments[..]) {
            ("graphql", ..) if used > limit => (
                Reply::json(
                    200,
                    &json!({ "errors": [{ "type": "RATE_LIMITED", "message": "Budget spent." }] }),
                ),
                None,
            ),
            _ if used > limit => (Reply::problem(403, "API rate limit exceeded"), None),
            ("graphql", ..) => {
                let (body, wrote) = graphql::run(world, call, null_node);
                (Reply::json(200, &body), wrote)
            }
            (_, "GET", ["user", list @ ("followers" | "following")]) => (rest::list(world, call, list), None),
            (_, "GET", ["user", id]) => {
                (rest::profile(id.parse().ok().and_then(|id| world.account(id))), None)
            }
            (_, "GET", ["users", login]) => (rest::profile(world.by_login(login)), None),
            (_, "DELETE", ["user", "following", login]) => rest::unfollow(world, call, login),
            (_, _, ["gists", id @ ..]) => (gists::api(world, call, id.first().copied()), None),
            _ => (Reply::not_found(), None),
        };
        let reply = (reply.with("x-oauth-scopes", &world.quirks.scopes))
            .with("x-ratelimit-limit", limit)
            .with("x-ratelimit-remaining", (limit - used).max(0))
            .with("x-ratelimit-reset", reset);
        (reply, wrote)
    }

    fn web(&mut self, call: &Call) -> Reply {
        let (world, tokens) = (&self.world, &mut self.tokens);
        match call.path.split('/').skip(1).collect::<Vec<_>>()[..] {
            ["login", "oauth", "authorize"] => tokens.authorize(call, &world.quirks),
            ["login", "oauth", "access_token"] => Reply::json(200, &tokens.exchange(call, &world.quirks)),
            ["login", "device", "code"] => Reply::json(200, &tokens.device_code()),
            ["gist", id, "raw", index] => gists::raw(world, id, index),
            ["gist", _] => Reply::text(200, "text/plain", "This Gist exists only in Follow Sync's sandbox."),
            [login, ..] => rest::profile_page(world, login),
            [] => Reply::not_found(),
        }
    }
}
