//! Holds the originals' arithmetic to the results recorded in `vectors/`.

use std::cmp::Ordering;
use std::fs;
use std::path::Path;

use baslib::{Arithmetic, Bascom, Buffer, Fault, Float, Gw, Item, Mbasic, Number, Operations, Piece, Pieces, Random};

type Outcome = Result<String, Fault>;

fn hex(text: &str) -> u64 {
    u64::from_str_radix(text, 16).unwrap()
}

fn spelled<A: Operations<T>, T: Float>(x: T) -> Outcome {
    Ok(format!("{:01$X}", A::to_bytes(x)?, if T::IS_DOUBLE { 16 } else { 8 }))
}

fn using<A: Arithmetic>(format: &str, number: Number, flag: &mut bool) -> Outcome {
    let pieces: Vec<_> = Pieces::new(format.as_bytes()).collect();
    let [Piece::Number(field)] = pieces[..] else { panic!("{format} is not one field: {pieces:?}") };
    Ok(String::from_utf8_lossy(field.format::<A>(number, &mut Buffer::new(), flag)?).into())
}

fn digits_in(text: &str) -> u128 {
    text.replace(|c: char| !c.is_ascii_digit(), "").parse().unwrap()
}

/// An operation on one floating-point type.
fn typed<A: Arithmetic + Operations<T>, T: Float>(
    operation: &str,
    operands: &[&str],
    number: fn(T) -> Number,
    flag: &mut bool,
) -> Outcome {
    let operand = |index: usize| <A as Operations<T>>::from_bytes(hex(operands[index]));
    let count = || operands[1].parse::<usize>().unwrap();
    let x = operand(0);
    spelled::<A, T>(match operation {
        "add" => A::add(x, operand(1), flag)?,
        "sub" => A::sub(x, operand(1), flag)?,
        "mul" => A::mul(x, operand(1), flag)?,
        "div" => A::div(x, operand(1), flag)?,
        "power" => A::pow(x, operand(1), flag)?,
        "sqr" => A::sqr(x, flag)?,
        "exp" => A::exp(x, flag)?,
        "log" => A::log(x, flag)?,
        "sin" => A::sin(x, flag)?,
        "cos" => A::cos(x, flag)?,
        "tan" => A::tan(x, flag)?,
        "atn" => A::atn(x, flag)?,
        "int" => A::int(x, flag),
        "fix" => A::fix(x, flag),
        "csng" => return spelled::<A, f64>(A::to_single(number(x))?),
        "cint" => return Ok(format!("{:04X}", A::cint(x, flag)?)),
        "cint-451" => return Ok(format!("{:04X}", A::cint_down(x)?)),
        "compare" => {
            return Ok(match x.compare(operand(1)) {
                Ordering::Less => "less".into(),
                Ordering::Equal => "same".into(),
                Ordering::Greater => "more".into(),
            });
        }
        "text" => {
            return Ok(String::from_utf8_lossy(baslib::format::<A>(number(x), &mut Buffer::new(), flag)?)
                .trim()
                .into());
        }
        "using" => return Ok(using::<A>(operands[1], number(x), flag)?.replace(' ', "_")),
        "using-fixed" => {
            let text = using::<A>(&format!("{}.{}", "#".repeat(16), "#".repeat(count())), number(x), flag)?;
            return Ok(digits_in(&text).to_string());
        }
        "using-exponential" => {
            let places = count() - 1;
            let text = using::<A>(&format!("+#.{}^^^^", "#".repeat(places)), number(x), flag)?;
            let (digits, exponent) = text.split_once(['E', 'D']).unwrap();
            return Ok(format!("{}E{}", digits_in(digits), exponent.parse::<i32>().unwrap() - places as i32));
        }
        _ => panic!("no operation is called {operation}"),
    })
}

fn read<A: Arithmetic>(text: &str, for_double: bool) -> Result<Number, Fault> {
    let Item { value, fault, .. } = baslib::item::<A>(text.replace('_', " ").as_bytes(), for_double, &mut false);
    fault.map_or(Ok(()), Err)?;
    Ok(if for_double { Number::Double(A::to_double(value)) } else { Number::Single(A::to_single(value)?) })
}

