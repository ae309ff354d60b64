//! The REST routes for users, follows, stars and blocks, and the web pages.

use std::borrow::Cow;

use serde_json::{Value, json};

use crate::graphql::{self, RESTRICTED, kind};
use crate::quirks::GhostRemoval;
use crate::reply::{Call, Reply};
use crate::world::{Account, World};

/// Returns the reply, and the account that a write was for.
pub(crate) fn run(world: &mut World, call: &Call, path: &[&str]) -> (Reply, Option<i64>) {
    world.index();
    match (call.method.as_str(), path) {
        ("GET", ["user", "blocks"]) | ("GET" | "PUT" | "DELETE", ["user", "blocks", _]) => {
            blocks(world, call, path.get(2).copied())
        }
        ("PUT" | "DELETE", ["user", "following", login]) => set_following(world, call, login),
        ("GET", _) => (read(world, call, path), None),
        _ => (Reply::not_found(), None),
    }
}

/// Whether a route answers without a token.
pub(crate) fn is_public(call: &Call, path: &[&str]) -> bool {
    call.method == "GET"
        && (matches!(path, ["users", ..]) || matches!(path, ["user", id] if id.parse::<i64>().is_ok()))
}

fn read(world: &World, call: &Call, path: &[&str]) -> Reply {
    let visible = |login: &str| world.by_login(login).filter(|account| !account.ghost);
    let is_viewer = |login: &str| visible(login).is_some_and(|account| account.id == world.viewer.id);
    let is_in = |list: &str, login: &str| {
        // Whether GitHub answers truly for an organisation is not known, so this never does.
        let person = visible(login).filter(|account| !account.organization);
        let is_listed = person.is_some_and(|it| members(world, call, list).binary_search(&it.id).is_ok());
        if is_listed { Reply::empty(204) } else { Reply::not_found() }
    };
    match *path {
        ["user"] => profile(world, call, Some(&world.viewer)),
        ["user", name @ ("followers" | "following")] => list(world, call, name),
        ["user", "following", login] => is_in("following", login),
        ["user", "starred"] => starred(world, call),
        ["users", login, "starred"] if is_viewer(login) => {
            if world.quirks.viewer_private {
                Reply::json(200, &json!([]))
            } else {
                starred(world, call)
            }
        }
        ["user", id] => profile(world, call, id.parse().ok().and_then(|id| world.account(id))),
        ["users", login] => profile(world, call, visible(login)),
        ["users", login, name @ ("followers" | "following")] if is_viewer(login) => list(world, call, name),
        ["users", login, "following", other] if is_viewer(login) => is_in("following", other),
        ["users", login, "following", other] if is_viewer(other) => is_in("followers", login),
        ["users", login, "repos"] => visible(login).map_or_else(Reply::not_found, repositories),
        _ => Reply::not_found(),
    }
}

fn members<'a>(world: &'a World, call: &Call, list: &str) -> &'a [i64] {
    if call.token.is_none() && world.quirks.viewer_private { &[] } else { world.views(list).1 }
}

fn entry(world: &World, id: i64) -> Value {
    let entry = world
        .account(id)
        .map(|it| json!({ "id": id, "node_id": it.node_id(), "login": it.login, "type": kind(it) }));
    entry.unwrap_or_default()
}

fn list(world: &World, call: &Call, name: &str) -> Reply {
    if call.page_number() > world.quirks.rest_depth {
        return Reply::problem(422, "Pagination is limited for this resource.");
    }
    let mut ids = Cow::from(members(world, call, name));
    if !world.quirks.unlisted.is_empty() {
        ids.to_mut().retain(|id| !world.quirks.unlisted.contains(id));
    }
    if world.quirks.rest_descends {
        ids.to_mut().reverse();
    }
    call.page(&ids, |id| entry(world, *id))
}

fn starred(world: &World, call: &Call) -> Reply {
    let newest_first = Vec::from_iter(world.stars.iter().rev());
    call.page(&newest_first, |(owner, name)| json!({ "name": name, "owner": entry(world, *owner) }))
}

fn profile(world: &World, call: &Call, account: Option<&Account>) -> Reply {
    let Some(it) = account.filter(|account| !account.ghost) else { return Reply::not_found() };
    if world.quirks.broken.contains(&it.id) {
        return Reply::problem(422, "This account cannot be shown.");
    }
    if it.organization && world.quirks.restricted_organizations && call.token.is_some() {
        return Reply::problem(403, RESTRICTED);
    }
    let total = |list, of_others| {
        if it.id == world.viewer.id { members(world, call, list).len() as i64 } else { of_others }
    };
    let details = graphql::profile(it);
    let body = json!({
        "id": it.id, "node_id": it.node_id(), "login": it.login, "type": kind(it), "name": it.name, "bio": it.bio,
        "avatar_url": format!("{}/avatars/u/{}?v=4", call.origin, it.id),
        "followers": total("followers", it.followers), "following": total("following", it.following),
        "company": details["company"], "location": details["location"], "created_at": details["createdAt"],
        "public_repos": details["repositories"]["totalCount"],
    });
    Reply::json(200, &body)
}

fn repositories(owner: &Account) -> Reply {
    let convert = |it: &Value| {
        json!({
            "name": it["name"], "description": it["description"], "pushed_at": it["pushedAt"], "owner": { "id": owner.id },
            "stargazers_count": it["stargazerCount"], "language": it["primaryLanguage"]["name"],
        })
    };
    let details = graphql::profile(owner);
    Reply::json(
        200,
        &details["repositories"]["nodes"].as_array().into_iter().flatten().map(convert).collect(),
    )
}

fn set_following(world: &mut World, call: &Call, login: &str) -> (Reply, Option<i64>) {
    if !world.quirks.grants("user:follow") {
        return (Reply::needs_scope("user, user:follow"), None);
    }
    let id = world.by_login(login).map(|account| account.id);
    let found = id.is_some_and(|id| world.write(id, call.method == "PUT", GhostRemoval::Rest, call.now));
    (if found { Reply::empty(204) } else { Reply::not_found() }, id)
}

fn blocks(world: &mut World, call: &Call, login: Option<&str>) -> (Reply, Option<i64>) {
    if !world.quirks.blocks {
        return (Reply::not_found(), None);
    }
    if !world.quirks.grants("user") {
        return (Reply::needs_scope("user"), None);
    }
    world.land_late_blocks(call.now);
    let Some(login) = login else {
        return (call.page(&Vec::from_iter(&world.blocked), |id| entry(world, **id)), None);
    };
    let Some(&Account { id, organization, .. }) = world.by_login(login) else {
        return (Reply::not_found(), None);
    };
    if call.method == "GET" {
        let is_shown = world.blocked.contains(&id) && !world.quirks.flagged.contains(&id);
        return (if is_shown { Reply::empty(204) } else { Reply::not_found() }, None);
    } else if call.method == "DELETE" {
        world.blocked.remove(&id);
    } else if organization || world.blocked.contains(&id) {
        return (Reply::problem(422, "Validation Failed"), None);
    } else {
        world.block(id);
        if world.quirks.block_delay_ms > 0 {
            world.blocked.remove(&id);
            world.late_blocks.push((id, call.now + world.quirks.block_delay_ms));
        }
    }
    (Reply::empty(204), Some(id))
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
