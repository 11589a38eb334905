//! The views of `%ast`.

use std::fmt::Write;

use demo_lua_lint::{readable, rename, scopes, syntax};
use lrbuild_tests::process::run;

with_both_backends! { compiled = typed;
    fn texts<'a>(nodes: impl Iterator<Item = Node<'a, 'a>>) -> String {
        nodes.map(Node::text).collect::<Vec<_>>().join(" ")
    }

    fn first<'a>(tree: &'a Tree<'a>) -> ast::Item<'a, 'a> {
        ast::File::cast(tree.root()).unwrap().items().next().unwrap()
    }

    #[test]
    fn bindings_tell_children_of_one_kind_apart() {
        let (tree, errors) = tree_file("let a = f() - (b); let c; swap (x) [y); pairs k:v l:w; lists [m, n] [o + p]");
        assert!(errors.is_empty());
        let items: Vec<ast::Item> = ast::File::cast(tree.root()).unwrap().items().collect();
        let [ast::Item::Let(full), ast::Item::Let(bare), ast::Item::Swap(swap), ast::Item::Pairs(pairs), ast::Item::Lists(lists)] = items[..] else {
            panic!("{items:?}")
        };
        let Some(ast::Expr::Binary(sum)) = full.value() else { panic!("{full:?}") };
        assert!(matches!(sum.left(), ast::Expr::Call(call) if call.callee().text() == "f"));
        assert_eq!(ast::Expr::cast(sum.left().node()), Some(sum.left()));
        assert_eq!((sum.op().kind(), sum.right().node().text()), (Kind::Minus, "(b)"));
        assert_eq!((bare.name().text(), bare.value()), ("c", None));
        assert_eq!(texts([swap.left().node(), swap.right().node()].into_iter()), "x y");
        assert_eq!([texts(pairs.keys()), texts(pairs.values()), texts(pairs.all())], ["k l", "v w", "k v l w"]);
        assert_eq!(texts(lists.names().items()), "m n");
        assert_eq!(texts(lists.r#type().items().map(ast::Expr::node)), "o + p");
        assert_eq!(ast::ListExpr::cast(lists.names().node()), None);
    }

    #[test]
    fn actions_stand_beside_labels() {
        assert_eq!(parse_file("let abc; print; let de = f;").unwrap(), 5);
    }

    #[test]
    fn faulty_text_displaces_no_child() {
        // With no `;`, the `error` alternative cannot take it.
        let (tree, errors) = tree_file("let = a ?");
        let ast::Item::Let(item) = first(&tree) else { panic!("{tree}") };
        assert!(!errors.is_empty() && item.name().kind() == Kind::NAME && item.value().is_some(), "{tree}");
        let (tree, _) = tree_file("let + + + + + + + + + + + + ; let a;");
        assert!(matches!(first(&tree), ast::Item::Faulty(_)), "{tree}");
    }

    #[test]
    fn a_child_between_long_lists_is_found_without_passing_them() {
        let text = format!("row {}| m | {};", "a ".repeat(200_000), "z ".repeat(200_000));
        let (tree, _) = tree_file(&text);
        let ast::Item::Row(row) = first(&tree) else { panic!() };
        // A search from either end would take 10^11 steps.
        assert!((0..500_000).all(|_| row.middle().text() == "m" && row.after().next().is_some()));
        assert_eq!((row.before().count(), row.after().count()), (200_000, 200_000));
    }

    #[test]
    fn every_way_through_the_tree_agrees_with_its_children() {
        for text in [" let a = (b); # c\n print x, y ; ", "let ? ? = (b ; print ) ; ?", "", "  "] {
            let (tree, _) = tree_file(text);
            assert_eq!(tree.root().parent(), None);
            for node in tree.root().descendants() {
                let children: Vec<Node> = node.children().collect();
                for (at, child) in children.iter().enumerate() {
                    assert_eq!(child.parent(), Some(node));
                    assert_eq!(child.next_sibling(), children.get(at + 1).copied());
                    assert_eq!(child.previous_sibling(), children.get(at.wrapping_sub(1)).copied());
                }
                assert!(!node.is_leaf() || node.span().all(|offset| tree.token_at(offset) == Some(node)));
                let entered = node.walk().filter_map(|visit| if let Visit::Enter(node) = visit { Some(node) } else { None });
                assert!(entered.eq(node.descendants()));
                assert_eq!(node.walk().count(), 2 * node.descendants().count());
            }
            assert_eq!(tree.token_at(text.len()), None);
        }
    }

    #[test]
    fn a_walk_can_pass_over_a_subtree() {
        let (tree, _) = tree_file("let a=b;");
        let (mut walk, mut seen) = (tree.root().walk(), Vec::new());
        while let Some(visit) = walk.next() {
            let (Visit::Enter(node) | Visit::Leave(node)) = visit;
            seen.extend((!node.is_leaf()).then_some(node.kind().name()));
            if node.kind() == Kind::Expr {
                walk.skip_children();
            }
        }
        assert_eq!(seen, ["File", "Item", "Expr", "Expr", "Item", "File"]);
    }

    #[test]
    fn comments_come_apart_from_blanks() {
        let (tree, _) = tree_file("# top\nlet a; # one\n\n /* two /* nested */ */ let b;let c;");
        let items = ast::File::cast(tree.root()).unwrap().items();
        let comments: Vec<Vec<&str>> = items.map(|item| item.node().comments_before().collect()).collect();
        assert_eq!(comments, [&["# top"][..], &["# one", "/* two /* nested */ */"], &[]]);
    }

    #[test]
    fn debug_shows_labels_and_bindings() {
        let (tree, _) = tree_file("let a = b;");
        let lines = ["Item::Let 0..10", "  \"let\" 0..3 \"let\"", "  name: NAME 4..5 \"a\"", "  \"=\" 6..7 \"=\"", "  value: Expr 8..9", "    Option 8..9", "      name: NAME 8..9 \"b\"", "  \";\" 9..10 \";\""];
        assert_eq!(format!("{:?}", first(&tree)), lines.join("\n"));
    }
}

#[test]
#[ignore = "it takes long, so `.ci/run` runs it"]
fn a_million_brackets_are_walked_printed_and_dropped_on_a_small_stack() {
    struct Counter(usize);
    impl Write for Counter {
        fn write_str(&mut self, text: &str) -> std::fmt::Result {
            self.0 += text.len();
            Ok(())
        }
    }
    let work = || {
        let text = format!("return {}x{}", "(".repeat(1_000_000), ")".repeat(1_000_000));
        let (tree, errors) = syntax::tree_chunk(&text);
        let mut printed = Counter(0);
        write!(printed, "{:?}", syntax::ast::Chunk::cast(tree.root()).unwrap()).unwrap();
        assert!(
            errors.is_empty() && printed.0 > 50_000_000 && tree.root().walk().count() > 10_000_000
        );
    };
    std::thread::Builder::new().stack_size(64 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
#[ignore = "it needs luac and Debian's Lua files, which `.ci/run` installs"]
fn luac_gives_the_same_code_after_a_rename() {
    let compiled = |bytes: &[u8]| {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("in.lua"), bytes).unwrap();
        let mut luac = std::process::Command::new("luac5.4");
        run(luac.current_dir(folder.path()).args(["-s", "-o", "out", "in.lua"]), b"").ok();
        std::fs::read(folder.path().join("out")).unwrap()
    };
    let (mut random, mut count) = (lrbuild_tests::Random(17), 0);
    for path in lrbuild_tests::lua::files(&lrbuild_tests::lua::DEBIAN_FOLDERS).unwrap() {
        // These describe a library's interface in a notation that luac refuses too.
        if path.extension().is_some_and(|extension| extension == "luadoc") {
            continue;
        }
        let bytes = std::fs::read(&path).unwrap();
        let text = readable(&bytes);
        let (tree, errors) = syntax::tree_chunk(&text);
        assert!(errors.is_empty(), "{}: {}", path.display(), errors[0]);
        let mut locals = scopes::locals(&tree);
        locals.retain(|local| !local.is_implicit && local.name != "_ENV");
        // Beside a new name, one that the file has: that rename must be refused, or be right too.
        for is_new in [true, false].into_iter().filter(|_| !locals.is_empty()) {
            let [local, other] = [(); 2].map(|()| &locals[random.below(locals.len())]);
            let outcome = rename(
                &bytes,
                local.mentions[0].start,
                if is_new { "renamed_local" } else { other.name },
            );
            assert!(outcome.is_ok() || !is_new, "{}", path.display());
            if let Ok(renamed) = outcome {
                assert!(
                    compiled(&renamed) == compiled(&bytes),
                    "{}: {}",
                    path.display(),
                    local.name
                );
                count += usize::from(renamed != bytes);
            }
        }
    }
    println!("{count} renames");
    assert!(count > 1000, "{count}");
}
