//! The families of synthetic data that the error bars are measured on.

use crate::synthetic::{Family, ladder};

/// Families that meet the method's assumptions, apart from terms that die out.
pub fn regular() -> Vec<(&'static str, Family)> {
    let base = || Family::standard(3.0);
    let gaps = |first: &[[f64; 2]], more: usize| [first, &vec![[0.6, 0.9]; more]].concat();
    let endless = || Family { gaps: vec![[0.4, 0.7]; 7], ..base() };
    let crowded = |observables| Family { observables, gaps: vec![[0.25, 0.45]; 5], ..Family::standard(1.0) };
    vec![
        ("standard, B = 0", Family::standard(0.0)),
        ("standard, B = 3", base()),
        ("standard, B = 15", Family::standard(15.0)),
        ("m = 2", Family { observables: 2, gaps: gaps(&[[0.7, 1.0]], 1), omitted: 1.0, ..base() }),
        ("m = 4", Family { observables: 4, gaps: gaps(&[[0.45, 0.6]], 3), omitted: 15.0, ..base() }),
        ("correlated sizes", Family { size_correlation: Some(0.6), ..base() }),
        ("close exponents", Family { gaps: gaps(&[[0.15, 0.3]], 2), ..base() }),
        ("6 close terms, m = 2", crowded(2)),
        ("6 close terms, m = 3", crowded(3)),
        ("7 sizes", Family { sizes: ladder(16.0, 1024.0, 7), ..base() }),
        ("noisy", Family { sizes: ladder(8.0, 256.0, 11), relative_error: 1e-3, ..base() }),
        ("endless series", endless()),
        ("endless, 43 sizes", Family { sizes: ladder(8.0, 1024.0, 43), ..endless() }),
        (
            "faint third term, 25 correlated sizes",
            Family {
                sizes: ladder(8.0, 2048.0, 25),
                gaps: vec![[1.0, 1.3], [0.7, 1.0], [0.7, 1.0], [0.7, 1.0]],
                relative_error: 5e-4,
                size_correlation: Some(0.6),
                ..base()
            },
        ),
    ]
}

/// Families that break the assumptions, where the status must give the game away.
pub fn hostile() -> Vec<(&'static str, Family)> {
    let logarithm = |log_power, relative_error| Family { log_power, relative_error, ..Family::standard(0.0) };
    vec![
        ("prefactor ln N", logarithm(1.0, 5e-5)),
        ("prefactor (ln N)^(1/4)", logarithm(0.25, 5e-5)),
        ("prefactor (ln N)^(-1/2)", logarithm(-0.5, 5e-5)),
        ("prefactor ln N, noisy", logarithm(1.0, 1e-3)),
        ("prefactor ln N, m = 2", Family { observables: 2, ..logarithm(1.0, 5e-5) }),
        ("prefactor ln N, B = 3", Family { omitted: 3.0, ..logarithm(1.0, 5e-5) }),
    ]
}

/// Data without noise, at consecutive sizes as an enumeration gives them.
pub fn exact() -> Vec<(&'static str, Family)> {
    let base =
        || Family { sizes: (4..=40).map(f64::from).collect(), relative_error: 0.0, ..Family::standard(3.0) };
    vec![
        ("exact, B = 3", base()),
        ("exact, endless series", Family { gaps: vec![[0.4, 0.7]; 7], ..base() }),
        ("exact, prefactor ln N", Family { log_power: 1.0, omitted: 0.0, ..base() }),
    ]
}
