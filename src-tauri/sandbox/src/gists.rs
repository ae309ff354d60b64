//! The routes for Gists.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::quirks::Quirks;
use crate::reply::{Call, Reply, iso};
use crate::world::World;

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub struct Gist {
    pub id: String,
    pub description: String,
    pub public: bool,
    pub created_at: i64,
    pub files: BTreeMap<String, String>,
}

impl Gist {
    fn show(&self, call: &Call, quirks: &Quirks, with_content: bool) -> Value {
        let mut room = quirks.inline_bytes;
        let mut files = Map::new();
        for (index, (name, content)) in self.files.iter().enumerate().take(300) {
            let origin = quirks.raw_origin.as_ref().unwrap_or(&call.origin);
            let mut file =
                json!({ "size": content.len(), "raw_url": format!("{origin}/gist/{}/raw/{index}", self.id) });
            if with_content {
                let shown = &content[..content.floor_char_boundary(room)];
                room -= shown.len();
                (file["content"], file["truncated"]) = (shown.into(), (shown.len() < content.len()).into());
            }
            files.insert(name.clone(), file);
        }
        json!({
            "id": self.id, "description": self.description, "public": self.public, "files": files,
            "html_url": format!("{}/gist/{}", call.origin, self.id),
            "created_at": iso(self.created_at), "updated_at": iso(self.created_at),
        })
    }

    /// Returns false, changing nothing, if a file to delete does not exist.
    fn update(&mut self, files: &Value) -> bool {
        let changes =
            || files.as_object().into_iter().flatten().map(|(name, file)| (name, file["content"].as_str()));
        if changes().any(|(name, content)| content.is_none() && !self.files.contains_key(name)) {
            return false;
        }
        for (name, content) in changes() {
            match content {
                Some(content) => self.files.insert(name.clone(), content.to_owned()),
                None => self.files.remove(name),
            };
        }
        true
    }
}

pub(crate) fn api(world: &mut World, call: &Call, id: Option<&str>) -> Reply {
    let World { gists, quirks, .. } = world;
    let may_write = quirks.gists && quirks.grants("gist");
    let at = id.map(|id| gists.iter().position(|gist| gist.id == id));
    match (call.method.as_str(), at) {
        ("GET", None) => call.page(gists, |gist| gist.show(call, quirks, false)),
        ("GET", Some(Some(at))) => Reply::json(200, &gists[at].show(call, quirks, true)),
        ("POST", None) if may_write => {
            let mut gist = Gist {
                id: format!("{:032x}", fastrand::u128(..)),
                description: call.json["description"].as_str().unwrap_or_default().to_owned(),
                public: call.json["public"] != false,
                created_at: call.now,
                ..Gist::default()
            };
            gist.update(&call.json["files"]);
            let reply = Reply::json(201, &gist.show(call, quirks, true));
            gists.push(gist);
            reply
        }
        ("PATCH", Some(Some(at))) if may_write => match gists[at].update(&call.json["files"]) {
            true => Reply::json(200, &gists[at].show(call, quirks, true)),
            false => Reply::problem(422, "Validation Failed"),
        },
        ("DELETE", Some(Some(at))) if may_write => {
            gists.remove(at);
            Reply::empty(204)
        }
        _ => Reply::not_found(),
    }
}

pub(crate) fn raw(world: &World, id: &str, index: &str) -> Reply {
    let file = world
        .gists
        .iter()
        .find(|gist| gist.id == id)
        .and_then(|gist| gist.files.values().nth(index.parse().ok()?));
    match file {
        _ if world.quirks.private_mode => Reply::text(200, "text/html", "<h1>Sign in to your account</h1>"),
        Some(content) if content.len() <= 10_000_000 => Reply::text(200, "text/plain", content),
        _ => Reply::not_found(),
    }
}
