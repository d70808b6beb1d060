//! Builds the runtime for each target, so that the linker can carry it: its objects, and BRUN ready linked.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use abi::Target;

/// Declared in the workspace's manifest.
const PROFILE: &str = "runtime";
/// The runtime and the crates of ours that it uses.
const SOURCES: [&str; 2] = ["brun", "baslib"];

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let manifest_folder = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    let workspace = manifest_folder.parent().ok_or("the linker lies outside its workspace")?;
    println!("cargo::rerun-if-changed=../Cargo.lock");
    for source in SOURCES {
        println!("cargo::rerun-if-changed=../{source}");
    }

    let mut arms = String::new();
    for target in Target::ALL {
        let archive = fs::read(compile(target, workspace, &out)?)?;
        let objects = l80_elf::needed_members(target, &archive)?;
        let embed = |name: String, bytes: &[u8]| {
            fs::write(out.join(&name), bytes).map(|()| format!("include_bytes!({name:?})"))
        };
        let brun = embed(format!("{}-BRUN.COM", target.name()), &l80_elf::link_brun(target, &objects)?)?;
        let library =
            objects.iter().enumerate().map(|(index, bytes)| embed(format!("{}-{index}.o", target.name()), bytes));
        let library = library.collect::<Result<Vec<_>, _>>()?.join(", ");
        writeln!(arms, "Target::{target:?} => Embedded {{ brun: {brun}, library: &[{library}] }},")?;
    }
    let function = format!("fn embedded(target: Target) -> Embedded {{ match target {{ {arms} }} }}");
    Ok(fs::write(out.join("embedded.rs"), function)?)
}

/// The oldest processor on which programs run.
fn baseline(target: Target) -> &'static str {
    match target {
        Target::Linux => "x86-64-v2",
    }
}

/// Compiles `brun` as a static library that needs no C library, and returns its path.
fn compile(target: Target, workspace: &Path, out: &Path) -> Result<PathBuf, Box<dyn Error>> {
    // OUT_DIR is TARGET/PROFILE/build/PACKAGE/out. One folder for all of a profile lets build, test and clippy share the work.
    let build = out.ancestors().nth(2).filter(|folder| folder.ends_with("build")).unwrap_or(out).join("runtime");
    let cargo_home = env::var_os("CARGO_HOME").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cargo")));
    let mut flags =
        ["--cfg=runtime_image", "-Crelocation-model=static", "-Cforce-frame-pointers=yes"].map(String::from).to_vec();
    flags.push(format!("-Ctarget-cpu={}", baseline(target)));
    let builders_folders = cargo_home.iter().map(PathBuf::as_path).chain([workspace]);
    flags.extend(builders_folders.map(|folder| format!("--remap-path-prefix={}=", folder.display())));

    let status = Command::new(env::var("CARGO")?)
        .current_dir(workspace)
        .args(["rustc", "--quiet", "--locked", "--package=brun", "--lib", "--crate-type=staticlib"])
        .args(["--profile", PROFILE, "--target", target.triple()])
        .arg("--target-dir")
        .arg(&build)
        .env("CARGO_BUILD_BUILD_DIR", &build)
        .env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f"))
        .env("CARGO_INCREMENTAL", "0")
        .env_remove("RUSTC_WORKSPACE_WRAPPER")
        .env_remove("RUSTC_WRAPPER")
        .status()?;
    if !status.success() {
        return Err("the runtime does not compile".into());
    }
    Ok(build.join(target.triple()).join(PROFILE).join("libbrun.a"))
}
