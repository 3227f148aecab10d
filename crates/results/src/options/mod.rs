//! Every option, declared once: as a flag, a key under `[analysis]`, a field and a keyword.

mod declare;
mod grammar;
#[cfg(test)]
mod tests;

use scalefit_analysis::critical::{self, Known};
use scalefit_analysis::{self as analysis, KnownGap, LogPrefactor, Method, SizeFilter, WindowRule, names};
use scalefit_tables::{DecimalMark, ReadOptions, Resampling, Skip};

use self::declare::options;
pub use self::declare::{Declaration, Job, Stage};
pub use self::grammar::Form;
use self::grammar::{
    Choice, Ends, List, Logarithm, Name, Number, Parsed, Positive, Repeated, Sizes, Switch, Text, Uncertain,
};
use crate::error::Result;
use crate::{ErrorKind, Shared, quote};

// Each entry is its help, then `key: Type = grammar, "NAME OF THE VALUE";`.
options! {
    Scan {
        /// The control parameter, such as a temperature [default: the one column that plainly is]
        control: String = Text, "NAME";
        /// These observables have no power of the size, as a Binder cumulant; the powers of the others are fitted
        dimensionless: Vec<String> = List(Name), "U,R";
        /// Use only this range of the control parameter
        range: [f64; 2] = Ends, "LOW,HIGH";
        /// Reweight raw samples between and around their runs; this is minus the logarithm of a weight, as in 'E / T'
        reweight: String = Text, "FORMULA";
        /// Assume the critical point; 4.5115(2) is known to within its error
        critical_point: Known = Uncertain, "X";
        /// Assume ν; 0.6300(4) is known to within its error
        nu: Known = Uncertain, "V";
    }
    Select {
        /// Use only these observables
        observables: Vec<String> = List(Name), "A,B";
        /// Use no smaller size
        min_size: f64 = Positive, "N";
        /// Use no larger size
        max_size: f64 = Positive, "N";
        /// Use only the odd sizes, the even ones, or a list such as 16,32,64
        sizes: SizeFilter = Sizes, "all|odd|even|LIST";
    }
    Fit {
        /// How to deal with small sizes [default: average]
        window: WindowRule = WINDOWS, "WINDOW";
        /// How to find the error bars [default: default]
        method: Method = METHODS, "METHOD";
        /// Estimate the samples needed for this 95% half-width of the leading exponent [default: half of it]
        precision: f64 = Positive, "HALF_WIDTH";
        /// Assume the first correction exponents ω; 0.832(6) is known to within its error
        corrections: Vec<KnownGap> = List(Uncertain), "OMEGAS";
        /// Assume that the first correction exponent exceeds this; the same as --corrections '>0.7'
        corrections_above: f64 = Positive, "OMEGA";
        /// Allow for data slightly off the critical point; this is 1/ν
        off_critical: f64 = Positive, "1/NU";
        /// Assume that no two sizes share their samples, however smooth the means are
        independent_sizes: bool = Switch, "";
        /// Assume α1, and find the corrections, the logarithm or the constant
        leading: f64 = Number, "EXPONENT";
        /// Give each observable a constant term: a background, or its limit at infinite size
        constant: bool = Switch, "";
        /// Multiply the powers by (ln N/N0)^Q, with N0 unknown
        log: LogPrefactor = Logarithm, "Q|free";
        /// Fit each observable by itself, for quantities with different exponents
        each: bool = Switch, "";
        /// Fit all series together, with any of leading, corrections and constant in common; for scans, of nu, powers
        /// and corrections. Each file is then a series, unless it holds one size
        share: Vec<Shared> = List(SHARED), "PARTS";
        /// A formula of the results, such as 'nu = 1 / alpha1' or 'ratio = power(chi) * nu'; repeatable
        quote: Vec<String> = Repeated(Text), "NAME = FORMULA";
    }
    Derive {
        /// A new observable, such as 'chi = mean(M^2) / N^2'; repeatable. Only these are fitted, unless
        /// --observables says otherwise
        derive: Vec<String> = Repeated(Text), "NAME = FORMULA";
    }
    Read {
        /// Name the columns, in place of a header: `err` is the error of the one before, `_` is skipped
        columns: Vec<String> = List(Name), "N,A,err,...";
        /// The column of sizes [default: the one named N, L or size, or else the first]
        size_column: String = Text, "NAME";
        /// The size of each file, with one file a size [default: from the files' names]
        file_sizes: Vec<f64> = List(Number), "LIST";
        /// Analyse one series for each value of these columns, such as a temperature
        series_by: Vec<String> = List(Name), "NAMES";
        /// Use only the rows with this value, as in T=2.269; repeatable
        r#where: Vec<String> = Repeated(Text), "NAME=VALUE";
        /// Pool the raw samples as one chain for each value of these columns [default: replica, chain, walker, …]
        chain_by: Vec<String> = List(Name), "NAMES";
        /// Rows with the same label in these columns come from one run, whatever their size, and so are correlated
        paired_by: Vec<String> = List(Name), "NAMES";
        /// The rows are resampled means, not samples
        resampled: Resampling = RESAMPLINGS, "KIND";
        /// Each row stands for as many independent samples as this column says
        weights: String = Text, "NAME";
        /// Drop this many raw samples, or this share, from the start of each chain
        skip: Skip = Parsed, "COUNT|SHARE%";
        /// Pool rows of means at one size as independent runs [default: if a seed column tells them apart]
        pool: bool = Switch, "";
        /// The observables are counts out of this column, with binomial errors
        trials: String = Text, "NAME";
        /// The decimal mark [default: as the numbers show]
        decimal: DecimalMark = DECIMAL_MARKS, "MARK";
        /// The encoding of the text, such as windows-1251 [default: detected]
        encoding: String = Text, "NAME";
    }
}

