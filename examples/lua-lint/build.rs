fn main() -> anyhow::Result<()> {
    lrbuild::compile("lua.lr")
}
