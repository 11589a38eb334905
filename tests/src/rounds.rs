//! Lets a long test also run briefly, so that the default run takes minutes and `.ci/run` loses
//! nothing.

use std::ops::Div;

/// How much of its work a test does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rounds {
    Some,
    All,
}

impl Rounds {
    /// Scales a number of rounds, or a number of cases that those rounds must meet.
    pub fn of<T: Div<Output = T> + From<u8>>(self, all: T) -> T {
        if self == Self::All { all } else { all / T::from(10) }
    }

    /// Chooses by hand, where a tenth would not do.
    pub fn choose<T>(self, some: T, all: T) -> T {
        if self == Self::All { all } else { some }
    }
}

/// Makes two tests of a function that takes [`Rounds`]: `some_rounds`, which runs by default, and
/// `all_rounds`, which is ignored unless it is asked for.
#[macro_export]
macro_rules! test_in_rounds {
    ($function:ident) => {
        mod $function {
            #[test]
            fn some_rounds() {
                super::$function($crate::Rounds::Some);
            }

            #[test]
            #[ignore = "it takes long, so `.ci/run` runs it"]
            fn all_rounds() {
                super::$function($crate::Rounds::All);
            }
        }
    };
}
