//! The parser of `examples/lua`.

use demo_lua::ast::{Binary, Expr, Statement, Unary};
use demo_lua::{parse_chunk, recover_chunk};
use lrbuild::internals::workbench::parses::sample::Sampler;
use lrbuild_tests::fuzz_targets::PIECES;
use lrbuild_tests::random::damaged;
use lrbuild_tests::{Random, Rounds, analyse, check_recovery, test_in_rounds};

#[test]
fn operators_bind_as_the_manual_says() {
    let name = |name| Expr::Variable(demo_lua::ast::Variable::Name(name));
    let power = Expr::Binary(Binary::Power, Box::new((name("a"), name("b"))));
    let expected = Expr::Binary(
        Binary::Multiply,
        Box::new((Expr::Unary(Unary::Negate, Box::new(power)), name("c"))),
    );
    assert_eq!(parse_chunk("return -a^b*c").unwrap().returns, Some(vec![expected]));
}

#[test]
fn a_parenthesis_continues_a_call() {
    assert!(matches!(
        parse_chunk("a = b\n(f)()").unwrap().statements[..],
        [Statement::Assign { .. }]
    ));
    assert_eq!(parse_chunk("f() (g)()").unwrap().statements.len(), 1);
}

#[test]
fn the_odd_corners_of_the_lexer_are_those_of_lua() {
    let sound = [
        "x = 0x.8p-1 + 3. + .5e+1 .. 1",
        "--[==[ ]] ]==] x = [=[]]]=]",
        "--[= c\n::a:: goto a",
        r"x = '\z  \255\u{7FFFFFFF}\x41'",
        "local a <const>, b = ...",
    ];
    assert_eq!(
        sound.map(|text| parse_chunk(text).err().map(|error| error.to_string())),
        [const { None }; 5]
    );
    let faulty = [
        "x = 1..2",
        "x = 1y = 2",
        "x = 0x",
        r"x = '\256'",
        r"x = '\q'",
        r"x = '\u{80000000}'",
        "--[[",
        "x = [=[ ]]",
        "f() = 1",
        "(a)",
        "return 1 x = 2",
    ];
    assert_eq!(faulty.into_iter().find(|text| parse_chunk(text).is_ok()), None);
}

#[test]
fn it_runs_on_a_small_stack_even_unoptimised() {
    let parse = || {
        recover_chunk("if a then f{1, [2] = 3} end").1.len()
            + parse_chunk("x = 1").unwrap().statements.len()
    };
    assert_eq!(
        std::thread::Builder::new().stack_size(64 << 10).spawn(parse).unwrap().join().unwrap(),
        1
    );
}

fn damaged_lua_is_always_repaired_or_refused(rounds: Rounds) {
    let sound = "local t = {1, 'a', [2] = f(x):g{}} --[[c]] if a < #t then for i = 1, 2 do print(-i .. [[s]]) end end";
    let mut random = Random(6);
    let repaired = (0..rounds.of(400))
        .map(|_| damaged(&mut random, sound, &PIECES))
        .filter(|text| check_recovery!(parse_chunk, recover_chunk, text.as_str()))
        .count();
    assert!(repaired > rounds.of(380), "{repaired}");
}
test_in_rounds!(damaged_lua_is_always_repaired_or_refused);

/// A quick test shows that `lrbuild sample` prints these same sentences.
#[test]
fn sampled_sentences_are_lua() {
    let lua = analyse("lua.lr", include_str!("../../../grammars/lua.lr"), None).unwrap();
    let mut sampler = Sampler::new(&lua, 0, 3);
    let programs: String = (0..60).map(|_| sampler.sentence().unwrap() + "\n").collect();
    assert!(programs.lines().all(|program| parse_chunk(program).is_ok()), "{programs}");
}
