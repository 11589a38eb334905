// A list that only grammars with modes or soft tokens fill. Other parsers hold no code to drop it.

use ::core::marker::PhantomData;
use ::core::mem::{self, ManuallyDrop};
use ::core::ops::{Deref, DerefMut};

use crate::runtime::alloc::vec::Vec;
use crate::runtime::tables::Tables;

pub struct FeatureVec<Item, T: Tables>(ManuallyDrop<Vec<Item>>, PhantomData<T>);

impl<Item, T: Tables> FeatureVec<Item, T> {
    #[inline(always)]
    pub fn new() -> Self {
        Self(ManuallyDrop::new(Vec::new()), PhantomData)
    }
}

impl<Item, T: Tables> Deref for FeatureVec<Item, T> {
    type Target = Vec<Item>;

    #[inline(always)]
    fn deref(&self) -> &Vec<Item> {
        &self.0
    }
}

impl<Item, T: Tables> DerefMut for FeatureVec<Item, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Vec<Item> {
        &mut self.0
    }
}

impl<Item, T: Tables> Drop for FeatureVec<Item, T> {
    #[inline(always)]
    fn drop(&mut self) {
        if T::HAS_MODES || T::HAS_SOFT_TOKENS {
            drop(mem::take(&mut *self.0));
        }
    }
}
