//! The indices by which the parts of a grammar refer to one another.

use crate::base::ids::define_id;

define_id!(TokenId);
define_id!(NonterminalId);
define_id! {
    /// The first productions are the added start rules, one for each start symbol.
    ProductionId
}
define_id!(ModeId);
define_id!(LexemeId);

/// The end of input.
pub const END: TokenId = TokenId(0);
