//! Where the executables go.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use abi::image::BRUN_FILE;
use driver::project::Project;

use crate::cli::inputs::Inputs;
use crate::shared::Failure;

pub struct Outputs {
    folder: PathBuf,
    /// The user has named the folder, rather than a file in it.
    may_make_folder: bool,
    /// For each program; none for a callee that stays as text.
    pub files: Vec<Vec<PathBuf>>,
}

impl Outputs {
    pub fn plan(project: &Project, output: Option<PathBuf>) -> Outputs {
        let is_folder = |path: &PathBuf| path.is_dir() || path.as_os_str().as_encoded_bytes().ends_with(b"/");
        let may_make_folder = output.as_ref().is_some_and(is_folder);
        let (folder, main_file) = match output {
            Some(folder) if may_make_folder => (folder, None),
            Some(file) => (file.with_file_name(""), Some(file)),
            None => (project.programs[0].parsed.path().with_file_name(""), None),
        };
        let files_of = |index| match (index == 0 || project.can_be_linked_ahead(index), sub_folder(project, index)) {
            (true, Some(below)) => project.names_of(index).iter().map(|name| folder.join(&below).join(name)).collect(),
            _ => Vec::new(),
        };
        let mut files: Vec<Vec<_>> = (0..project.programs.len()).map(files_of).collect();
        if let Some(file) = main_file.filter(|file| !files[0].contains(file)) {
            // The usual name stays only if another program may come back by it.
            if !(project.needs_brun() && project.launches.iter().any(|launch| launch.to.is_none_or(|to| to == 0))) {
                files[0].clear();
            }
            files[0].insert(0, file);
        }
        Outputs { folder, may_make_folder, files }
    }

    pub fn refuse_clashes(&self, Inputs { project, routines }: &Inputs) -> Result<(), Failure> {
        let sources = project.programs.iter().flat_map(|program| &program.parsed.paths);
        let inputs: HashSet<_> = sources.chain(routines.iter().map(|routine| &routine.path)).collect();
        let mut taken = HashSet::new();
        for file in self.files.iter().flatten() {
            inputs.iter().try_for_each(|input| host::refuse_to_overwrite(input, file))?;
            host::refuse_to_replace(file, host::Kind::Executable)?;
            if !taken.insert(file) {
                return Err(Failure::wrong_command(format!(
                    "two programs would both be written to {}",
                    file.display()
                )));
            }
        }
        Ok(())
    }

    pub fn make_folder(&self) -> Result<(), Failure> {
        let mut folders: Vec<_> = self.files.iter().flatten().map(|file| file.with_file_name("")).collect();
        folders.retain(|folder| self.may_make_folder || *folder != self.folder);
        folders.iter().try_for_each(|folder| {
            std::fs::create_dir_all(folder)
                .map_err(|cause| Failure::new(format!("cannot make {}: {cause}", folder.display())))
        })
    }

    pub fn summary(&self, project: &Project) -> String {
        let names = Vec::from_iter(self.files.iter().flatten().map(|file| file.display().to_string())).join(", ");
        if !project.needs_brun() {
            return format!("wrote {names}");
        }
        let texts = project.programs.iter().zip(&self.files).filter(|(_, files)| files.is_empty());
        let texts =
            texts.map(|(program, _)| format!("; {} is compiled during the run", program.parsed.path().display()));
        format!("wrote {names}, to be kept with {}{}", self.folder.join(BRUN_FILE).display(), String::from_iter(texts))
    }
}

/// Where below the main program's executable a callee belongs, so that the name which found its source finds it too.
/// None for an interpreter's program that only a path out of the main one's folder leads to.
fn sub_folder(project: &Project, index: usize) -> Option<PathBuf> {
    let parsed = &project.programs[index].parsed;
    let folder_of = |path: &Path| path.with_file_name(".").canonicalize().ok();
    let below =
        || Some(folder_of(parsed.path())?.strip_prefix(folder_of(project.programs[0].parsed.path())?).ok()?.to_owned());
    let mut names =
        project.launches.iter().filter(|launch| launch.to == Some(index)).filter_map(|launch| launch.name.as_ref());
    match names.find(|name| name.has_folders() || name.drive.is_some()) {
        None => Some(PathBuf::new()),
        Some(name) => {
            let stays_text = index >= project.named && name.has_folders() && parsed.options.rules().chains_sources;
            below().or((!stays_text).then(PathBuf::new))
        }
    }
}
