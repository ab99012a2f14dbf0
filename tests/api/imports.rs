//! Imports point one way: the core's modules form layers, and no files of a crate import each other
//! in a circle. `docs/architecture.md` has the same layers.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use syn::visit::Visit;

/// Each module of the core may import only those after it.
const LAYERS: [&str; 28] = [
    "decompositions",
    "table_globals",
    "macro_support",
    "describe",
    "catalogue",
    "configure",
    "decide",
    "search",
    "shortage",
    "planning",
    "flatten",
    "score",
    "presolve",
    "replanning",
    "solution",
    "lower",
    "filters",
    "engine",
    "evaluate",
    "model",
    "compress",
    "formula",
    "memo",
    "stack",
    "stored",
    "tasks",
    "var",
    "error",
];

type ModulePath = Vec<String>;

/// The paths that a file names, and for each name that it passes on, where that comes from.
#[derive(Default)]
struct File {
    named: Vec<ModulePath>,
    aliases: BTreeMap<String, ModulePath>,
    /// How many inline modules the visitor is in.
    depth: usize,
}

impl File {
    fn add_use(&mut self, mut prefix: ModulePath, tree: &syn::UseTree, is_reexport: bool) {
        let name = match tree {
            syn::UseTree::Path(path) => {
                prefix.push(path.ident.to_string());
                return self.add_use(prefix, &path.tree, is_reexport);
            }
            syn::UseTree::Group(group) => {
                return group
                    .items
                    .iter()
                    .for_each(|tree| self.add_use(prefix.clone(), tree, is_reexport));
            }
            syn::UseTree::Name(name) => Some((&name.ident, &name.ident)),
            syn::UseTree::Rename(rename) => Some((&rename.ident, &rename.rename)),
            syn::UseTree::Glob(_) => None,
        };
        prefix.extend(
            name.filter(|(name, _)| *name != "self")
                .map(|(name, _)| name.to_string()),
        );
        if let (Some((_, alias)), 0) = (name, self.depth) {
            self.aliases.insert(alias.to_string(), prefix.clone());
        }
        if !is_reexport {
            self.add_path(prefix);
        }
    }

    fn add_path(&mut self, path: ModulePath) {
        let within_file = path
            .iter()
            .take(self.depth)
            .take_while(|part| *part == "super")
            .count();
        if within_file == self.depth || path[0] == "crate" {
            self.named.push(path[within_file..].to_vec());
        }
    }
}

impl Visit<'_> for File {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_use(
            Vec::new(),
            &item.tree,
            !matches!(item.vis, syn::Visibility::Inherited),
        );
    }

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        self.depth += 1;
        syn::visit::visit_item_mod(self, item);
        self.depth -= 1;
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.add_path(
                path.segments
                    .iter()
                    .map(|part| part.ident.to_string())
                    .collect(),
            );
        }
        syn::visit::visit_path(self, path);
    }

    /// `pub(in path)` is no import.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}
}

struct Crate(BTreeMap<ModulePath, File>);

impl Crate {
    fn read(root: &str) -> Self {
        let mut files = Self(BTreeMap::new());
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(root);
        files.add(root.parent().unwrap().to_owned(), &root, Vec::new());
        files
    }

    fn add(&mut self, folder: PathBuf, path: &Path, module: ModulePath) {
        let syntax = syn::parse_file(&std::fs::read_to_string(path).unwrap()).unwrap();
        for item in &syntax.items {
            if let syn::Item::Mod(child @ syn::ItemMod { content: None, .. }) = item {
                let name = child.ident.to_string();
                let places = [
                    folder.join(format!("{name}.rs")),
                    folder.join(&name).join("mod.rs"),
                ];
                let path = places.iter().find(|path| path.exists()).unwrap();
                self.add(folder.join(&name), path, [&module[..], &[name]].concat());
            }
        }
        let mut file = File::default();
        file.visit_file(&syntax);
        self.0.insert(module, file);
    }

    /// The file that defines what `path` names within `module`, unless another crate does.
    fn resolve(&self, module: &[String], path: &[String], is_start: bool) -> Option<ModulePath> {
        let Some((first, rest)) = path.split_first() else {
            return Some(module.to_vec());
        };
        let child = [module, &path[..1]].concat();
        match (first.as_str(), self.0[module].aliases.get(first)) {
            ("crate", _) => self.resolve(&[], rest, false),
            ("self", _) => self.resolve(module, rest, false),
            ("super", _) => self.resolve(&module[..module.len() - 1], rest, false),
            _ if self.0.contains_key(&child) && !rest.is_empty() => {
                self.resolve(&child, rest, false)
            }
            (_, Some(alias)) if alias[0] != *first => {
                self.resolve(module, &[alias, rest].concat(), true)
            }
            _ if self.0.contains_key(&child) => Some(child),
            // `#[macro_export]` puts a macro at the root, wherever it is written.
            ("smart_table", _) if module.is_empty() => {
                Some(vec!["macro_support".into(), "macros".into()])
            }
            _ => (!is_start).then(|| module.to_vec()),
        }
    }

    fn imports(&self) -> BTreeMap<&ModulePath, BTreeSet<ModulePath>> {
        let of = |module: &ModulePath, file: &File| {
            let targets = file
                .named
                .iter()
                .filter_map(|path| self.resolve(module, path, true));
            targets.filter(|target| target != module).collect()
        };
        self.0
            .iter()
            .map(|(module, file)| (module, of(module, file)))
            .collect()
    }
}

#[test]
fn the_modules_of_the_core_import_only_lower_ones() {
    let core = Crate::read("smart-table-core/src/lib.rs");
    let layer = |module: &ModulePath| {
        let position = LAYERS
            .iter()
            .position(|layer| module.first().is_some_and(|top| top == layer));
        position.unwrap_or_else(|| panic!("{module:?} is in no layer"))
    };
    let mut across = 0;
    for (module, targets) in core
        .imports()
        .iter()
        .filter(|(module, _)| !module.is_empty())
    {
        for target in targets {
            assert!(
                layer(module) <= layer(target),
                "{module:?} imports {target:?}"
            );
            across += usize::from(layer(module) < layer(target));
        }
    }
    assert!(across > 100, "only {across} imports were found");
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut circles = Vec::new();
    for root in [
        "smart-table-rules/src/lib.rs",
        "smart-table-macros/src/lib.rs",
        "smart-table-core/src/lib.rs",
        "smart-table-sheets/src/lib.rs",
        "smart-table-formats/src/lib.rs",
        "smart-table-cli/src/bin/smart-table/main.rs",
    ] {
        let files = Crate::read(root);
        let mut left = files.imports();
        assert!(left.values().any(|targets| !targets.is_empty()), "{root}");
        // What is on no circle can be peeled off, from the top or from the bottom.
        while let Some(&outer) = left.keys().find(|&&module| {
            !left[module].iter().any(|target| left.contains_key(target))
                || !left.values().any(|targets| targets.contains(module))
        }) {
            left.remove(outer);
        }
        for (module, targets) in &left {
            let targets = targets.iter().filter(|target| left.contains_key(target));
            let targets = Vec::from_iter(targets.map(|target| target.join("::")));
            circles.push(format!(
                "{root}: `{}` imports {targets:?}",
                module.join("::")
            ));
        }
    }
    assert!(circles.is_empty(), "\n{}", circles.join("\n"));
}