/// The options of the joint fit that the fit of a scan has too.
const FIT_OF_SCANS_TOO: &[&str] = &["share", "quote", "corrections", "corrections_above"];

const WINDOWS: Choice<WindowRule> = Choice(&[
    (
        "average",
        WindowRule::Average,
        "Fit all sizes jointly, so that the interval covers omitted terms too, and check S(d) in every window",
    ),
    ("fixed", WindowRule::Fixed, "Scan S(d) at exactly the sizes selected; the interval covers noise alone"),
]);

const METHODS: Choice<Method> = Choice(&[
    ("default", Method::Default, "Use the full covariance, and calibrated intervals"),
    ("paper", Method::Paper, "Follow arXiv:0804.1911"),
]);

const RESAMPLINGS: Choice<Resampling> =
    Choice(&[("jackknife", Resampling::Jackknife, ""), ("bootstrap", Resampling::Bootstrap, "")]);

const SHARED: Choice<Shared> = Choice(&[
    ("leading", Shared::Leading, ""),
    ("corrections", Shared::Corrections, ""),
    ("constant", Shared::Constant, ""),
    ("nu", Shared::Nu, ""),
    ("powers", Shared::Powers, ""),
]);

const DECIMAL_MARKS: Choice<DecimalMark> =
    Choice(&[("point", DecimalMark::Point, ""), ("comma", DecimalMark::Comma, "")]);

impl Options {
    pub(crate) fn for_fitting(&self) -> analysis::Options {
        let mut options = analysis::Options::default();
        options.observables.clone_from(&self.observables);
        options.min_size = self.min_size;
        options.max_size = self.max_size;
        options.sizes = self.sizes.clone().unwrap_or_default();
        options.window = self.window.unwrap_or_default();
        options.method = self.method.unwrap_or_default();
        options.precision = self.precision;
        options.corrections = self.corrections.clone().unwrap_or_default();
        options.corrections_above = self.corrections_above;
        options.off_critical = self.off_critical;
        options.independent_sizes = self.independent_sizes.unwrap_or_default();
        options.leading = self.leading;
        options.constant = self.constant.unwrap_or_default();
        options.log = self.log.unwrap_or_default();
        options
    }

