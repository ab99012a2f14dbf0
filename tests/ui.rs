//! Each mistake under `ui/` gives the diagnosis beside it. Their neighbours that compile
//! are in `api/`, which lets these be checked without building the library again.
//! After a deliberate change, `TRYBUILD=overwrite cargo test --test ui`
//! rewrites the diagnoses.

use std::process::Command;

/// rustc adds notes of its own to the diagnoses in `ui/types/`, and rewords them between releases.
const RUSTC_OF_TYPE_ERRORS: &str = "rustc 1.95.";

#[test]
fn diagnostics() {
    let cases = trybuild::TestCases::new();
    cases.compile_fail("ui/*.rs");
    let version = Command::new("rustc").arg("--version").output().unwrap();
    if version.stdout.starts_with(RUSTC_OF_TYPE_ERRORS.as_bytes()) {
        cases.compile_fail("ui/types/*.rs");
    } else {
        eprintln!("skipping tests/ui/types/, whose diagnoses are those of {RUSTC_OF_TYPE_ERRORS}*");
    }
}
