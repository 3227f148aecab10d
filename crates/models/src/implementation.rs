//! The choice between a model's plain and fast code.

use crate::lanes::Backend;

/// Which code draws the samples. All give identical samples; only the speed differs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Implementation {
    /// The definition, followed cell by cell or step by step. A coastline then needs N² memory.
    Reference,
    /// The fast algorithm, without instructions that some CPUs lack.
    Portable,
    /// The fast algorithm, with AVX2 if this CPU has it, and never with AVX-512.
    Avx2,
    /// The fast algorithm, with the best vector instructions that this CPU has.
    #[default]
    Fastest,
}

impl Implementation {
    /// What this stands for on this CPU: `"reference"`, `"portable"`, `"avx2"` or `"avx512"`.
    pub fn label(self) -> &'static str {
        self.backend().map_or("reference", Backend::label)
    }

    pub(crate) fn backend(self) -> Option<Backend> {
        match self {
            Self::Reference => None,
            Self::Portable => Some(Backend::Portable),
            Self::Avx2 => Backend::all().take(2).last(),
            Self::Fastest => Backend::all().last(),
        }
    }
}
