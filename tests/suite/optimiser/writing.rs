//! What the writers of random programs have in common.

use fastrand::Rng;

pub trait Writing {
    fn random(&mut self) -> &mut Rng;
    fn lines(&mut self) -> &mut Vec<String>;

    /// The originals take no longer line.
    fn line(&mut self, text: impl Into<String>) {
        self.lines().push(Some(text.into()).filter(|text| text.len() < 240).unwrap_or_else(|| "REM".to_owned()));
    }

    fn chance(&mut self, percent: u64) -> bool {
        self.below(100) < percent
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u64) as usize]
    }

    fn below(&mut self, limit: u64) -> u64 {
        self.random().u64(..limit)
    }
}
