//! Computes `HASH` from this crate's own sources, so that nobody has to remember to change it.

use std::error::Error;
use std::path::Path;
use std::{env, fs};

use proc_macro2::{Group, TokenStream, TokenTree};
use walkdir::WalkDir;
use xxhash_rust::xxh64::xxh64;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=src");
    let mut words = Vec::new();
    for entry in WalkDir::new("src").sort_by_file_name() {
        let path = entry?.into_path();
        if path.extension().is_some_and(|extension| extension == "rs") {
            // The compiler has a better message for a file that is not Rust.
            collect_words(fs::read_to_string(path)?.parse().unwrap_or_default(), &mut words);
        }
    }
    let hash = xxh64(words.join(" ").as_bytes(), 0);
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("hash.rs"), format!("{hash:#x}"))?)
}

/// Spells out the tokens. Spacing and comments are not among them, except for doc comments, which are taken out here.
fn collect_words(tokens: TokenStream, words: &mut Vec<String>) {
    for token in tokens {
        match token {
            TokenTree::Group(group) if is_documentation(&group) => {
                words.pop_if(|word| word == "!");
                words.pop_if(|word| word == "#");
            }
            TokenTree::Group(group) => {
                words.push(format!("{:?}(", group.delimiter()));
                collect_words(group.stream(), words);
                words.push(")".into());
            }
            word => words.push(word.to_string()),
        }
    }
}

/// A doc comment arrives as `#[doc = "…"]` or `#![doc = "…"]`.
fn is_documentation(group: &Group) -> bool {
    matches!(group.stream().into_iter().next(), Some(TokenTree::Ident(name)) if name == "doc")
}
