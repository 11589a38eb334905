//! The build API. Files, environment variables and printing belong here and in the command line.

mod cargo;
pub mod files;
mod inclusion;
pub mod load;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};

use crate::base::diagnostic::{Diagnostics, Severity};
use crate::base::limits::Limit;
use crate::base::phrase::count;
use crate::base::render::render_all;
use crate::codegen::Backend;
use crate::explain::Effort;
use crate::grammar::Algorithm;
use crate::pipeline::{self, Options};
use load::Loaded;

/// Generates a parser for each grammar at `path`, which is one file or a folder of `.lr` files.
/// Call it from `build.rs`; `grammars/calc.lr` becomes `calc.rs` in `OUT_DIR`.
///
/// ```no_run
/// // build.rs
/// fn main() -> anyhow::Result<()> {
///     lrbuild::compile("grammars")
/// }
/// ```
///
/// # Errors
///
/// Fails if a file cannot be read or written, or if a grammar is faulty. The error then shows all
/// the faults of all the grammars, each at its place.
pub fn compile(path: impl AsRef<Path>) -> Result<()> {
    Config::new().compile(path)
}

/// The builder behind [`compile`].
///
/// ```no_run
/// use lrbuild::{Backend, Config, Limit};
///
/// Config::new().backend(Backend::Tables).limit(Limit::States, 500_000).compile("sql.lr")?;
/// # anyhow::Ok(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Config {
    out_dir: Option<PathBuf>,
    backend: Backend,
    options: Options,
    #[cfg(feature = "report")]
    report_dir: Option<PathBuf>,
}

impl Config {
    /// The settings that [`compile`] uses.
    ///
    /// ```
    /// let config = lrbuild::Config::new();
    /// ```
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Writes parsers into this folder, and not into `OUT_DIR`.
    ///
    /// ```
    /// lrbuild::Config::new().out_dir("generated");
    /// ```
    pub fn out_dir(&mut self, folder: impl Into<PathBuf>) -> &mut Self {
        self.out_dir = Some(folder.into());
        self
    }

    /// Chooses the form of the parsers. By default a grammar's size does.
    ///
    /// ```
    /// lrbuild::Config::new().backend(lrbuild::Backend::Direct);
    /// ```
    pub fn backend(&mut self, backend: Backend) -> &mut Self {
        self.backend = backend;
        self
    }

    /// Chooses the algorithm, whatever a grammar's `%algorithm` says.
    ///
    /// ```
    /// lrbuild::Config::new().algorithm(lrbuild::Algorithm::Lr1);
    /// ```
    pub fn algorithm(&mut self, algorithm: Algorithm) -> &mut Self {
        self.options.algorithm = Some(algorithm);
        self
    }

    /// Raises or lowers a size past which a grammar is refused.
    ///
    /// ```
    /// lrbuild::Config::new().limit(lrbuild::Limit::Nesting, 100);
    /// ```
    pub fn limit(&mut self, limit: Limit, value: usize) -> &mut Self {
        self.options.limits.set(limit, value);
        self
    }

    /// Also writes each grammar's HTML report into this folder, conflicts or not.
    /// It needs the `report` feature.
    ///
    /// ```
    /// lrbuild::Config::new().report_dir("target/grammars");
    /// ```
    #[cfg(feature = "report")]
    pub fn report_dir(&mut self, folder: impl Into<PathBuf>) -> &mut Self {
        self.report_dir = Some(folder.into());
        self
    }

    /// As [`compile`], with these settings.
    ///
    /// ```no_run
    /// lrbuild::Config::new().out_dir("generated").compile("grammars/calc.lr")?;
    /// # anyhow::Ok(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`compile`].
    pub fn compile(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        self.options.limits.with_room(&|| self.compile_all(path))
    }

