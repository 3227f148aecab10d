//! Hashes of rows.

/// Mixes `bits` into a hash. It is fast, and as data is no adversary, it need not be more than that.
#[inline]
pub fn fingerprint(hash: u64, bits: u64) -> u64 {
    let product = u128::from(hash ^ bits ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}
