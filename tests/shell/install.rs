//! What `cargo install` needs of the repository.

use std::fs;

/// Cargo looks for packages in every folder that is neither hidden nor a link, and refuses to choose between two with binaries.
#[test]
fn installing_from_git_finds_one_package() {
    let entries = fs::read_dir(env!("CARGO_MANIFEST_DIR")).unwrap().map(Result::unwrap);
    let visible = entries.filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    let folders = visible.filter(|entry| entry.file_type().unwrap().is_dir());
    let manifests = folders.map(|entry| entry.path().join("Cargo.toml"));
    let rivals: Vec<_> = manifests.filter(|manifest| manifest.exists()).collect();
    assert!(
        rivals.is_empty(),
        "{rivals:?} breaks `cargo install --git URL`: hide its folder, and link to it as `fuzz` does"
    );
}
