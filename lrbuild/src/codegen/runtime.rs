//! Chooses the files of `runtime` that a parser needs. Each becomes a module of its own.

pub struct Module {
    pub name: &'static str,
    pub text: String,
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
    pub is_general: bool,
    pub has_indent: bool,
    pub has_stream: bool,
}

pub fn modules(needs: Needs) -> Vec<Module> {
    let mut modules = Vec::new();
    macro_rules! add {
        ($is_needed:expr => $($name:ident)*) => { add!(modules, "", $is_needed => $($name)*) };
        ($list:ident, $folder:literal, $is_needed:expr => $($name:ident)*) => {
            if $is_needed {
                $list.extend([$(module(
                    stringify!($name),
                    include_str!(concat!("../runtime/", $folder, stringify!($name), ".rs")),
                    needs,
                )),*]);
            }
        };
    }
    add!(true => token stack driver error letters message values need mismatch diagnosis refusal);
    add!(needs.has_text => scanner spare peek text reparse broken);
    add!(needs.has_indent => layout lines);
    add!(needs.has_stream => stream pieces tail window);
    add!(needs.has_keywords => keywords);
    add!(needs.asks => asker);
    add!(!needs.has_text => feed);
    add!(needs.is_direct => direct);
    add!(needs.is_direct && !needs.has_text && !needs.is_general => journal);
    add!(needs.repairs => recover repairs repair search hindsight tape);
    add!(needs.repairs && needs.has_text => text_scout);
    add!(needs.repairs && !needs.has_text => feed_scout);
    add!(needs.has_tree => tree tree_builder tree_sink);
    add!(needs.has_views => linker typed navigate);
    if needs.is_general {
        let mut inner = Vec::new();
        add!(inner, "glr/", true => forest readings ambiguity parses packed general);
        add!(inner, "glr/", needs.has_text => twins);
        add!(inner, "glr/", !needs.has_text => supplied);
        add!(inner, "glr/", needs.has_text || needs.is_direct => precedents script);
        add!(inner, "glr/", needs.is_direct && !needs.has_text => ledger);
        add!(inner, "glr/", needs.repairs => mend trials);
        let mut text = "use super::*;\n".to_owned();
        text.extend(inner.iter().map(|one| format!("\npub mod {} {{\n{}}}\n", one.name, one.text)));
        modules.push(Module { name: "glr", text });
    }
    modules
}

fn module(name: &'static str, whole: &str, needs: Needs) -> Module {
    let (mut text, mut is_kept) = (String::new(), true);
    for line in whole.split_inclusive('\n') {
        match line.trim() {
            "// %glr {" => is_kept = needs.is_general,
            "// %indent {" => is_kept = needs.has_indent,
            "// %stream {" => is_kept = needs.has_stream,
            "// }" => is_kept = true,
            _ if is_kept => text += line,
            _ => {}
        }
    }
    Module { name, text }
}
