fn main() -> anyhow::Result<()> {
    lrbuild::compile("../grammars/calc.lr")?;
    lrbuild::compile("../grammars/bb.lr")
}