fn outcome<A: Arithmetic>(file: &str, operands: &[&str], flag: &mut bool, random: &mut Random) -> Outcome {
    let first = operands[0];
    match file.split_once('-').unwrap_or((file, "")) {
        ("single", operation) => typed::<A, f64>(operation, operands, Number::Single, flag),
        ("double", operation) => typed::<A, u64>(operation, operands, Number::Double, flag),
        ("from", "integer") => spelled::<A, f64>(A::from_integer((hex(first) as i16).into())),
        ("read", "single") => spelled::<A, f64>(A::to_single(read::<A>(first, false)?)?),
        ("read", "double") => spelled::<A, u64>(baslib::val::<A>(first.replace('_', " ").as_bytes(), flag)?),
        ("using", "layout") => {
            Ok(using::<A>(first, read::<A>(operands[2], operands[1] == "D")?, flag)?.replace(' ', "_"))
        }
        ("literal", "") => {
            let literal = baslib::literal::<A>(first.as_bytes());
            assert_eq!(literal.length, first.len(), "{first}");
            literal.fault.map_or(spelled::<A, u64>(A::to_double(literal.value)), Err)
        }
        ("rnd", "") if first.len() == 4 => {
            random.randomize(hex(first) as i16);
            spelled::<A, f64>(random.rnd(0.0))
        }
        ("rnd", "") => spelled::<A, f64>(random.rnd(A::from_bytes(hex(first)))),
        _ => panic!("nothing checks {file}"),
    }
}

/// Checks every row of a folder for which `compare` gives what was got and what was recorded.
fn check_rows(folder: &str, least: usize, compare: impl Fn(&str, &[&str], &mut Random) -> Option<(String, String)>) {
    let (mut checked, mut failures) = (0, Vec::new());
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap() {
        let entry = entry.unwrap();
        let Some(file) = entry.file_name().to_str().unwrap().strip_suffix(".txt").map(String::from) else { continue };
        let mut random = Random::START;
        for row in fs::read_to_string(entry.path()).unwrap().lines().skip(1) {
            let Some((got, wanted)) = compare(&file, &Vec::from_iter(row.split(' ')), &mut random) else { continue };
            checked += 1;
            if got != wanted {
                failures.push(format!("{file}: {row}: got {got}"));
            }
        }
    }
    assert!(checked > least, "only {checked} rows were found");
    assert!(failures.is_empty(), "{} rows differ:\n{}", failures.len(), failures.join("\n"));
}

/// Checks every row of the CP/M originals for which `recorded` picks a result out of the last two columns.
fn check<A: Arithmetic>(recorded: impl Fn(&str, &str) -> Option<String>) {
    check_rows("tests/vectors", 15_000, |file, columns, random| {
        let [operands @ .., compiled, interpreted] = columns else { panic!("{file}: {columns:?}") };
        let wanted = recorded(compiled, interpreted)?;
        let (flags, operands) = operands.split_at(file.starts_with("double-").into());
        let mut flag = flags == ["1"];
        let got = match outcome::<A>(file, operands, &mut flag, random) {
            Ok(result) if wanted.contains('/') => format!("{result}/{}", u8::from(flag)),
            Ok(result) => result,
            Err(fault) => format!("error-{}", fault.number()),
        };
        Some((got, wanted))
    });
}

#[test]
fn gw_gives_the_recorded_results() {
    check_rows("tests/vectors/gw", 5_000, |file, columns, random| {
        let [operands @ .., wanted] = columns else { panic!("{file}: {columns:?}") };
        let got = outcome::<Gw>(file, operands, &mut false, random).unwrap_or_else(|fault| {
            let stand_in = match file.starts_with("single-") || file == "double-csng" {
                _ if !wanted.contains('/') => return format!("error-{}", fault.number()),
                true => spelled::<Gw, f64>(Gw::after(fault)),
                false => spelled::<Gw, u64>(Gw::after(fault)),
            };
            format!("error-{}/{}/{}", fault.number(), fault.warnings(), stand_in.unwrap())
        });
        Some((got, wanted.to_string()))
    });
}

#[test]
fn bascom_gives_the_compiled_results() {
    check::<Bascom>(|compiled, _| Some(compiled.into()));
}

#[test]
fn mbasic_gives_the_interpreted_results() {
    check::<Mbasic>(|compiled, interpreted| match interpreted {
        "-" => None,
        "=" => compiled.split('/').next().map(String::from),
        _ => Some(interpreted.into()),
    });
}
