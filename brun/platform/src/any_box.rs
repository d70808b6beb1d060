//! A boxed trait object that can be downcast without a call.
//!
//! [`Any`] has to ask the object for its type, which costs as much as a small routine does.

#![allow(unsafe_code)]

use alloc::boxed::Box;
use core::any::{Any, TypeId};
use core::ops::{Deref, DerefMut};
use core::ptr;

pub struct AnyBox<T: ?Sized> {
    value: Box<T>,
    /// That of the value behind the trait.
    kind: TypeId,
}

impl<T: Any + ?Sized> AnyBox<T> {
    pub fn new(value: Box<T>) -> AnyBox<T> {
        AnyBox { kind: T::type_id(&value), value }
    }

    #[inline(always)]
    pub fn downcast_mut<U: Any>(&mut self) -> Option<&mut U> {
        // SAFETY: the value is a `U`. It cannot have changed its type, since the box itself is never lent.
        (self.kind == TypeId::of::<U>()).then(|| unsafe { &mut *ptr::from_mut(&mut *self.value).cast() })
    }
}

impl<T: ?Sized> Deref for AnyBox<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: ?Sized> DerefMut for AnyBox<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    trait Counter: Any {
        fn count(&self) -> u16;
    }

    impl Counter for u16 {
        fn count(&self) -> u16 {
            *self
        }
    }

    #[test]
    fn it_gives_its_value_only_as_its_own_type() {
        let mut boxed = AnyBox::<dyn Counter>::new(Box::new(7));
        assert_eq!(boxed.downcast_mut::<i16>(), None);
        *boxed.downcast_mut::<u16>().unwrap() += 1;
        assert_eq!(boxed.count(), 8);
    }
}
