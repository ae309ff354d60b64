//! Generates `ui/ipc.d.ts` from the Rust types, and fails if the file has fallen behind.

use std::any::TypeId;
use std::collections::{BTreeMap, HashSet};

use ts_rs::{Config, TS, TypeVisitor};

pub struct Bindings {
    config: Config,
    visited: HashSet<TypeId>,
    types: BTreeMap<String, String>,
    commands: String,
}

impl Bindings {
    /// The TypeScript name of `T`, which is declared along with everything it uses.
    pub fn name<T: TS + 'static>(&mut self) -> String {
        self.visit::<T>();
        T::name(&self.config)
    }

    pub fn command<Output: TS + 'static>(&mut self, name: &str, arguments: &[(&str, String)]) {
        let arguments: Vec<String> = arguments.iter().map(declare).collect();
        let arguments =
            if arguments.is_empty() { String::new() } else { format!("{{ {} }}", arguments.join(", ")) };
        let output = self.name::<Output>();
        self.commands += &format!("  {name}: {{ input: [{arguments}], output: {output} }};\n");
    }
}

/// An argument that may be null may also be left out.
fn declare((name, kind): &(&str, String)) -> String {
    format!("{name}{}: {kind}", if kind.ends_with(" | null") { "?" } else { "" })
}

impl TypeVisitor for Bindings {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        if self.visited.insert(TypeId::of::<T>()) {
            if T::output_path().is_some() {
                self.types.insert(T::ident(&self.config), format!("export {}\n", T::decl(&self.config)));
            }
            T::visit_dependencies(self);
            T::visit_generics(self);
        }
    }
}

#[test]
fn the_pages_types_match_the_commands() {
    let config = Config::new().with_large_int("number");
    let mut bindings =
        Bindings { config, visited: HashSet::new(), types: BTreeMap::new(), commands: String::new() };
    crate::commands::describe(&mut bindings);
    bindings.name::<follow_sync_core::Event>();
    let types: Vec<String> = bindings.types.into_values().collect();
    let text = format!(
        "// Generated from Rust. To update it: UPDATE_BINDINGS=1 cargo test the_pages_types\n\n{}\nexport type Commands = {{\n{}}};\n",
        types.join("\n").replace(" \n", "\n"),
        bindings.commands
    );
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/ui/ipc.d.ts");
    if std::env::var_os("UPDATE_BINDINGS").is_some() {
        std::fs::write(path, &text).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap() == text,
        "ui/ipc.d.ts is out of date; its first line says how to update it"
    );
}
