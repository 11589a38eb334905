//! Top-down parsing: LL(1) tables, the parsers that follow them, and the rewrites that they need.

#[cfg(feature = "cli")]
pub mod descent;
pub mod ll1;
#[cfg(feature = "cli")]
pub mod predict;
#[cfg(feature = "cli")]
pub mod rewrite;
