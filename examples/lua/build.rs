fn main() -> anyhow::Result<()> {
    lrbuild::compile("../../grammars/lua.lr")
}
