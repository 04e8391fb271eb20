//! What a user should know about a fit that worked.

use core::fmt;

/// Something to know about a fit. `Display` gives a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// The chosen basis size is the largest that was tried.
    LargestBasisSize(usize),
    /// The basis could not have as many functions as were asked for, and has this many.
    BasisCapped(usize),
    /// This given basis size keeps some copies of a tied eigenvalue and not others.
    TieCut(usize),
    /// The number of components reached the cap.
    ComponentCap(usize),
    /// The solver stopped short at this basis size.
    NotConverged(usize),
    /// No component stands above the noise.
    NoComponents,
    /// There are nearly as many components as patients.
    NotAnonymous,
    /// The model leaves practically no noise.
    NoNoise,
    /// The sites span only this many dimensions.
    LowerDimension(usize),
    /// This many control points stood in for the sites.
    ControlPoints(usize),
    /// This many patients have a point more than once.
    RepeatedPoints(usize),
    /// This many intensities were NaN or infinite.
    LeftOut(usize),
    /// The scale profile has only this many functions.
    ShortProfile(usize),
    /// The chosen model has over half as many parameters as there are observations.
    Overfitted,
    /// This many patients have [cautions](crate::Diagnostics::cautions), and this is the place of the first.
    DoubtfulPatients(usize, usize),
    /// In the world frame, the large ROIs have at least this many times the sites of the small ones.
    SizesDiffer(usize),
}

impl Warning {
    /// A fixed name for the kind of warning.
    pub fn name(&self) -> &'static str {
        match self {
            Self::LargestBasisSize(_) => "largest_basis_size",
            Self::BasisCapped(_) => "basis_capped",
            Self::TieCut(_) => "tie_cut",
            Self::ComponentCap(_) => "component_cap",
            Self::NotConverged(_) => "not_converged",
            Self::NoComponents => "no_components",
            Self::NotAnonymous => "not_anonymous",
            Self::NoNoise => "no_noise",
            Self::LowerDimension(_) => "lower_dimension",
            Self::ControlPoints(_) => "control_points",
            Self::RepeatedPoints(_) => "repeated_points",
            Self::LeftOut(_) => "left_out",
            Self::ShortProfile(_) => "short_profile",
            Self::DoubtfulPatients(..) => "doubtful_patients",
            Self::Overfitted => "overfitted",
            Self::SizesDiffer(_) => "sizes_differ",
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::LargestBasisSize(size) => write!(
                f,
                "the best basis size, {size}, is the largest tried; with spatially correlated noise AIC keeps falling, so try `select = \"cv\"`, which may choose better"
            ),
            Self::BasisCapped(size) => write!(f, "the basis was capped at {size} functions: these sites, or double precision, allow no more; give a smaller `max_basis_size` or `basis_size`"),
            Self::TieCut(size) => write!(f, "basis size {size} cuts through tied eigenvalues of a symmetric domain, so its last functions are arbitrary; try a neighbouring `basis_size`"),
            Self::ComponentCap(cap) => write!(f, "the number of components reached the cap of {cap}; raise `max_components` to find more"),
            Self::NotConverged(size) => write!(f, "the solver did not converge at basis size {size}, so the result depends on where it stopped; raise `max_iterations`"),
            Self::NoComponents => f.write_str("no spatial pattern stands above the noise, so there are no thetas; check the masks and the alignment, or add patients"),
            Self::NotAnonymous => f.write_str(
                "there are nearly as many components as patients, so components can resemble single patients' images; do not treat the model as anonymous",
            ),
            Self::NoNoise => f.write_str("the basis reproduces the data almost exactly, so the noise variance, AIC and standard errors mean little; lower `max_basis_size`"),
            Self::LowerDimension(rank) => {
                let space = if rank == 1 { "on a line" } else { "in a plane" };
                write!(f, "the sites lie {space}, so the basis is {rank}-D; new points off it are projected on to it, so give new patients in the same place")
            }
            Self::ControlPoints(count) => write!(f, "{count} control points stood in for the sites, so the basis is approximate; raise `control_points` or coarsen `spacing` to come nearer the exact one"),
            Self::RepeatedPoints(patients) => write!(f, "a point is repeated in {patients} of the patients; each repeat counts as a measurement, so remove any that are copies"),
            Self::LeftOut(count) => write!(f, "intensities that are NaN, infinite or outside `intensity_range` were left out: {count}; check that they are meant to be missing"),
            Self::ShortProfile(size) => write!(f, "the domain allows only {size} basis functions, which the larger scales of the profile all use; ignore those scales, or make `spacing` finer"),
            Self::SizesDiffer(ratio) => write!(f, "the large ROIs are {ratio} times the size of the small ones, so the components follow this cohort's outlines and carry over poorly to new patients; try `frame = \"lesion\"`"),
            Self::DoubtfulPatients(count, first) => write!(f, "the data of {count} of the patients are doubtful, of which the first is number {} of the cohort; read the cautions that come with their features", first + 1),
            Self::Overfitted => f.write_str("the model has over half as many parameters as there are observations, so it follows the noise and AIC cannot be relied on; lower `max_basis_size`"),
        }
    }
}
