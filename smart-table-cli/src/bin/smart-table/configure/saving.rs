//! The files of `--save` and `--restore`.

use crate::load;
use smart_table_core::catalogue::SavedChoices;
use std::io::Read;
use std::path::Path;

/// A larger file is refused.
const MAX_MEBIBYTES: u64 = 16;

pub fn read(path: &Path) -> Result<SavedChoices, String> {
    let located = |error: &dyn std::fmt::Display| format!("{}: {error}", path.display());
    let (mut bytes, most) = (Vec::new(), MAX_MEBIBYTES << 20);
    let file = std::fs::File::open(path).map_err(|error| located(&error))?;
    if file
        .take(most + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| located(&error))? as u64
        > most
    {
        return Err(located(&format_args!(
            "the file is larger than {MAX_MEBIBYTES} MiB"
        )));
    }
    // An editor may have saved it again in an encoding of its own.
    let text = smart_table_sheets::sheet::decode(&bytes).map_err(|error| located(&error))?;
    serde_json::from_str(&text)
        .map_err(|error| located(&format_args!("cannot be restored: {error}")))
}

/// `model` is the file that the choices were made in.
pub fn write(path: &Path, saved: &SavedChoices, model: &Path) -> Result<(), String> {
    let is_model = path
        .canonicalize()
        .is_ok_and(|own| model.canonicalize().is_ok_and(|model| model == own));
    if is_model || load::holds_sheets(path) && !path.is_dir() {
        let cause = "the choices are JSON, and must not replace a sheet or the model; use a name such as choices.json";
        return Err(format!("{}: {cause}", path.display()));
    }
    let text = serde_json::to_string_pretty(saved).map_err(|error| error.to_string())?;
    std::fs::write(path, text + "\n").map_err(|error| format!("{}: {error}", path.display()))
}
