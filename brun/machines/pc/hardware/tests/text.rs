//! Text on a screen that has scrolled, whose rows are therefore out of order.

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
