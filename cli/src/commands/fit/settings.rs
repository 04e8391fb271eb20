//! The flags that steer a fit, as the core's options.

use anyhow::{Result, ensure};
use spadec::{Options, Selection};

use crate::input::LatticeArgs;
use crate::memory;
use crate::parallel::Threads;

#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Model")]
pub struct Settings {
    /// The basis sizes to try [default: found by --search]
    #[arg(long, value_name = "K[,K...]", value_delimiter = ',', value_parser = trimmed::<usize>)]
    basis_size: Vec<usize>,
    /// The largest basis size to search [default: min(1000, 10 sqrt(n), n - 1) for n sites]
    #[arg(long, value_name = "K")]
    max_basis_size: Option<usize>,
    /// Try a coarse grid of sizes, refined around its best point, or all sizes
    #[arg(
        long,
        value_enum,
        default_value_t,
        value_name = "HOW",
        conflicts_with = "basis_size"
    )]
    pub(super) search: Search,
    /// Choose the basis size by AIC or by cross-validation
    #[arg(long, value_enum, default_value_t, value_name = "HOW")]
    pub(super) select: Select,
    /// The most components to keep [default: 64]
    #[arg(long, value_name = "R")]
    max_components: Option<usize>,
    /// Weight with which sites outside a ROI count as lying at its mean; 0 is the paper's estimator, and
    /// --select cv chooses from a list [default: 0.01]
    #[arg(long, value_name = "EPS[,EPS...]", value_delimiter = ',', value_parser = trimmed::<f64>, allow_negative_numbers = true)]
    outside_weight: Vec<f64>,
    /// Add the features scale_1 to scale_256, which ignore orientation
    #[arg(long)]
    scale_profile: bool,
    /// Quasi-Newton steps, or plain EM, which is far slower
    #[arg(long, value_enum, default_value_t)]
    pub(super) solver: Solver,
    /// The most steps in one run of the solver [default: 10000]
    #[arg(long, value_name = "STEPS")]
    max_iterations: Option<usize>,
    /// Let this many control points stand in for the sites [default: only for very large domains]
    #[arg(long, value_name = "COUNT")]
    control_points: Option<usize>,
    /// Refuse a fit that would need more than this, such as 4G [default: what is available]
    #[arg(long, value_name = "SIZE", value_parser = memory::parse_size)]
    memory_limit: Option<usize>,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug, Default)]
pub(super) enum Search {
    #[default]
    Grid,
    All,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug, Default)]
pub(super) enum Select {
    #[default]
    Aic,
    Cv,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug, Default)]
pub(super) enum Solver {
    #[default]
    Accelerated,
    Em,
}

impl Settings {
    /// Fails on settings that no cohort could make right.
    pub fn options(&self, lattice: LatticeArgs, threads: Threads) -> Result<Options> {
        let mut options = Options::default();
        options.basis_sizes.clone_from(&self.basis_size);
        options.max_basis_size = self.max_basis_size;
        options.search = match self.search {
            Search::Grid => spadec::Search::Grid,
            Search::All => spadec::Search::All,
        };
        options.selection = match self.select {
            Select::Aic => Selection::Aic,
            Select::Cv => Selection::CrossValidation,
        };
        options.solver = match self.solver {
            Solver::Accelerated => spadec::Solver::Accelerated,
            Solver::Em => spadec::Solver::Em,
        };
        match self.outside_weight.as_slice() {
            [] => {}
            [weight] => options.outside_weight = *weight,
            weights => {
                ensure!(
                    options.selection == Selection::CrossValidation,
                    "a list for --outside-weight needs --select cv (and a decimal mark is a point)"
                );
                options.outside_weight_candidates = weights.to_vec();
            }
        }
        options.max_components = self.max_components.unwrap_or(options.max_components);
        options.max_iterations = self.max_iterations.unwrap_or(options.max_iterations);
        options.control_points = self.control_points;
        options.scale_profile = self.scale_profile;
        options.spacing = lattice.spacing;
        options.alignment = lattice.alignment();
        options.threads = threads.count();
        options.memory_budget = self.memory_limit;
        options.check()?;
        Ok(options)
    }
}

/// A list that is pasted from a file may have spaces or a line end.
fn trimmed<T: std::str::FromStr>(text: &str) -> Result<T, T::Err> {
    text.trim().parse()
}
