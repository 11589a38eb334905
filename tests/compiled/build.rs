//! Generates every test grammar with both back ends.

use std::path::Path;

use lrbuild::{Backend, Config};

fn main() -> anyhow::Result<()> {
    let out_dir = std::env::var("OUT_DIR")?;
    for (name, backend) in [("direct", Backend::Direct), ("tables", Backend::Tables)] {
        let mut config = Config::new();
        config.backend(backend).out_dir(Path::new(&out_dir).join(name));
        for path in ["../grammars", "../../grammars/json.lr", "../../grammars/expr.lr"] {
            config.compile(path)?;
        }
    }
    Ok(())
}
