//! Reads the workspace: its crates, and the words of their sources without comments, strings and tests.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use toml::Table;
use walkdir::WalkDir;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub struct Crate {
    pub folder: String,
    /// The folders of those crates of ours that it depends on.
    pub uses: Vec<String>,
    pub sources: Vec<Source>,
}

pub struct Source {
    pub path: String,
    words: Vec<String>,
}

fn manifest(folder: &str) -> Table {
    fs::read_to_string(Path::new(ROOT).join(folder).join("Cargo.toml")).unwrap().parse().unwrap()
}

impl Crate {
    pub fn all() -> Vec<Crate> {
        let root = manifest("");
        let shared = root["workspace"]["dependencies"].as_table().unwrap();
        let folder_of = |name: &str| Some(shared.get(name)?.get("path")?.as_str()?.to_owned());
        // The runtime itself is built by the linker's build script, so nothing depends on it.
        let folders = shared.keys().filter_map(|name| folder_of(name)).chain(["".into(), "brun".into()]);
        let read = |folder: String| {
            let dependencies = manifest(&folder).remove("dependencies").unwrap_or(Table::new().into());
            let uses = dependencies.as_table().unwrap().iter().filter_map(|(name, details)| {
                assert!(details.get("path").is_none(), "`{folder}` must take `{name}` from the workspace");
                folder_of(name)
            });
            Crate { uses: uses.collect(), sources: Source::all_in(&folder), folder }
        };
        folders.map(read).collect()
    }

    /// Each module of the crate's top level, and the others that it uses.
    pub fn modules(&self) -> BTreeMap<String, BTreeSet<String>> {
        let (roots, others): (Vec<_>, Vec<_>) = self.sources.iter().partition(|source| source.place() == ["lib"]);
        let mut owners: BTreeMap<&str, &str> = others.iter().map(|it| (it.place()[0], it.place()[0])).collect();
        for statement in roots[0].words.split(|word| word == ";") {
            if let Some([_, module, names @ ..]) =
                statement.iter().position(|it| it == "use").map(|at| &statement[at..])
                && owners.contains_key(module.as_str())
            {
                names.iter().for_each(|name| _ = owners.entry(name).or_insert(module));
            }
        }
        let mut modules = BTreeMap::<_, BTreeSet<_>>::new();
        for source in others {
            let module = source.place()[0];
            let used = source.names_from_root().into_iter().filter_map(|name| owners.get(name).copied());
            modules.entry(module.into()).or_default().extend(used.filter(|&it| it != module).map(String::from));
        }
        modules
    }
}

impl Source {
    pub fn new(path: String, text: &str) -> Source {
        let mut words = Vec::new();
        flatten(text.parse().unwrap(), &mut words);
        let tests = words.windows(9).position(|it| it.join(" ") == "cfg ( test ) ] mod tests { use");
        words.truncate(tests.unwrap_or(usize::MAX));
        Source { path, words }
    }

    fn all_in(folder: &str) -> Vec<Source> {
        let files =
            WalkDir::new(Path::new(ROOT).join(folder).join("src")).into_iter().map(|it| it.unwrap().into_path());
        let sources = files.filter(|path| path.extension().is_some_and(|it| it == "rs")).map(|path| {
            Source::new(path.strip_prefix(ROOT).unwrap().to_str().unwrap().into(), &fs::read_to_string(&path).unwrap())
        });
        sources.filter(|source| !source.place().contains(&"tests")).collect()
    }

    /// `phrase` has a space between each two words.
    pub fn has(&self, phrase: &str) -> bool {
        let phrase: Vec<_> = phrase.split(' ').collect();
        self.words.windows(phrase.len()).any(|words| words == phrase)
    }

    /// The path of its module.
    fn place(&self) -> Vec<&str> {
        let (_, path) = self.path.split_once("src/").unwrap();
        path.trim_end_matches(".rs").trim_end_matches("/mod").split('/').collect()
    }

    /// The names that follow `crate::`, or as many `super::` as lead there.
    fn names_from_root(&self) -> Vec<&str> {
        let climb = ["super", "::"].repeat(self.place().len());
        let mut names = Vec::new();
        for at in 0..self.words.len() {
            let rest = &self.words[at..];
            let prefix =
                [&["crate", "::"][..], &climb].into_iter().find(|it| rest.get(..it.len()).is_some_and(|a| a == *it));
            let Some(tree) = prefix.map(|prefix| &rest[prefix.len() - 1..]) else { continue };
            let mut depth = 0;
            for pair in tree.windows(2) {
                let is_first = matches!((depth, pair[0].as_str()), (0, "::") | (1, "{" | ","));
                names.extend(Some(pair[1].as_str()).filter(|word| is_first && word.starts_with(char::is_alphabetic)));
                depth += i32::from(pair[1] == "{") - i32::from(pair[1] == "}");
                if depth == 0 {
                    break;
                }
            }
        }
        names
    }
}

fn flatten(tokens: TokenStream, words: &mut Vec<String>) {
    let mut is_joined = false;
    for token in tokens {
        let was_joined = std::mem::take(&mut is_joined);
        match token {
            TokenTree::Ident(name) => words.push(name.to_string()),
            TokenTree::Literal(_) => {}
            TokenTree::Punct(sign) if was_joined => words.last_mut().unwrap().push(sign.as_char()),
            TokenTree::Punct(sign) => {
                is_joined = sign.as_char() == ':' && sign.spacing() == Spacing::Joint;
                words.push(sign.to_string());
            }
            TokenTree::Group(group) => {
                let [open, close] = match group.delimiter() {
                    Delimiter::Brace => ["{", "}"],
                    Delimiter::Bracket => ["[", "]"],
                    Delimiter::Parenthesis | Delimiter::None => ["(", ")"],
                };
                words.push(open.into());
                flatten(group.stream(), words);
                words.push(close.into());
            }
        }
    }
}
