//! `smart-table minizinc install`: makes this program a solver that MiniZinc knows.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use serde_json::json;
use smart_table_formats::flatzinc::library;

use crate::output::Output;

const CONFIGURATION: &str = "smart-table.msc";

/// The library's folder, which lies beside the configuration.
const LIBRARY: &str = "smart-table-library";

/// Each file of the library starts with this line, by which a later install knows it for its own.
const HEADER: &str = "% Written by `smart-table minizinc install`, which replaces this file.\n";

#[derive(clap::Args)]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Write the solver's configuration and library, for `minizinc --solver smart-table`
    Install {
        /// Where to write them [default: your own folder of MiniZinc solvers]
        folder: Option<PathBuf>,
    },
}

pub fn run(arguments: &Arguments) -> io::Result<ExitCode> {
    let Action::Install { folder: chosen } = &arguments.action;
    let no_home =
        || io::Error::other("cannot tell your home folder; name the folder to install in");
    let folder = chosen.clone().or_else(own_solvers).ok_or_else(no_home)?;
    let configuration = configuration()?;
    write_library(&folder.join(LIBRARY))?;
    let path = folder.join(CONFIGURATION);
    fs::write(&path, configuration).map_err(cannot_write(&path))?;
    let mut output = Output::default();
    writeln!(
        output,
        "wrote {} and {}",
        path.display(),
        folder.join(LIBRARY).display()
    )?;
    if Some(&folder) != own_solvers().as_ref() {
        writeln!(
            output,
            "if MiniZinc does not look in that folder, add it to MZN_SOLVER_PATH"
        )?;
    }
    writeln!(
        output,
        "now run: minizinc --solver smart-table model.mzn data.dzn"
    )?;
    output.flush().map(|()| ExitCode::SUCCESS)
}

/// The folder that `minizinc --config-dirs` calls `userSolverConfigDir`.
fn own_solvers() -> Option<PathBuf> {
    let settings = match cfg!(windows) {
        true => PathBuf::from(env::var_os("APPDATA")?).join("MiniZinc"),
        false => env::home_dir()?.join(".minizinc"),
    };
    Some(settings.join("solvers"))
}

fn configuration() -> io::Result<String> {
    let program = env::current_exe()?;
    let not_text = || {
        io::Error::other(format!(
            "MiniZinc cannot name {}, which is not UTF-8",
            program.display()
        ))
    };
    let configuration = json!({
        "id": "rs.smart-table",
        "name": "smart-table",
        "description": "A constraint solver built on smart tables",
        "version": env!("CARGO_PKG_VERSION"),
        "executable": [program.to_str().ok_or_else(not_text)?, "solve"],
        "mznlib": LIBRARY,
        "tags": ["cp", "lcg", "int"],
        "stdFlags": ["-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t"],
        "extraFlags": [[
            "--strategy",
            "With tree, the model's search annotations are followed exactly",
            "opt:portfolio:tree",
            "portfolio",
        ]],
        "supportsMzn": false,
        "supportsFzn": true,
        "needsSolns2Out": true,
    });
    Ok(format!("{configuration:#}\n"))
}

fn write_library(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder).map_err(cannot_write(folder))?;
    // A file that another version wrote could call a predicate that this one lacks.
    for entry in fs::read_dir(folder).map_err(cannot_write(folder))? {
        let path = entry?.path();
        if path.is_file() && fs::read(&path).is_ok_and(|text| text.starts_with(HEADER.as_bytes())) {
            fs::remove_file(&path).map_err(cannot_write(&path))?;
        }
    }
    library().try_for_each(|(name, text)| {
        let path = folder.join(name);
        fs::write(&path, [HEADER, text].concat()).map_err(cannot_write(&path))
    })
}

fn cannot_write(path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::other(format!("cannot write {}: {error}", path.display()))
}
