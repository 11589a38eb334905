//! Chooses the files of `runtime` that a parser needs. Each becomes a module of its own.

pub struct Module {
    pub name: &'static str,
    pub text: &'static str,
}

/// What a parser asks for.
#[derive(Clone, Copy)]
pub struct Needs {
    pub has_text: bool,
    pub has_keywords: bool,
    pub asks: bool,
    pub is_direct: bool,
    pub repairs: bool,
    pub has_tree: bool,
    pub has_views: bool,
}

pub fn modules(needs: Needs) -> Vec<Module> {
    let mut modules = Vec::new();
    macro_rules! add {
        ($is_needed:expr => $($name:ident)*) => {
            if $is_needed {
                modules.extend([$(Module {
                    name: stringify!($name),
                    text: include_str!(concat!("../runtime/", stringify!($name), ".rs")),
                }),*]);
            }
        };
    }
    add!(true => token stack driver error message values need mismatch diagnosis refusal);
    add!(needs.has_text => scanner spare peek text reparse broken);
    add!(needs.has_keywords => keywords);
    add!(needs.asks => asker);
    add!(!needs.has_text => feed);
    add!(needs.is_direct => direct);
    add!(needs.is_direct && !needs.has_text => journal);
    add!(needs.repairs => recover repairs repair search hindsight tape);
    add!(needs.repairs && needs.has_text => text_scout);
    add!(needs.repairs && !needs.has_text => feed_scout);
    add!(needs.has_tree => tree tree_builder tree_sink);
    add!(needs.has_views => linker typed navigate);
    modules
}
