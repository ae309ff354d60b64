//! The REST routes for follows, and the web pages.

use serde_json::json;

use crate::graphql::kind;
use crate::reply::{Call, Reply};
use crate::world::{Account, GhostRemoval, World};

pub(crate) fn list(world: &mut World, call: &Call, name: &str) -> Reply {
    if call.page_number() > world.quirks.rest_depth {
        return Reply::problem(422, "Pagination is limited for this resource.");
    }
    world.index();
    let show = |id: &i64| {
        let entry = world
            .account(*id)
            .map(|it| json!({ "id": id, "node_id": it.node_id(), "login": it.login, "type": kind(it) }));
        entry.unwrap_or_default()
    };
    let ids = world.views(name).1;
    if world.quirks.rest_descends {
        call.page(&Vec::from_iter(ids.iter().rev().copied()), show)
    } else {
        call.page(ids, show)
    }
}

pub(crate) fn profile(account: Option<&Account>) -> Reply {
    let Some(it) = account.filter(|account| !account.ghost) else { return Reply::not_found() };
    let body = json!({
        "id": it.id, "node_id": it.node_id(), "login": it.login, "type": kind(it), "name": it.name, "bio": it.bio,
    });
    Reply::json(200, &body)
}

/// Returns the reply, and the account that held the login.
pub(crate) fn unfollow(world: &mut World, call: &Call, login: &str) -> (Reply, Option<i64>) {
    let id = world.by_login(login).map(|account| account.id).filter(|_| world.quirks.scopes.contains("user"));
    let found = id.is_some_and(|id| world.write(id, false, GhostRemoval::Rest, call.now));
    (if found { Reply::empty(204) } else { Reply::not_found() }, id)
}

pub(crate) fn profile_page(world: &World, login: &str) -> Reply {
    match world.by_login(login).filter(|account| !account.ghost && world.quirks.public_profiles) {
        Some(_) => {
            Reply::text(200, "text/plain", "This account is invented, for Follow Sync's demo and tests.")
        }
        None => Reply::text(404, "text/plain", "Not Found"),
    }
}

/// An abstract picture that differs from id to id.
pub(crate) fn avatar(id: u64) -> Reply {
    let mut random = fastrand::Rng::with_seed(id);
    let hue = random.u32(..360);
    let mut disc = |turn: u32, light: u32| {
        let (x, y, radius) = (random.u32(5..55), random.u32(5..55), random.u32(14..30));
        format!(
            r#"<circle cx="{x}" cy="{y}" r="{radius}" fill="hsl({},58%,{light}%)" opacity=".85"/>"#,
            hue + turn
        )
    };
    let shapes = disc(35, 72) + &disc(320, 42);
    let svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 60 60"><path d="M0 0h60v60H0z" fill="hsl({hue},48%,58%)"/>{shapes}</svg>"#
    );
    Reply::text(200, "image/svg+xml", svg)
}
