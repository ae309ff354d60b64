fn main() {
    // The page is embedded in the binary, and Tauri notices edited files but not new ones.
    println!("cargo:rerun-if-changed=ui");
    tauri_build::build();
}
