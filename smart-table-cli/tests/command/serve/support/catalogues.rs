//! Catalogues in folders that last as long as a test.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub const CPUS: &str = "cpu,socket,sum watts,sum price
Hawk 5,AM5,65,189.00
Hawk 7,AM5,120,329.90
Lynx 3,LGA,60,119.50
";
pub const BOARDS: &str = "board,socket,sum price
Alder,AM5,140.00
Birch,AM5,210.10
Cedar,LGA,99.99
";
pub const SUPPLIES: &str = "psu,supply,sum price\nSmall,100,40.00\nLarge,500,80.00\n";

pub struct Folder(pub PathBuf);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        static MADE: AtomicUsize = AtomicUsize::new(0);
        let name = format!(
            "serve-{}-{}",
            std::process::id(),
            MADE.fetch_add(1, Relaxed)
        );
        let folder = Self(Path::new(env!("CARGO_TARGET_TMPDIR")).join(name));
        fs::create_dir_all(&folder.0).unwrap();
        files
            .iter()
            .for_each(|(name, text)| drop(folder.write(name, text)));
        folder
    }

    /// Eight computers, from 259.49 to 620.00.
    pub fn computers() -> Self {
        Self::with(&[
            ("cpu.csv", CPUS),
            ("board.csv", BOARDS),
            ("psu.csv", SUPPLIES),
            ("fit.csv", "watts,supply\n<= supply,*\n"),
        ])
    }

    /// Six desks with two extras, and 10% off from 150 on.
    pub fn desks() -> Self {
        Self::with(&[
            (
                "top.csv",
                "top default Oak,# sku,# description,# picture,sum parts\nOak,007,<b>Solid</b> oak,oak.gif,120.00\nGlass,,,,180.00",
            ),
            (
                "extras.csv",
                "any of extras,# sku,sum parts\nLamp,L-1,39.00\nDrawer,D-1,55.00",
            ),
            (
                "fit.csv",
                "top,extras,# reason\nGlass,not(Drawer),Glass cannot be drilled.\nnot(Glass),*,",
            ),
            (
                "9 discount.csv",
                "hit: first\nparts,sum price\n>= 150,parts - 10% * parts\n*,= parts",
            ),
            ("oak.gif", "GIF89a"),
        ])
    }

    pub fn write(&self, name: &str, text: &str) -> PathBuf {
        let path = self.0.join(name);
        fs::write(&path, text).unwrap();
        path
    }

    /// Writes an XCSP3 file.
    pub fn model(&self, variables: &str, constraints: &str) -> PathBuf {
        let text = format!(
            "<instance format='XCSP3' type='CSP'><variables>{variables}</variables>\
             <constraints>{constraints}</constraints></instance>"
        );
        self.write("model.xml", &text)
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}
