//! Text that is written in runs, and on a screen that has scrolled, whose rows are therefore out of order.

use pc_hardware::screen::Screen;

const VIDEO: usize = 0xB8000;

/// Row 1 shows `H`, and row 23 the last line.
fn scrolled(columns: usize) -> Screen {
    let mut screen = Screen::default();
    screen.set_width(columns as i32).unwrap();
    for code in b'A'..b'A' + 30 {
        screen.write_glyphs(&[b'>', code]);
        screen.end_line();
    }
    screen
}

#[test]
fn video_memory_has_the_rows_as_they_are_shown() {
    for columns in [40, 80] {
        let mut screen = scrolled(columns);
        for row in 0..23 {
            let (address, code) = (VIDEO + 2 * (row * columns + 1), b'H' + row as u8);
            assert_eq!((screen.peek(address), screen.read(row as i32 + 1, 2, None)), (Some(code), Ok(code)));
            assert!(screen.poke(address + 1, row as u8));
            assert_eq!(screen.read(row as i32 + 1, 2, Some(1)), Ok(row as u8));
        }
        let beyond_rows = VIDEO + 2 * 25 * columns;
        assert!(screen.poke(beyond_rows, 9));
        assert_eq!([screen.peek(beyond_rows), screen.peek(VIDEO + 2 * 23 * columns)], [Some(9), Some(b' ')]);
    }
}

#[test]
fn a_copy_of_a_page_keeps_its_order() {
    let mut screen = scrolled(80);
    screen.copy_page(0, 1).unwrap();
    screen.end_line();
    assert_eq!([screen.peek(VIDEO + 2), screen.peek(VIDEO + 4096 + 2)], [Some(b'I'), Some(b'H')]);
}

#[test]
fn a_row_of_glyphs_does_what_each_would_do() {
    let random = &mut fastrand::Rng::with_seed(1);
    let mut screens = [scrolled(80), scrolled(80)];
    for _ in 0..3000 {
        let longest = 1 << random.u32(..8);
        let text = Vec::from_iter((0..random.usize(..longest)).map(|_| random.u8(b' '..)));
        let place = [Some(random.i32(1..=25)), Some(random.i32(1..=80)), None, None, None];
        let band = Some((random.i32(1..=12), random.i32(12..=24))).filter(|_| random.bool());
        let change = random.u8(..20);
        for screen in &mut screens {
            match change {
                0 => screen.set_band(band).unwrap(),
                1..5 => _ = screen.locate(place),
                5..8 => screen.end_line(),
                _ => {}
            }
        }
        let ([singly, in_rows], mut rest) = (&mut screens, &text[..]);
        text.iter().for_each(|&code| singly.write_glyph(code));
        while !rest.is_empty() {
            rest = &rest[in_rows.write_row_of_glyphs(rest)..];
        }
        assert_eq!(singly.cursor_cell(), in_rows.cursor_cell());
        assert!((VIDEO..VIDEO + 4000).all(|address| singly.peek(address) == in_rows.peek(address)));
    }
}
