//! Command strings name the files that they did in 1981.

use host::{Field, Place, Status, Switch, Translation};

fn described(command: &str) -> String {
    let describe = |place: Option<&Place>, extension| match place {
        Some(Place::File(name)) => name.path(extension).display().to_string(),
        Some(device) => format!("{device:?}"),
        None => "-".to_owned(),
    };
    let Translation { object, listing, source, switches } = Translation::parse(command).unwrap();
    let places = [describe(object.as_ref(), "REL"), describe(listing.as_ref(), "PRN"), describe(Some(&source), "BAS")];
    format!("{} {}", places.join(" "), String::from_iter(switches)).trim_end().to_owned()
}

#[test]
fn outputs_and_switches() {
    for (command, expected) in [
        ("=S", "S.REL - S.BAS"),
        ("=s.txt", "s.rel - s.txt"),
        ("O,=S.", "O.REL - S"),
        (" O /x, L = S/N /z ", "O.REL L.PRN S.BAS XNZ"),
        (",L=S", "- L.PRN S.BAS"),
        (",=S", "- - S.BAS"),
        ("P:,P:=S", "S.REL S.PRN S.BAS"),
        (",lst:=TTY:", "- Printer Console"),
        ("=src/lib/4", "src/lib.rel - src/lib.bas 4"),
        ("./o=../s/X", "./o.rel - ../s.bas X"),
    ] {
        assert_eq!(described(command), expected, "{command}");
    }
}

#[test]
fn wrong_commands() {
    for command in ["S", "O=", "A,B,C=S", "=S,T", "=S=T", "=S/ZD", "=S/", "=*", "=S/P:1", "=TTY:", "=B:", "=/NE"] {
        assert_eq!(Translation::parse(command).map_err(|error| error.status()), Err(Status::WrongCommand), "{command}");
    }
}

#[test]
fn a_switch_may_have_a_value_and_no_file() {
    let switches = vec![Switch { letter: 'P', value: Some("100".into()) }, Switch { letter: 'E', value: None }];
    assert_eq!(Field::parse("/p:100/E").unwrap(), Field { place: None, switches });
}
