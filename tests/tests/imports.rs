//! Imports run one way: no module uses a sibling that uses it, directly or through others.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// The engine's layers, from the bottom. A module may use only those before it.
const LAYERS: [&str; 17] = [
    "primitive",
    "picture",
    "texture",
    "patch",
    "note",
    "controls",
    "port",
    "object",
    "assist",
    "exciter",
    "resonator",
    "performer",
    "group",
    "effect",
    "modulation",
    "voice",
    "engine",
];
/// Modules that are compiled only for tests.
const TESTS: [&str; 4] = ["tests", "testing", "rig", "comparison"];

type Module = Vec<String>;

/// Every module of a crate, with its code but for comments and inline tests.
fn read(folder: &Path, parent: &Module, modules: &mut BTreeMap<Module, String>) {
    for path in fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        let (name, mut module) = (path.file_stem().unwrap().to_str().unwrap(), parent.clone());
        module.extend((!["mod", "lib"].contains(&name)).then(|| name.to_owned()));
        if TESTS.contains(&name) {
            continue;
        } else if path.is_dir() {
            read(&path, &module, modules);
        } else if let Ok(text) = fs::read_to_string(&path) {
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            let lines = code.lines().map(|line| line.split("//").next().unwrap());
            modules.insert(module, lines.collect::<Vec<_>>().join(" "));
        }
    }
}

/// The paths from `crate` or `super` that a module names, made absolute.
fn uses(module: &Module, code: &str) -> Vec<Module> {
    let is_path = |c: char| c.is_alphanumeric() || "_:".contains(c);
    let mut paths = Vec::new();
    for (at, _) in code
        .match_indices("crate::")
        .chain(code.match_indices("super::"))
    {
        if code[..at].ends_with(is_path) {
            continue;
        }
        let end = code[at..].find(|c| !is_path(c)).unwrap() + at;
        let listed = code[end..]
            .strip_prefix('{')
            .and_then(|rest| rest.split('}').next());
        for last in listed.unwrap_or_default().split(',') {
            let mut path = module.clone();
            for segment in format!("{}{}", &code[at..end], last.trim()).split("::") {
                match segment {
                    "crate" => path.clear(),
                    "super" => drop(path.pop()),
                    name => path.push(name.to_owned()),
                }
            }
            paths.push(path);
        }
    }
    paths
}

/// Each pair of sibling modules of which the first, or something inside it, uses the second.
fn imports(package: &str) -> BTreeSet<(Module, Module)> {
    let (mut modules, mut pairs) = (BTreeMap::new(), BTreeSet::new());
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    read(&root.join(package).join("src"), &Vec::new(), &mut modules);
    for (module, code) in &modules {
        for path in uses(module, code) {
            let shared = module.iter().zip(&path).take_while(|(a, b)| a == b).count();
            if let Some((from, to)) = module.get(..=shared).zip(path.get(..=shared))
                && modules.contains_key(to)
            {
                pairs.insert((from.to_vec(), to.to_vec()));
            }
        }
    }
    assert!(pairs.len() > 5, "{package}'s imports were not found");
    pairs
}

/// What is left once every import of a module that imports nothing has been taken away.
fn cycles(mut pairs: BTreeSet<(Module, Module)>) -> BTreeSet<(Module, Module)> {
    loop {
        let (users, count) = (pairs.clone(), pairs.len());
        pairs.retain(|pair| users.iter().any(|other| other.0 == pair.1));
        pairs.retain(|pair| users.iter().any(|other| other.1 == pair.0));
        if pairs.len() == count {
            return pairs;
        }
    }
}

#[test]
fn the_engine_s_layers_use_only_those_below_them() {
    let layer = |module: &Module| {
        let place = LAYERS.iter().position(|&name| name == module[0]);
        place.unwrap_or_else(|| panic!("{module:?} has no layer"))
    };
    let mut upward = imports("dsp");
    upward.retain(|(from, to)| layer(from) < layer(to));
    assert!(upward.is_empty(), "{upward:?}");
}

#[test]
fn no_modules_of_the_engine_import_each_other() {
    let cycles = cycles(imports("dsp"));
    assert!(cycles.is_empty(), "{cycles:?}");
}

#[test]
fn no_parts_of_the_plugin_import_each_other() {
    let mut parts = imports("plugin");
    parts.retain(|(from, _)| from.len() == 1);
    let cycles = cycles(parts);
    assert!(cycles.is_empty(), "{cycles:?}");
}
