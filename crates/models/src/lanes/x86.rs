//! What the x86 back ends share.
//!
//! Their vector types are private to `lanes`, and reach other code only as type arguments from an entry
//! point that needs a `Detected`. So their methods run only on a CPU that has the instructions, which is
//! the contract of every intrinsic that they call.

/// Defines `Detected`, with which kernels run on the given vector types.
macro_rules! entry_point {
    ($lanes:ty, $widest:ty, $($feature:tt),*) => {
        /// Proof that this CPU has the features that `enter` enables.
        #[derive(Clone, Copy, Debug)]
        pub(crate) struct Detected(());

        impl Detected {
            pub(super) fn new() -> Option<Self> {
                ($(is_x86_feature_detected!($feature))&&*).then_some(Self(()))
            }

            pub(super) fn run<K: super::Kernel>(self, kernel: K) -> K::Output {
                // SAFETY: `self` exists only where `new` found every feature.
                unsafe { enter(kernel) }
            }
        }

        $(#[target_feature(enable = $feature)])*
        fn enter<K: super::Kernel>(kernel: K) -> K::Output {
            kernel.run::<$lanes, $widest>()
        }
    };
}

/// Calls intrinsics that touch no memory.
macro_rules! intrinsics {
    ($body:expr) => {
        // SAFETY: the CPU has the instructions, as the module's comment explains.
        unsafe { $body }
    };
}

macro_rules! binary {
    ($($method:ident $intrinsic:ident;)*) => {$(
        #[inline(always)]
        fn $method(self, other: Self) -> Self {
            Self(intrinsics!($intrinsic(self.0, other.0)))
        }
    )*};
}

macro_rules! operators {
    ($vector:ty: $($operator:ident $method:ident $intrinsic:ident;)*) => {$(
        impl std::ops::$operator for $vector {
            type Output = Self;

            binary!($method $intrinsic;);
        }
    )*};
}

/// `load` and `store` of a vector that wraps one register.
macro_rules! memory_access {
    () => {
        #[inline(always)]
        fn load(values: &[i32], start: usize) -> Self {
            // SAFETY: the slice is as long as the register, which is valid in every bit pattern.
            unsafe { values[start..start + Self::WIDTH].as_ptr().cast::<Self>().read_unaligned() }
        }

        #[inline(always)]
        fn store(self, values: &mut [i32], start: usize) {
            // SAFETY: the slice is as long as the register, and valid in every bit pattern.
            unsafe { values[start..start + Self::WIDTH].as_mut_ptr().cast::<Self>().write_unaligned(self) }
        }
    };
}

/// A row of [`Vector::transpose`](super::Vector::transpose).
#[inline(always)]
pub(super) fn quarter(row: [i32; 4]) -> std::arch::x86_64::__m128i {
    // SAFETY: both types are 16 bytes, valid in every bit pattern.
    unsafe { std::mem::transmute(row) }
}