    pub(crate) fn for_locating(&self) -> critical::Options {
        let mut options = critical::Options::default();
        options.observables.clone_from(&self.observables);
        (options.min_size, options.max_size) = (self.min_size, self.max_size);
        options.sizes = self.sizes.clone().unwrap_or_default();
        options.dimensionless = self.dimensionless.clone().unwrap_or_default();
        (options.critical_point, options.nu, options.range) = (self.critical_point, self.nu, self.range);
        options.corrections = self.corrections.clone().unwrap_or_default();
        options.corrections_above = self.corrections_above;
        options
    }

    pub(crate) fn for_reading(&self) -> Result<ReadOptions> {
        if self.size_column.is_some() && self.file_sizes.is_some() {
            return Err(
                ErrorKind::Options.error("--size-column cannot be used with --file-sizes. Give one of them")
            );
        }
        let mut options = ReadOptions::default();
        options.observables.clone_from(&self.observables);
        options.columns.clone_from(&self.columns);
        options.size_column.clone_from(&self.size_column);
        options.file_sizes.clone_from(&self.file_sizes);
        options.series_columns = self.series_by.clone().unwrap_or_default();
        options.conditions = self.r#where.clone().unwrap_or_default();
        options.series_by_file = !self.shared().is_empty();
        options.chain_columns = self.chain_by.clone().unwrap_or_default();
        options.run_columns = self.paired_by.clone().unwrap_or_default();
        options.weights.clone_from(&self.weights);
        (options.skip, options.resampled) = (self.skip, self.resampled);
        options.derive = self.derive.clone().unwrap_or_default();
        options.pool = self.pool.unwrap_or_default();
        (options.min_size, options.max_size) = (self.min_size, self.max_size);
        options.sizes = self.sizes.clone().unwrap_or_default();
        options.control.clone_from(&self.control);
        (options.reweight, options.range) = (self.reweight.clone(), self.range);
        options.trials.clone_from(&self.trials);
        options.decimal_mark = self.decimal;
        options.encoding.clone_from(&self.encoding);
        Ok(options)
    }

    pub(crate) fn shared(&self) -> &[Shared] {
        self.share.as_deref().unwrap_or_default()
    }

    /// `words` are the names of the results.
    pub(crate) fn check_quotes(&self, words: &[&str]) -> Result<()> {
        quote::parse(self.quote.as_deref().unwrap_or_default(), words).map(drop)
    }

    /// Whether some observables or sizes are picked out.
    pub(crate) fn selects(&self) -> bool {
        self.observables.is_some() || self.min_size.or(self.max_size).is_some() || self.sizes.is_some()
    }

    /// Refuses options that no amount of data on `observables` could satisfy.
    pub(crate) fn check(&self, observables: &[String]) -> Result<()> {
        self.check_selection(observables)?;
        self.check_quotes(&[quote::OF_EXPONENTS, quote::OF_SCANS].concat())?;
        self.for_fitting().check().map_err(|cause| ErrorKind::Options.error(cause))
    }

    pub(crate) fn check_selection(&self, observables: &[String]) -> Result<()> {
        let refuse = |problem: String| Err(ErrorKind::Options.error(problem));
        if let (Some(min), Some(max)) = (self.min_size, self.max_size)
            && min > max
        {
            return refuse(format!(
                "the smallest size to fit, {min}, is above the largest, {max}; change one"
            ));
        }
        let Some(chosen) = &self.observables else { return Ok(()) };
        for (index, name) in chosen.iter().enumerate() {
            position(observables, name)?;
            if chosen[..index].contains(name) {
                return refuse(format!("the observable `{name}` is chosen twice; list it once"));
            }
        }
        if chosen.is_empty() {
            return refuse(format!("no observable is chosen; list some of {}", observables.join(", ")));
        }
        Ok(())
    }
}

/// The index of the observable that an option names.
pub(crate) fn position(observables: &[String], name: &str) -> Result<usize> {
    names::position(observables, name).ok_or_else(|| {
        let choices = observables.join(", ");
        ErrorKind::Options.error(format!("there is no observable `{name}`; choose among {choices}"))
    })
}
