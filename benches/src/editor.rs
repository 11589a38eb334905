//! How soon the language server's diagnostics follow an edit.

use std::cell::{Cell, RefCell};
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use lrbuild_tests::lsp::Client;

use crate::generator::lrbuild;
use crate::measure::{Target, race_for, row, run as run_command, time, time_command};

pub fn run(corpus: &Path) -> Result<()> {
    let (program, scratch) = (lrbuild("release", "release")?, tempfile::tempdir()?);
    let lua = Path::new(env!("CARGO_MANIFEST_DIR")).join("../grammars/lua.lr");
    for (workload, path, word) in
        [("Lua", lua, "\"break\""), ("PostgreSQL", corpus.join("postgres_sql.y"), "| CHECKPOINT")]
    {
        let (text, copy) =
            (fs::read_to_string(&path)?, scratch.path().join(path.file_name().unwrap_or_default()));
        anyhow::ensure!(text.contains(word), "{} has changed", path.display());
        fs::write(&copy, &text)?;
        let check = || {
            let mut command = Command::new(&program);
            command.args(["check", "--no-examples"]).arg(&copy);
            command
        };
        run_command(&mut check())?;
        let (client, edits) = (RefCell::new(Client::start(&program, scratch.path())), Cell::new(0));
        client.borrow_mut().open(&copy, &text);
        let edit = || {
            edits.set(edits.get() + 1);
            let edited = text.replacen(word, &format!("{word} /* {} */", edits.get()), 1);
            time(|| client.borrow_mut().replace(&copy, &edited))
        };
        let [server, command] = race_for(11, [&edit, &|| time_command(&mut check())]);
        let workload = format!("Diagnostics after an edit, {workload}");
        row(
            &workload,
            "time ÷ that of `check --no-examples`",
            server / command,
            Target::AtMost(1.2),
        );
        row(&workload, "milliseconds", server * 1e3, Target::None);
    }
    Ok(())
}
