//! `%glr`.

mod random;

use lrbuild::{Backend, Config};

use crate::support::{Folder, here};

#[test]
#[ignore = "it takes long, so `.ci/run` runs it"]
fn both_back_ends_pass_where_other_generalised_parsers_have_failed() {
    for backend in [Backend::Direct, Backend::Tables] {
        let folder = Folder::with("main.rs", include_str!("program.rs.txt"));
        for name in ["texts.lr", "tokens.lr"] {
            Config::new()
                .backend(backend)
                .out_dir(folder.path(""))
                .compile(here("programs/general").join(name))
                .unwrap();
        }
        folder
            .clippy(&[
                "-Dwarnings",
                "-Aclippy::wildcard_imports",
                "-Aclippy::redundant_allocation",
                "-Aclippy::vec_box",
                "-Aclippy::range_plus_one",
            ])
            .ok();
        assert_eq!(folder.run_main("").ok(), "done\n");
    }
}
