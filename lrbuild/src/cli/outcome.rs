//! How a command ends. `main` turns that into a message and an exit status.

/// Why a command did not succeed.
pub enum Failure {
    /// The grammar or the input is faulty, and that has been said.
    Reported,
    Fault(anyhow::Error),
    Usage(String),
    /// No one reads the output any more.
    ClosedPipe,
}

pub type Outcome = Result<(), Failure>;

impl From<anyhow::Error> for Failure {
    fn from(error: anyhow::Error) -> Self {
        Self::Fault(error)
    }
}
