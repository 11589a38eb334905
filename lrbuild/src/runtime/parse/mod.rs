//! The one driver, and the three parts that it joins: a source of tokens, an engine and a sink.

pub mod driver;
pub mod engine;
pub mod sink;
pub mod soft_token_cache;
pub mod source;
pub mod stack;
pub mod walk;
pub use {driver::*, engine::*, sink::*, soft_token_cache::*, source::*, stack::*, walk::*};

#[cfg(test)]
pub mod caller_tokens;
#[cfg(test)]
pub mod push;
#[cfg(test)]
pub mod read_ahead;
#[cfg(test)]
pub mod token_log;
#[cfg(test)]
pub use {caller_tokens::*, push::*, read_ahead::*, token_log::*};
