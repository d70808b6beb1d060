//! NCRGRAF's figures, in the lower left corner of the screen.

use ncr::{Outcome, Plotter};

fn check(from: (i32, i32), draw: impl Fn(&mut Plotter) -> Outcome, expected: &[&str]) {
    let mut plotter = Plotter::default();
    plotter.move_to(from.0, from.1).and(draw(&mut plotter)).unwrap();
    let pixels = plotter.picture().pixels;
    let row = |row: &[u8]| row[..expected[0].len()].iter().map(|&pixel| ['.', '#'][usize::from(pixel)]).collect();
    assert_eq!(pixels.chunks(640).skip(400 - expected.len()).map(row).collect::<Vec<String>>(), expected);
}

#[test]
fn a_line_leaves_the_cursor_beyond_its_end() {
    check((0, 0), |plotter| plotter.line(2, 0).and(plotter.line(3, 2)), &["...#.", "...#.", "####."]);
}

#[test]
fn figures_turn_about_the_cursor() {
    check((0, 0), |plotter| plotter.rectangle(4, 3, 0), &["####.", "#..#.", "####."]);
    check((2, 0), |plotter| plotter.rectangle(4, 3, 2), &["###.", "#.#.", "#.#.", "###."]);
    check((1, 0), |plotter| plotter.filled_box(3, 2, 1), &["..#..", ".###.", "###..", ".#..."]);
}

#[test]
fn arcs_run_anticlockwise() {
    check((2, 2), |plotter| plotter.arc(2, 0, 90), &["..##.", "....#", "....#", ".....", "....."]);
    check((2, 2), |plotter| plotter.arc(2, 90, 0), &[".##..", "#....", "#...#", "#...#", ".###."]);
}

#[test]
fn complement_touches_each_pixel_once() {
    check((2, 2), |plotter| plotter.set_mode(1).and(plotter.circle(2)), &[".###.", "#...#", "#...#", "#...#", ".###."]);
}

#[test]
fn zoom_enlarges_a_box_and_its_pattern() {
    let draw = |plotter: &mut Plotter| plotter.set_zoom(1).and(plotter.set_pattern(1)).and(plotter.filled_box(3, 2, 0));
    check((0, 0), draw, &["..##...", "..##...", "##..##.", "##..##."]);
}

#[test]
fn figures_come_back_at_the_far_edge() {
    check((639, 399), |plotter| plotter.filled_box(3, 2, 0), &["...", "##."]);
}

#[test]
fn refusals_name_the_argument() {
    let mut plotter = Plotter::default();
    let outcomes = [
        plotter.move_to(-1, 400),
        plotter.move_to(0, 400),
        plotter.line(640, 0),
        plotter.set_zoom(16),
        plotter.circle(0),
        plotter.arc(1, 0, 361),
        plotter.rectangle(2, 1, 0),
        plotter.set_zoom(1).and(plotter.filled_box(321, 1, 0)),
        plotter.text(b"A", 8),
        Plotter::check_printer(3, 0),
    ];
    assert_eq!(outcomes, [1, 4, 6, 10, 20, 25, 82, 81, 60, 70].map(Err));
}
