//! Vectors of 32-bit lanes, over which each fast path is written once, and the choice of a back end.

#[cfg(target_arch = "x86_64")]
#[macro_use]
mod x86;

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod portable;
mod vector;

use portable::Portable;
pub(crate) use vector::{LANES, Lanes, MAX_WIDTH, Vector};

/// Work written over vectors: `L` has eight lanes, and `W` as many as the CPU's widest register.
///
/// `run`, and all that it calls with either, must be `#[inline(always)]`: only code inlined into the back
/// end's entry point is compiled with that back end's instructions.
pub(crate) trait Kernel {
    type Output;

    fn run<L: Lanes, W: Vector>(self) -> Self::Output;
}

/// An instruction set that this CPU is known to have.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Backend {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Detected),
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Detected),
}

impl Backend {
    /// Those that this CPU can run, slowest first.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        [
            Some(Self::Portable),
            #[cfg(target_arch = "x86_64")]
            avx2::Detected::new().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            avx512::Detected::new().map(Self::Avx512),
        ]
        .into_iter()
        .flatten()
    }

    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
        }
    }

    pub(crate) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self {
            Self::Portable => kernel.run::<Portable, Portable>(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(detected) => detected.run(kernel),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(detected) => detected.run(kernel),
        }
    }
}
