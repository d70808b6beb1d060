//! The routines of the graphics statements.

use pc::graphics::{Blend, Circle, Coordinates, Figure, Fill, Graphics};

use super::variables::{ProgramVariables, with_array};
use super::{given, screen};
use crate::errors::{Result, code, fail};
use crate::memory::Address;
use crate::runtime::Runtime;

fn graphics(runtime: &mut Runtime) -> Result<Graphics<'_>> {
    runtime.console.note_work();
    Ok(screen(runtime)?.graphics()?)
}

fn point(x: f64, y: f64, step: i64) -> Coordinates {
    Coordinates { x, y, step: step != 0 }
}

pub fn plot(runtime: &mut Runtime, x: f64, y: f64, step: i64, colour: i64) -> Result {
    Ok(graphics(runtime)?.plot(point(x, y, step), given(colour))?)
}

pub fn move_pen(runtime: &mut Runtime, x: f64, y: f64, step: i64) -> Result {
    Ok(graphics(runtime)?.pen().move_to(point(x, y, step))?)
}

pub fn draw_line(runtime: &mut Runtime, x: f64, y: f64, step: i64, colour: i64, figure: i64, style: i64) -> Result {
    let figure = [Figure::Line, Figure::Frame, Figure::Box][figure as usize];
    Ok(graphics(runtime)?.line(point(x, y, step), given(colour), figure, given(style))?)
}

#[expect(clippy::too_many_arguments, reason = "the statement has as many")]
pub fn circle(
    runtime: &mut Runtime,
    x: f64,
    y: f64,
    step: i64,
    radius: f64,
    colour: i64,
    start: f64,
    end: f64,
    aspect: f64,
    written: i64,
) -> Result {
    let [start, end, aspect] =
        [(start, 1), (end, 2), (aspect, 4)].map(|(value, bit)| (written & bit != 0).then_some(value));
    Ok(graphics(runtime)?.circle(point(x, y, step), Circle { radius, colour: given(colour), start, end, aspect })?)
}

pub fn paint(runtime: &mut Runtime, x: f64, y: f64, step: i64, colour: i64, border: i64) -> Result {
    Ok(graphics(runtime)?.paint(point(x, y, step), Fill::Colour(given(colour)), given(border))?)
}

pub fn paint_tile(
    runtime: &mut Runtime,
    x: f64,
    y: f64,
    step: i64,
    tile: &[u8],
    border: i64,
    background: &[u8],
) -> Result {
    Ok(graphics(runtime)?.paint(point(x, y, step), Fill::Tile { tile, background }, given(border))?)
}

pub fn draw(runtime: &mut Runtime, text: &[u8], signs: &[u8]) -> Result {
    let variables = ProgramVariables { program: runtime.program, signs };
    Ok(graphics(runtime)?.draw(text, &variables)?)
}

pub fn get_picture(
    runtime: &mut Runtime,
    x: f64,
    y: f64,
    step: i64,
    array: &[u8],
    element: Address,
    lowest: i64,
) -> Result {
    with_array(
        runtime,
        (array, element, lowest),
        |runtime, array| Ok(graphics(runtime)?.get(point(x, y, step), array)?),
    )
}

#[expect(clippy::too_many_arguments, reason = "the statement has as many")]
pub fn put_picture(
    runtime: &mut Runtime,
    x: f64,
    y: f64,
    step: i64,
    array: &[u8],
    element: Address,
    lowest: i64,
    blend: i64,
) -> Result {
    let blend = [Blend::Xor, Blend::Pset, Blend::Preset, Blend::And, Blend::Or][blend as usize];
    with_array(runtime, (array, element, lowest), |runtime, array| {
        Ok(graphics(runtime)?.put(point(x, y, step), array, blend)?)
    })
}

#[expect(clippy::too_many_arguments, reason = "the statement has as many")]
pub fn set_view(
    runtime: &mut Runtime,
    x1: f64,
    y1: f64,
    x2: f64,
    y2: f64,
    absolute: i64,
    fill: i64,
    frame: i64,
) -> Result {
    Ok(graphics(runtime)?.set_view([x1, y1, x2, y2], absolute != 0, given(fill), given(frame))?)
}

pub fn reset_view(runtime: &mut Runtime) -> Result {
    graphics(runtime).map(|mut graphics| graphics.reset_view())
}

pub fn set_window(runtime: &mut Runtime, x1: f64, y1: f64, x2: f64, y2: f64, downward: i64) -> Result {
    Ok(graphics(runtime)?.pen().set_window([x1, y1, x2, y2], downward != 0)?)
}

pub fn reset_window(runtime: &mut Runtime) -> Result {
    graphics(runtime).map(|mut graphics| graphics.pen().reset_window())
}

pub fn colour_at(runtime: &mut Runtime, x: f64, y: f64) -> Result<i64> {
    Ok(graphics(runtime)?.colour_at(point(x, y, 0))?.into())
}

pub fn last_point(runtime: &mut Runtime, function: i64) -> Result<f64> {
    Ok(to_single(screen(runtime)?.pen().last_point(function as i32)?))
}

pub fn map_point(runtime: &mut Runtime, value: f64, function: i64) -> Result<f64> {
    Ok(to_single(screen(runtime)?.pen().map(value, function as i32)?))
}

/// The nearest value that is a single in every arithmetic.
pub(super) fn to_single(value: f64) -> f64 {
    const LARGEST: f32 = f32::MAX / 2.0;
    Some((value as f32).clamp(-LARGEST, LARGEST)).filter(|single| single.is_normal()).map_or(0.0, f64::from)
}

pub fn set_palette(runtime: &mut Runtime, attribute: i64, colour: i64) -> Result {
    let screen = screen(runtime)?;
    match given(attribute).zip(given(colour)) {
        Some((attribute, colour)) => screen.set_palette(attribute, colour)?,
        None => screen.reset_palette(),
    }
    Ok(())
}

pub fn set_whole_palette(runtime: &mut Runtime, array: &[u8], element: Address, lowest: i64) -> Result {
    if !array.ends_with(b"%") {
        return fail(code::TYPE_MISMATCH);
    }
    with_array(runtime, (array, element, lowest), |runtime, array| Ok(screen(runtime)?.set_whole_palette(array)?))
}
