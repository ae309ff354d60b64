// Generated from Rust. To update it: UPDATE_BINDINGS=1 cargo test the_pages_types

export const SETTING_RULES = /** @type {const} */ ({
  "show-avatars": {"allowed":{"kind":"switch"},"isShared":true},
  "ghost-batch-size": {"allowed":{"kind":"number","max":100,"or":null,"unit":null},"isShared":true},
  "page-size": {"allowed":{"kind":"choice","values":[50,100,200,500]},"isShared":true},
  "stale-minutes": {"allowed":{"kind":"number","max":525600,"or":[null,"to go by network size"],"unit":"minutes"},"isShared":true},
  "theme": {"allowed":{"kind":"choice","values":["system","light","dark"]},"isShared":false},
  "notifications": {"allowed":{"kind":"switch"},"isShared":false},
  "gist": {"allowed":{"kind":"switch"},"isShared":false},
  "inactive-months": {"allowed":{"kind":"number","max":120,"or":null,"unit":null},"isShared":false},
  "grace-days": {"allowed":{"kind":"number","max":365,"or":[0,"for no grace period"],"unit":null},"isShared":true},
  "update-check": {"allowed":{"kind":"switch"},"isShared":false},
  "share-notes": {"allowed":{"kind":"switch"},"isShared":false},
});
