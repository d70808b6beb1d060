//! What the command strings of `DRAW` and `PLAY` have in common: letters, numbers, variables and `X`.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use abi::error;

use crate::{Error, Result, require, to_integer};

/// How deeply strings may call strings, and subscripts hold subscripts.
const DEEPEST: usize = 64;
/// Strings that call each other many times over would otherwise keep one statement going for years.
const MOST_CALLS: usize = 1 << 14;

pub enum Value {
    Number(f64),
    Text(Vec<u8>),
}

/// The running program's variables.
pub trait Variables {
    /// The name is in upper case, and ends in its type sign if it was written with one.
    fn named(&self, name: &[u8], subscripts: &[i32]) -> Result<Value>;
    /// The variable of which `VARPTR$` gave this size and address.
    fn at(&self, size: u8, address: u16) -> Result<Value>;
}

pub(crate) struct Commands<'a> {
    text: Cow<'a, [u8]>,
    position: usize,
    /// The strings that an `X` has interrupted.
    callers: Vec<(Cow<'a, [u8]>, usize)>,
    calls: usize,
    variables: &'a dyn Variables,
}

impl<'a> Commands<'a> {
    pub fn new(text: &'a [u8], variables: &'a dyn Variables) -> Commands<'a> {
        Commands { text: text.into(), position: 0, callers: Vec::new(), calls: 0, variables }
    }

    /// The next command other than `X`, in upper case.
    pub fn letter(&mut self) -> Result<Option<u8>> {
        loop {
            match self.take_if(|_| true) {
                Some(b';') => {}
                Some(b'X') => self.call()?,
                Some(letter) => return Ok(Some(letter)),
                None => match self.callers.pop() {
                    Some(caller) => (self.text, self.position) = caller,
                    None => return Ok(None),
                },
            }
        }
    }

    fn call(&mut self) -> Result {
        let Value::Text(text) = self.variable()? else { return Err(Error(error::TYPE_MISMATCH)) };
        self.calls += 1;
        if self.callers.len() == DEEPEST || self.calls > MOST_CALLS {
            return Err(Error(error::OUT_OF_MEMORY));
        }
        self.callers.push((core::mem::replace(&mut self.text, text.into()), core::mem::take(&mut self.position)));
        Ok(())
    }

    fn peek(&mut self) -> Option<u8> {
        self.position += self.text[self.position..].iter().take_while(|&&byte| byte == b' ').count();
        self.text.get(self.position).map(u8::to_ascii_uppercase)
    }

    pub fn take_if(&mut self, wanted: impl Fn(u8) -> bool) -> Option<u8> {
        self.peek().filter(|&byte| wanted(byte)).inspect(|_| self.position += 1)
    }

    pub fn take(&mut self, wanted: u8) -> bool {
        self.take_if(|byte| byte == wanted).is_some()
    }

    pub fn expect(&mut self, wanted: u8) -> Result {
        require(self.take(wanted))
    }

    pub fn is_at_sign(&mut self) -> bool {
        matches!(self.peek(), Some(b'+' | b'-'))
    }

    /// [+ | -] (digits | = variable)
    pub fn optional_number(&mut self) -> Result<Option<i32>> {
        let sign = self.take_if(|byte| matches!(byte, b'+' | b'-'));
        let magnitude = if self.take(b'=') { Some(integer(self.variable()?)?) } else { self.digits()? };
        require(sign.is_none() || magnitude.is_some())?;
        Ok(magnitude.map(|magnitude| if sign == Some(b'-') { -magnitude } else { magnitude }))
    }

    pub fn number(&mut self) -> Result<i32> {
        self.optional_number()?.ok_or(Error(error::ILLEGAL_FUNCTION_CALL))
    }

    /// number , number
    pub fn pair(&mut self) -> Result<(i32, i32)> {
        let first = self.number()?;
        self.expect(b',')?;
        Ok((first, self.number()?))
    }

    fn digits(&mut self) -> Result<Option<i32>> {
        let mut number = None;
        while let Some(digit) = self.take_if(|byte| byte.is_ascii_digit()) {
            number = Some(number.unwrap_or(0) * 10 + i32::from(digit - b'0'));
            require(number <= Some(i16::MAX.into()))?;
        }
        Ok(number)
    }

    /// reference ; | the three bytes of VARPTR$
    fn variable(&mut self) -> Result<Value> {
        self.peek();
        if let [size @ ..=8, low, high, ..] = self.text[self.position..] {
            self.position += 3;
            return self.variables.at(size, u16::from_le_bytes([low, high]));
        }
        let value = self.reference(0)?;
        self.expect(b';').map(|()| value)
    }

    /// name [( subscript {, subscript} )], where a subscript is digits or a reference
    fn reference(&mut self, depth: usize) -> Result<Value> {
        require(depth < DEEPEST && self.peek().is_some_and(|byte| byte.is_ascii_alphabetic()))?;
        let mut name: Vec<u8> =
            core::iter::from_fn(|| self.take_if(|byte| byte.is_ascii_alphanumeric() || byte == b'.')).collect();
        name.extend(self.take_if(|byte| b"%!#$".contains(&byte)));
        let mut subscripts = Vec::new();
        if self.take(b'(') {
            while subscripts.is_empty() || self.take(b',') {
                subscripts.push(match self.digits()? {
                    Some(number) => number,
                    None => integer(self.reference(depth + 1)?)?,
                });
            }
            self.expect(b')')?;
        }
        self.variables.named(&name, &subscripts)
    }
}

fn integer(value: Value) -> Result<i32> {
    match value {
        Value::Number(number) => to_integer(number),
        Value::Text(_) => Err(Error(error::TYPE_MISMATCH)),
    }
}
