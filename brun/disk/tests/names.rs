//! Names on a file system that is only a list of paths.

use std::cell::RefCell;
use std::rc::Rc;

use disk::{Device, Disks, Drive, Entry, Error, Host, Kind, Meaning, Name, Role, System};

/// A path that ends in a slash is a folder, and one that ends in a star is a command.
#[derive(Clone)]
struct Listed(Rc<RefCell<Vec<&'static str>>>);

impl Host for Listed {
    fn variable(&self, name: &[u8]) -> Option<Vec<u8>> {
        (name == b"BASCOM_DRIVE_M").then(|| b"mapped".to_vec())
    }

    fn entry(&self, path: &[u8]) -> Option<Entry> {
        let path = text(path);
        let paths = self.0.borrow();
        let index = paths.iter().position(|it| it.trim_end_matches(['/', '*']) == path.trim_end_matches('/'))?;
        Some(Entry {
            kind: if paths[index].ends_with('/') { Kind::Folder } else { Kind::File },
            identity: (0, index as u64),
        })
    }

    fn each_name(&self, folder: &[u8], visit: &mut dyn FnMut(&[u8])) {
        for path in self.0.borrow().iter().skip(1) {
            let (parent, name) = disk::path::split_folder(path.trim_end_matches(['/', '*']).as_bytes());
            if parent == disk::path::join(folder, b"") {
                visit(name);
            }
        }
    }

    fn is_command(&self, path: &[u8]) -> bool {
        self.0.borrow().contains(&&*format!("{}*", text(path)))
    }
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8(bytes.to_vec()).unwrap()
}

fn disks(paths: &[&'static str]) -> Disks<Listed> {
    Disks::new(Listed(Rc::new(RefCell::new([&["/", "home/"], paths].concat()))), Some(b"home/"))
}

fn dos(name: &str) -> Name {
    Name::parse(System::Dos, name.as_bytes()).unwrap()
}

fn cpm(name: &str) -> Name {
    Name::parse(System::Cpm, name.as_bytes()).unwrap()
}

fn place(disks: &Disks<Listed>, name: &Name) -> String {
    text(&disks.locate(name, Role::Data).unwrap().path)
}

#[test]
fn padding_and_a_final_dot_go() {
    assert_eq!(["AB      .X  ", "AB   .   "].map(|name| text(&cpm(name).file_name())), ["AB.X", "AB"]);
}

#[test]
fn some_names_are_bad() {
    for name in ["", " .X", "A.B.C", "A\0B", "src/", "B:"] {
        assert_eq!(Meaning::of(System::Cpm, name.as_bytes()), Err(Error::BadName), "{name}");
    }
    assert_eq!(Meaning::of(System::Cpm, b"lpt1:"), Err(Error::DeviceOfPc));
}

#[test]
fn devices_of_dos_are_in_every_folder_with_any_extension() {
    let device = |name: &str| match Meaning::of(System::Dos, name.as_bytes()) {
        Ok(Meaning::Device { device, .. }) => Some(device),
        _ => None,
    };
    assert_eq!(["NUL", "nul.txt", "B:SUB\\NUL.X", "\\DEV\\NUL"].map(device), [Some(Device::Null); 4]);
    assert_eq!(["PRN.LST", "LPT2:"].map(device), [Some(Device::Printer); 2]);
    assert_eq!(["NULL", "SCRN", "X.NUL"].map(device), [None; 3]);
}

#[test]
fn under_cpm_a_slash_separates_only_where_there_is_a_folder() {
    let disks = disks(&["src/", "P/", "P,L.DAT"]);
    let places = ["A/R.DAT", "SRC/a.b.c", "src\\X", "P/L.DAT"].map(|name| place(&disks, &cpm(name)));
    assert_eq!(places, ["A,R.DAT", "src/a.b.c", "src/X", "P,L.DAT"]);
    assert_eq!(disks.locate(&dos("A/R.DAT"), Role::Data).unwrap_err(), Error::NoFolder);
}

#[test]
fn a_long_name_means_its_cut_form_if_only_that_exists() {
    let disks = disks(&["customer.lis", "A.TEX"]);
    let places = ["CUSTOMERLIST", "A.TEXT", "B.TEXT"].map(|name| place(&disks, &cpm(name)));
    assert_eq!(places, ["customer.lis", "A.TEX", "B.TEXT"]);
}

#[test]
fn a_drive_is_mapped_or_a_sub_folder_or_the_current_folder() {
    let disks = disks(&["b/", "home/D/", "X"]);
    let located = ["M:X", "B:X", "D:X", "E:X", "C:X", "X"].map(|name| disks.locate(&dos(name), Role::Data).unwrap());
    assert_eq!(located.each_ref().map(|it| text(&it.path)), ["mapped/X", "b/X", "home/D/X", "X", "X", "X"]);
    let is_other = located.map(|it| it.drive.is_other_than(Drive::Current));
    assert_eq!(is_other, [false, false, false, true, false, false]);
}

#[test]
fn each_drive_has_its_own_current_folder() {
    let mut disks = disks(&["B/", "B/ONE/", "two/"]);
    for folder in ["B:\\one", "TWO"] {
        disks.change_folder(&Name::all_in(System::Dos, folder.as_bytes()).unwrap()).unwrap();
    }
    assert_eq!(["B:X", "B:\\X", "X", "\\X"].map(|name| place(&disks, &dos(name))), ["B/ONE/X", "B/X", "two/X", "X"]);
    assert_eq!(["B:X", "X"].map(|name| text(&disks.shown_folder(&dos(name)).unwrap())), ["B:\\ONE", "C:\\TWO"]);
}

#[test]
fn a_name_keeps_the_meaning_of_its_first_use() {
    let mut disks = disks(&["home/LOG", "BOTH", "home/BOTH", "home/report*"]);
    assert_eq!(text(&disks.locate(&cpm("BOTH"), Role::Program).unwrap().path), "home/BOTH");
    for name in ["LOG", "BOTH"] {
        disks.settle(&disks.locate(&cpm(name), Role::Data).unwrap());
    }
    disks.host.0.borrow_mut().retain(|path| !matches!(*path, "home/LOG" | "BOTH"));
    assert_eq!(["log", "BOTH", "REPORT"].map(|name| place(&disks, &cpm(name))), ["home/log", "BOTH", "REPORT"]);
    assert!(disks.matching(&cpm("*.*")).unwrap().iter().all(|found| found.is_folder()));
}

#[test]
fn wildcards_keep_to_their_side_of_the_dot() {
    let names = ["TEST.BAS", "test1.bas", "TEST12.BAS", "TEST"];
    let found = |pattern: Name| names.map(|name| pattern.matches(name.as_bytes()));
    assert_eq!(found(dos("TEST?.B*")), [true, true, false, false]);
    assert_eq!(found(dos("*")), [false, false, false, true]);
    assert_eq!([found(dos("t*.*")), found(cpm("t*.*")), found(cpm("*.*"))], [[true; 4], [false; 4], [true; 4]]);
    assert_eq!(text(&dos("X?S*.BAK").filled_from(b"TEST12.BAS").file_name()), "XEST12.BAK");
}
