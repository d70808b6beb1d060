//! Where the screen is seen: as a stream of text, drawn on the terminal, in a window, or in a file at the end.
//!
//! A terminal gets the stream until the program does something that a stream cannot show. From then on it is drawn on,
//! unless a graphics mode has opened a window. A file or a pipe always gets the stream.

use alloc::string::String;

use disk::path::split_folder;
use pc::codepage;
use pc::ncrgraf::Plotter;
use pc::picture::Picture;
use pc::screen::Screen;
use pc::terminal::{Frame, Painter, Size};
use rustix::termios::{isatty, tcgetwinsize};

use super::window::Window;
use super::write_file;
use crate::console::Console;
use crate::console::carriage::Paper;
use crate::errors::Result;
use crate::files::path::Path;
use crate::sys::STDOUT;
use crate::sys::process::Invocation;

const USUAL_SIZE: Size = Size { columns: 80, rows: 25 };

pub struct Monitor {
    invocation: Invocation,
    pub screen: Screen,
    /// NCRGRAF's screen, which is shown in place of the PC's.
    plotter: Option<Plotter>,
    /// The one that `GEXIT` has put away, whose picture is still the last.
    old_plotter: Option<Plotter>,
    /// `BASCOM_DISPLAY=none`
    pub is_hidden: bool,
    is_terminal: bool,
    /// The program has done more than print lines.
    is_drawn_on: bool,
    has_changed: bool,
    awaits_reply: bool,
    painter: Option<Painter>,
    pub window: Option<Window>,
    may_open_window: bool,
}

impl Monitor {
    pub fn new(invocation: Invocation) -> Monitor {
        let is_hidden = invocation.variable(b"BASCOM_DISPLAY") == Some(b"none");
        Monitor {
            invocation,
            screen: Screen::default(),
            plotter: None,
            old_plotter: None,
            is_hidden,
            is_terminal: isatty(STDOUT),
            is_drawn_on: false,
            has_changed: false,
            awaits_reply: false,
            painter: None,
            window: None,
            may_open_window: !is_hidden && invocation.variable(b"DISPLAY").is_some(),
        }
    }

    /// Notes a change that only drawing can show, and tells whether anyone could see that.
    pub fn will_draw(&mut self) -> bool {
        self.has_changed = true;
        self.is_drawn_on |= !self.is_hidden && (self.is_terminal || self.may_open_window);
        self.is_drawn_on
    }

    /// The screen, for a change that the stream shows too.
    pub fn for_text(&mut self) -> &mut Screen {
        self.has_changed = true;
        &mut self.screen
    }

    pub fn await_reply(&mut self, awaits: bool) {
        (self.awaits_reply, self.has_changed) = (awaits, true);
    }

    pub fn is_drawn(&self) -> bool {
        self.is_terminal && self.is_drawn_on
    }

    /// Whether a person reads the stream as it comes.
    pub fn is_teletype(&self) -> bool {
        self.is_terminal && !self.is_drawn_on
    }

    /// Adds to the stream, in which a return is a line end.
    pub fn stream(&self, console: &mut Console, codes: &[u8]) -> Result {
        if self.is_drawn() {
            return Ok(());
        }
        for (index, line) in codes.split(|&code| code == b'\r').enumerate() {
            if index > 0 {
                console.display.end_line()?;
                console.carriage.column = 0;
            }
            console.carriage.column |= u8::from(!line.is_empty());
            match self.is_terminal {
                true => {
                    console.display.put_verbatim(line.iter().map(|&code| shown(code)).collect::<String>().as_bytes())?
                }
                false => console.display.put(line)?,
            }
        }
        Ok(())
    }

    fn picture(&self, awaits_reply: bool) -> Picture {
        self.plotter.as_ref().map_or_else(|| self.screen.picture(awaits_reply), Plotter::picture)
    }

    pub fn is_graphic(&self) -> bool {
        self.plotter.is_some() || self.screen.is_graphic()
    }

    /// Brings the terminal or the window up to date.
    pub fn refresh(&mut self, console: &mut Console) -> Result {
        if !self.is_drawn_on || !core::mem::take(&mut self.has_changed) {
            return Ok(());
        }
        if self.is_graphic() && core::mem::take(&mut self.may_open_window) {
            let title = split_folder(self.invocation.arguments.into_iter().next().unwrap_or_default()).1;
            self.window = Window::open(self.invocation, title, &self.picture(false));
        }
        match self.window.is_some().then(|| self.picture(self.awaits_reply)).zip(self.window.as_mut()) {
            Some((picture, window)) => window.show(picture),
            None if self.is_terminal => self.paint(console)?,
            None => {}
        }
        Ok(())
    }

    fn paint(&mut self, console: &mut Console) -> Result {
        let size = tcgetwinsize(STDOUT).ok().filter(|size| size.ws_col > 0 && size.ws_row > 0);
        let size = size.map_or(USUAL_SIZE, |size| Size { columns: size.ws_col.into(), rows: size.ws_row.into() });
        let frame = match &self.plotter {
            Some(plotter) => Frame::of_picture(&plotter.picture(), size),
            None => Frame::of_screen(&self.screen, self.awaits_reply, size),
        };
        if self.painter.is_none() {
            // What the terminal showed goes into its history, and keys no longer echo.
            console.display.put_verbatim("\n".repeat(size.rows).as_bytes())?;
            console.keyboard.take_terminal();
            console.carriage.column = 0;
        }
        console.display.put_verbatim(self.painter.get_or_insert_default().paint(frame).as_bytes())?;
        console.display.flush()
    }

    /// Leaves the last screen on the terminal, unless it is a picture that the window has shown.
    pub fn release_terminal(&mut self, console: &mut Console) -> Result {
        self.awaits_reply = false;
        if self.is_drawn() && !(self.window.is_some() && self.is_graphic()) {
            self.paint(console)?;
        }
        self.has_changed = true;
        console.display.put_verbatim(self.painter.take().map(Painter::finish).unwrap_or_default().as_bytes())?;
        console.display.flush()
    }

    pub fn close(&mut self, console: &mut Console) -> Result {
        let released = self.release_terminal(console);
        (self.is_drawn_on, self.window) = (false, None);
        released
    }

    /// NCRGRAF's settings outlast `GEXIT`.
    pub fn enter_graphics(&mut self) -> &mut Plotter {
        self.plotter.get_or_insert_with(|| {
            let mut plotter = self.old_plotter.take().unwrap_or_default();
            plotter.clear();
            plotter
        })
    }

    /// `GEXIT` gives the terminal back empty.
    pub fn leave_graphics(&mut self, console: &mut Console) -> Result {
        self.old_plotter = self.plotter.take().or(self.old_plotter.take());
        self.may_open_window |= self.window.take().is_some();
        self.is_drawn_on = false;
        if self.painter.take().is_some() {
            console.display.put_verbatim(Painter::default().finish().as_bytes())?;
        }
        console.display.flush()
    }

    pub fn save_screenshot(&self) -> Result {
        let Some(path) = self.invocation.variable(b"BASCOM_SCREENSHOT") else { return Ok(()) };
        let picture = self.old_plotter.as_ref().map_or_else(|| self.picture(false), Plotter::picture);
        let saved = Path::new(path).and_then(|path| write_file(&path, &picture.to_png()));
        saved.inspect_err(|_| crate::sys::report(&[b"cannot write the screenshot ", path]))
    }
}

/// What a terminal gets for a code. The others that move the cursor end the stream.
fn shown(code: u8) -> char {
    if matches!(code, b'\t' | b'\n') { code.into() } else { codepage::to_char(code) }
}
