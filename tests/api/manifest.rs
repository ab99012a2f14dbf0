//! The published crates carry the licence.

#[test]
fn each_crate_ships_the_licence() {
    let root = std::path::Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."));
    let licence = std::fs::read_to_string(root.join("LICENSE")).unwrap();
    for name in [
        "smart-table-cli",
        "smart-table-core",
        "smart-table-formats",
        "smart-table-learning",
        "smart-table-macros",
        "smart-table-rules",
        "smart-table-sheets",
    ] {
        let shipped = std::fs::read_to_string(root.join(name).join("LICENSE")).unwrap();
        assert_eq!(shipped, licence, "{name}");
    }
}
