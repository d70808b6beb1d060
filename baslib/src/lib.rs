//! Pure routines: the originals' arithmetic, maths functions and numbers as text.