    fn compile_all(&self, path: &Path) -> Result<()> {
        let out_dir = self.out_dir.clone().or_else(cargo::out_dir).context(
            "OUT_DIR is not set: call lrbuild from a build script, or choose a folder with `Config::out_dir`",
        )?;
        watch(path);
        let grammars = self.load_all(path)?;
        let stems =
            files::stems(&grammars.iter().map(|grammar| grammar.0.as_path()).collect::<Vec<_>>())?;
        let mut faults = Vec::new();
        for ((_, loaded), stem) in grammars.into_iter().zip(&stems) {
            let outcome = loaded.and_then(|loaded| self.compile_one(loaded, &out_dir, stem));
            faults.extend(outcome.err().map(|fault| format!("{fault:#}")));
        }
        if path.is_dir() && self.out_dir.is_none() {
            let outputs = stems.iter().map(|stem| format!("{stem}.rs")).collect();
            cargo::remove_stale_outputs(path, &out_dir, outputs)?;
        }
        if faults.is_empty() { Ok(()) } else { Err(anyhow!(faults.join("\n\n"))) }
    }

    /// Without the files that are only parts of others.
    fn load_all(&self, path: &Path) -> Result<Vec<(PathBuf, Result<Loaded>)>> {
        if load::is_lalrpop(path) {
            bail!(
                "a build script cannot read {}; `lrbuild import` turns it into a `.lr` file",
                files::shown(path)
            );
        }
        let load = |path: PathBuf| (path.clone(), load::load(&path, &self.options.limits));
        let mut all: Vec<_> = files::find_grammars(path)?.into_iter().map(load).collect();
        let mut included = Vec::new();
        for loaded in all.iter().flat_map(|grammar| &grammar.1).filter(|one| one.paths.len() > 1) {
            loaded.paths[1..].iter().for_each(|part| watch(part));
            // Files that only include one another must still be checked.
            if (0..loaded.source.files.len()).any(|file| loaded.has_start(file)) {
                included.extend(loaded.paths[1..].iter().flat_map(|part| part.canonicalize()));
            }
        }
        all.retain(|(path, loaded)| {
            let is_included = path.canonicalize().is_ok_and(|path| included.contains(&path));
            !is_included || loaded.as_ref().is_ok_and(|loaded| loaded.has_start(0))
        });
        Ok(all)
    }

    fn compile_one(
        &self,
        Loaded { source, paths, .. }: Loaded,
        out_dir: &Path,
        stem: &str,
    ) -> Result<()> {
        if cargo::is_build_script() {
            files::claim(&paths[0], out_dir, stem)?;
        }
        let options = Options { features: cargo::features(), ..self.options.clone() };
        let mut diagnostics = Diagnostics::default();
        let analysis = pipeline::analyse(&source, &options, &mut diagnostics);
        if let Some(analysis) = &analysis {
            #[cfg(feature = "report")]
            if let Some(folder) = self.report_dir.as_ref().filter(|_| !diagnostics.has_errors()) {
                let page = crate::workbench::report::page(&source, analysis, Effort::Build);
                files::write_if_changed(&folder.join(format!("{stem}.html")), page.as_bytes())?;
            }
            analysis.judge(Effort::Build, &mut diagnostics);
        }
        cargo::warn(&render_all(&source, &diagnostics, Severity::Warning));
        let Some(analysis) = analysis.filter(|_| !diagnostics.has_errors()) else {
            let errors = render_all(&source, &diagnostics, Severity::Error);
            bail!(
                "{} has {}\n\n{}",
                source.name(),
                count(diagnostics.error_count(), "error"),
                errors.trim_end()
            );
        };
        let arguments: Vec<_> =
            paths.iter().map(|path| inclusion::argument(path, out_dir)).collect();
        let code = analysis.generate(&source, self.backend, &arguments);
        files::write_if_changed(&out_dir.join(format!("{stem}.rs")), code.as_bytes())
    }
}

/// A copy of the crate must watch its own grammars. Those in Cargo's folder do not move with it.
fn watch(path: &Path) {
    let is_generated = cargo::out_dir().is_some_and(|folder| path.starts_with(folder));
    cargo::watch(
        inclusion::from_the_crate(path).as_deref().filter(|_| !is_generated).unwrap_or(path),
    );
}
