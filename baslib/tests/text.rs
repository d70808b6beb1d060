//! The syntax of numbers and of PRINT USING formats.

use baslib::{Arithmetic, Bascom, Buffer, Fault, Gw, Ieee, Literal, Mbasic, Number, Piece, Pieces};

fn number<A: Arithmetic>(text: &str) -> Number {
    baslib::literal::<A>(text.as_bytes()).value
}

/// One pass through a format. Each field takes one of the values, which are separated by `;`.
fn using<A: Arithmetic>(format: &str, values: &str) -> Result<String, Fault> {
    let (mut line, mut values) = (Vec::new(), values.split(';').cycle());
    for piece in Pieces::new(format.as_bytes()) {
        match piece {
            Piece::Text(text) => line.extend(text),
            Piece::String(field) => {
                let (text, blanks) = field.fit(values.next().unwrap().as_bytes());
                line.extend([text, &b" ".repeat(blanks)].concat());
            }
            Piece::Number(field) => {
                line.extend(field.format::<A>(number::<A>(values.next().unwrap()), &mut Buffer::new(), &mut false)?);
            }
        }
    }
    Ok(String::from_utf8(line).unwrap())
}

#[test]
fn formats_split_into_text_and_fields() {
    for (format, values, line) in [
        ("_### _! __ _&", "5", "# 5 ! _ &"),
        ("##_", "5", " 5_"),
        ("No. ##. 100% + - * $ ^", "7", "No.  7. 100% + - * $ ^"),
        ("##.##.##", "1.5;.25", " 1.50.25"),
        ("#-#+#", "1;-2;3", "1 2-3"),
        ("[+##+] [+##-]", "1;-1", "[ +1+] [ -1-]"),
        ("[####.##,] [,####] [####,]", "1234.5;1234;1234", "[1234.50,] [,1234] [1,234]"),
        ("[**] [$$] [**$] [*#] [$$.##] [**.##]", "1;2;3;4;.5;.5", "[*1] [$2] [*$3] [*4] [$0.50] [*0.50]"),
        ("[##.#^^^] [##.#^^^^^]", "12", "[12.0^^^] [ 1.2E+01^]"),
        ("[###] [###.##] [.###] [#.#] [##.]", "-.004", "[ -0] [ -0.00] [%-.004] [-.0] [-0.]"),
        ("[##.##^^^^] [#.##^^^^] [.###^^^^] [+#.#^^^^]", "9.999", "[10.00E+00] [1.00E+01] [.100E+02] [%+10.0E+00]"),
        ("[###.#] [###.#]", "1E+10;1D+16", "[%10000000000.0] [% 1D+16]"),
        (r"[!] [!] [\\] [\   \] [&] [&]", "ALPHA;;z;ALPHABET;ALPHA;", "[A] [ ] [z ] [ALPHA] [ALPHA] []"),
        (r"\ x\ &", "ALPHA", r"\ x\ ALPHA"),
    ] {
        assert_eq!(using::<Bascom>(format, values).unwrap(), line);
        assert_eq!(using::<Ieee>(format, values).unwrap(), line);
    }
}

#[test]
fn gw_fields_show_seven_digits() {
    for (format, values, line) in [
        ("[###.##] [###.##]", "-2.345;1234.5", "[ -2.35] [%1234.50]"),
        ("[#,###,###] [#######.##]", "1234567;12345.67", "[1,234,567] [  12345.67]"),
        ("[##.##^^^^] [+.###^^^^] [##.##^^^^]", "234.56;-.00125;1234#", "[ 2.35E+02] [-.125E-02] [ 1.23D+03]"),
        ("[##########.####]", "1234567.125#", "[   1234567.1250]"),
    ] {
        assert_eq!(using::<Gw>(format, values).unwrap(), line);
    }
}

#[test]
fn a_field_has_at_most_24_positions() {
    let positions = |count| "#".repeat(count);
    assert_eq!(using::<Bascom>(&positions(24), "1"), Ok(format!("{:24}", 1)));
    assert_eq!(using::<Bascom>(&format!(".{}", positions(23)), ".5"), Ok(format!("{:0<24}", ".5")));
    for format in [positions(25), positions(300), format!("##.{}", positions(23))] {
        assert_eq!(using::<Bascom>(&format, "1"), Err(Fault::IllegalFunctionCall));
    }
}

#[test]
fn the_longest_text_fits_the_buffer() {
    let line = using::<Ieee>(&format!("+$$,.{}", "#".repeat(19)), "-9D15").unwrap();
    assert_eq!(line, format!("%-$9,000,000,000,000,000.{}", "0".repeat(19)));
}

#[test]
fn a_literal_has_the_type_and_length_of_its_spelling() {
    let double = |x| Number::Double(Mbasic::cdbl(x));
    for (text, value, length) in [
        ("32767 TO", Number::Integer(32767), 5),
        ("1 2 ELSE", Number::Integer(12), 3),
        ("1EQV 2", Number::Integer(1), 1),
        ("2.5%", Number::Integer(3), 4),
        ("&hFFFF AND", Number::Integer(-1), 6),
        ("&H1E+2", Number::Integer(30), 4),
        ("&17", Number::Integer(15), 3),
        ("32768", Number::Single(32768.0), 5),
        (".5.5", Number::Single(0.5), 2),
        ("1 e +2x", Number::Single(100.0), 6),
        ("0001234567", Number::Single(1_234_567.0), 10),
        ("12345678!", Number::Single(12_345_678.0), 9),
        ("12345678E0", double(12_345_678.0), 10),
        ("1D2", double(100.0), 3),
        ("7#", double(7.0), 2),
    ] {
        assert_eq!(baslib::literal::<Bascom>(text.as_bytes()), Literal { value, fault: None, length }, "{text}");
    }
}

#[test]
fn an_item_must_be_used_up() {
    for (text, value, used_up) in [("", 0.0, true), (" - 5 ", -5.0, true), ("1E", 1.0, true), ("12abc", 12.0, false)] {
        let item = baslib::item::<Bascom>(text.as_bytes(), false, &mut false);
        assert_eq!((Bascom::to_single(item.value), item.fault, item.used_up), (Ok(value), None, used_up), "{text}");
    }
}

#[test]
fn an_overflow_has_the_sign_of_the_number() {
    assert_eq!(baslib::val::<Mbasic>(b"-1E50", &mut false), Err(Fault::Overflow { negative: true }));
    assert_eq!(baslib::val::<Gw>(b"1E50", &mut false), Err(Fault::Overflow { negative: false }));
    assert_eq!(baslib::val::<Mbasic>(b"&H10000", &mut false), Err(Fault::IntegerOverflow));
}

#[test]
fn only_the_interpreter_skips_blanks_among_octal_digits() {
    for (text, compiled, interpreted) in
        [("&1 7", 1, 15), ("&O 17", 0, 15), ("&H1 0", 1, 1), (" & H10", 16, 16), ("-&H10", 0, 0)]
    {
        assert_eq!(
            baslib::val::<Bascom>(text.as_bytes(), &mut false),
            Ok(Bascom::to_double(Number::Integer(compiled)))
        );
        assert_eq!(
            baslib::val::<Mbasic>(text.as_bytes(), &mut false),
            Ok(Mbasic::to_double(Number::Integer(interpreted)))
        );
    }
}
