//! The aim function F: the spins convolved with a power law.
//!
//! The kernel is rounded to fixed point, which makes F an integer that every method finds exactly. So
//! the profile takes the same steps on every CPU. Both methods give ⌈F⌉ − 1, the greatest height from
//! which the profile steps up.

use std::fmt;
use std::sync::Arc;

use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use crate::lanes::{LANES, Lanes};

/// Rounding moves F by about 2⁻²⁰ √(N/12). The transform's own error must stay under half of 2⁻²⁰; at
/// the worst, N = 2²⁰ and H = 1, it is about a thousandth of that.
pub(super) const FRACTION_BITS: u32 = 20;

/// Beyond this many steps the byte table outgrows the cache and the transform is faster.
const LONGEST_TABLE: usize = 640;

/// The vectors of output that one pass over the spins fills.
const STRIP: usize = 4;

/// The number of aims that a convolution of `steps` spins may write.
pub(super) fn padded(steps: usize) -> usize {
    steps.next_multiple_of(STRIP * LANES)
}

/// The weights d^(H − 1/2) at the distances d = 1 to `steps`.
pub(super) fn kernel(hurst: f64, steps: usize) -> Vec<i64> {
    // The standard library's `powf` may differ in the last bit between platforms; libm's does not.
    let weight = |distance: usize| libm::pow(distance as f64, hurst - 0.5) * f64::from(1 << FRACTION_BITS);
    (1..=steps).map(|distance| weight(distance).round() as i64).collect()
}

#[derive(Debug)]
pub(super) enum Convolution {
    Table(ByteTable),
    Transform(Transform),
}

impl Convolution {
    pub(super) fn new(kernel: &[i64]) -> Self {
        let fits_table = kernel.len() <= LONGEST_TABLE && kernel.iter().sum::<i64>() <= i64::from(i32::MAX);
        if fits_table { Self::Table(ByteTable::new(kernel)) } else { Self::Transform(Transform::new(kernel)) }
    }

    /// Writes the aims of two profiles, each into a slice of [`padded`] length.
    #[inline(always)]
    pub(super) fn apply<L: Lanes>(
        &self,
        spins: [&[u64]; 2],
        aims: [&mut [i32]; 2],
        scratch: &mut Vec<Complex64>,
    ) {
        match self {
            Self::Table(table) => {
                for (spins, aims) in spins.into_iter().zip(aims) {
                    table.apply::<L>(spins, aims);
                }
            }
            Self::Transform(transform) => transform.apply(spins, aims, scratch),
        }
    }
}

/// Byte `index` of the spins.
#[inline(always)]
pub(super) fn spin_byte(spins: &[u64], index: usize) -> usize {
    usize::from((spins[index / 8] >> (index % 8 * 8)) as u8)
}

#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
struct Response([i32; LANES]);

/// For each byte of spins, what it adds to F at every distance.
#[derive(Debug)]
pub(super) struct ByteTable {
    /// Each row starts with `STRIP - 1` empty vectors, for the outputs of a strip that precede the byte.
    rows: Vec<Response>,
    row_length: usize,
}

impl ByteTable {
    fn new(kernel: &[i64]) -> Self {
        let row_length = padded(kernel.len()) / LANES + STRIP - 1;
        let response = |byte: usize, place: usize| -> i32 {
            let weight =
                |bit: usize| place.checked_sub((STRIP - 1) * LANES + bit).and_then(|lag| kernel.get(lag));
            (0..8)
                .filter_map(|bit| weight(bit).map(|&w| if byte >> bit & 1 == 1 { w } else { -w }))
                .sum::<i64>() as i32
        };
        let vector = |index: usize| {
            Response(std::array::from_fn(|lane| {
                response(index / row_length, index % row_length * LANES + lane)
            }))
        };
        Self { rows: (0..256 * row_length).map(vector).collect(), row_length }
    }

    #[inline(always)]
    fn apply<L: Lanes>(&self, spins: &[u64], aims: &mut [i32]) {
        for (strip, aims) in aims.chunks_exact_mut(STRIP * LANES).enumerate() {
            let mut sums = [L::splat(-1); STRIP];
            let last_byte = strip * STRIP + STRIP - 1;
            for byte in 0..=last_byte {
                let start = spin_byte(spins, byte) * self.row_length + last_byte - byte;
                for (sum, response) in sums.iter_mut().zip(&self.rows[start..start + STRIP]) {
                    *sum = *sum + L::from_array(response.0);
                }
            }
            for (aims, sum) in aims.chunks_exact_mut(LANES).zip(sums) {
                aims.copy_from_slice(&sum.to_array().map(|sum| sum >> FRACTION_BITS));
            }
        }
    }
}

/// Convolution by FFT, with one profile as the real part and the other as the imaginary part.
pub(super) struct Transform {
    forward: Arc<dyn Fft<f64>>,
    spectrum: Vec<Complex64>,
    steps: usize,
}

impl Transform {
    pub(super) fn new(kernel: &[i64]) -> Self {
        let steps = kernel.len();
        let smooth_length = |odd: usize| odd * (2 * padded(steps)).div_ceil(odd).next_power_of_two();
        let length = [3, 5, 9].map(smooth_length).into_iter().fold(smooth_length(1), usize::min);
        let forward = FftPlanner::new().plan_fft_forward(length);
        let scale = length as f64 * f64::from(1 << FRACTION_BITS);
        let mut spectrum: Vec<_> =
            kernel.iter().map(|&weight| Complex64::from(weight as f64 / scale)).collect();
        spectrum.resize(length, Complex64::ZERO);
        forward.process(&mut spectrum);
        Self { forward, spectrum, steps }
    }

    #[inline(always)]
    fn apply(&self, spins: [&[u64]; 2], [f_aims, g_aims]: [&mut [i32]; 2], scratch: &mut Vec<Complex64>) {
        let length = self.spectrum.len();
        scratch.resize(length + self.forward.get_inplace_scratch_len(), Complex64::ZERO);
        let (signal, spare) = scratch.split_at_mut(length);

        let spin = |word: u64, bit: usize| f64::from_bits((-1.0_f64).to_bits() ^ word >> bit << 63);
        for (chunk, (&f, &g)) in signal[..self.steps].chunks_mut(64).zip(spins[0].iter().zip(spins[1])) {
            for (bit, value) in chunk.iter_mut().enumerate() {
                *value = Complex64::new(spin(f, bit), spin(g, bit));
            }
        }
        signal[self.steps..].fill(Complex64::ZERO);
        self.forward.process_with_scratch(signal, spare);
        // Between two conjugations the forward transform is the inverse, so one set of twiddles fills the cache.
        for (value, weight) in signal.iter_mut().zip(&self.spectrum) {
            *value = (*value * weight).conj();
        }
        self.forward.process_with_scratch(signal, spare);

        // The sum with 1.5 × 2³² has the unit 2⁻²⁰ in its last place, so it rounds F to fixed point.
        const ROUNDER: f64 = (3_u64 << (51 - FRACTION_BITS)) as f64;
        let aim = |value: f64| (((value + ROUNDER).to_bits() - 1) >> FRACTION_BITS) as i32 ^ i32::MIN;
        for ((f, g), value) in f_aims.iter_mut().zip(g_aims).zip(&*signal) {
            (*f, *g) = (aim(value.re), aim(-value.im));
        }
    }
}

impl fmt::Debug for Transform {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Transform of length {}", self.spectrum.len())
    }
}
