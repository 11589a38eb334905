fn main() -> anyhow::Result<()> {
    // It is larger than those for which lrbuild would choose direct code by itself.
    lrbuild::Config::new().backend(lrbuild::Backend::Direct).compile("grammar")
}
