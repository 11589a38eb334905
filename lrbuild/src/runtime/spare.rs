// A list that only some grammars fill. In the others it adds no code to drop it.

use ::core::mem::{self, ManuallyDrop};
use ::core::ops::{Deref, DerefMut};

use super::alloc::vec::Vec;

pub struct Spare<T, const IS_USED: bool>(ManuallyDrop<Vec<T>>);

impl<T, const IS_USED: bool> Spare<T, IS_USED> {
    #[inline(always)]
    pub fn of(list: Vec<T>) -> Self {
        debug_assert!(IS_USED || list.is_empty());
        Self(ManuallyDrop::new(list))
    }
}

impl<T, const IS_USED: bool> Deref for Spare<T, IS_USED> {
    type Target = Vec<T>;

    #[inline(always)]
    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T, const IS_USED: bool> DerefMut for Spare<T, IS_USED> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<T, const IS_USED: bool> Drop for Spare<T, IS_USED> {
    #[inline(always)]
    fn drop(&mut self) {
        if IS_USED {
            drop(mem::take(&mut *self.0));
        }
    }
}
