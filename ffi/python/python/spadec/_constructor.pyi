# Written by tests/test_stubs.py from the library's list of settings.
from collections.abc import Callable, Sequence
from typing import Literal

class Constructor:
    frame: Literal["world", "lesion"]
    window: Literal["around", "roi"]
    basis_size: int | Sequence[int] | None
    max_basis_size: int | None
    search: Literal["grid", "all"]
    select: Literal["aic", "cv"]
    max_components: int
    outside_weight: float | Sequence[float]
    scale_profile: bool
    solver: Literal["accelerated", "em"]
    max_iterations: int
    control_points: int | None
    spacing: float | None
    align: Literal["centroid", "none"]
    parts: Literal["all", "largest"] | None
    intensity_range: Sequence[float] | None
    label: str | float | None
    mask_threshold: float | None
    resample_mask: bool
    stored_values: bool
    encoding: str | float | None
    decimal: Literal["point", "comma"] | None
    standard_errors: bool
    threads: int
    memory_limit: int | str | None
    n_jobs: int | None
    progress: bool | Callable[[str, float], object]

    def __init__(
        self,
        *,
        frame: Literal["world", "lesion"] = "world",
        window: Literal["around", "roi"] = "around",
        basis_size: int | Sequence[int] | None = None,
        max_basis_size: int | None = None,
        search: Literal["grid", "all"] = "grid",
        select: Literal["aic", "cv"] = "aic",
        max_components: int = 64,
        outside_weight: float | Sequence[float] = 0.01,
        scale_profile: bool = False,
        solver: Literal["accelerated", "em"] = "accelerated",
        max_iterations: int = 10000,
        control_points: int | None = None,
        spacing: float | None = None,
        align: Literal["centroid", "none"] = "centroid",
        parts: Literal["all", "largest"] | None = None,
        intensity_range: Sequence[float] | None = None,
        label: str | float | None = None,
        mask_threshold: float | None = None,
        resample_mask: bool = False,
        stored_values: bool = False,
        encoding: str | float | None = None,
        decimal: Literal["point", "comma"] | None = None,
        standard_errors: bool = False,
        threads: int = 0,
        memory_limit: int | str | None = None,
        n_jobs: int | None = None,
        progress: bool | Callable[[str, float], object] = False,
    ) -> None:
        """
        Parameters
        ----------
        frame : Literal["world", "lesion"], default="world"
            Learn patterns in millimetres, for images that share a coordinate system, or with every
            lesion scaled to one ball, for tumours of any size and place.
        window : Literal["around", "roi"], default="around"
            Describe the lesion with its surroundings, or its ROI alone, for images that are blank
            outside the mask. For the lesion frame only.
        basis_size : int | Sequence[int] | None, default=None
            The basis sizes to try. By default: found by `search`. For the world frame only.
        max_basis_size : int | None, default=None
            The largest basis size to search. By default: min(1000, 10 sqrt(n), n - 1) for n sites. For
            the world frame only.
        search : Literal["grid", "all"], default="grid"
            Try a coarse grid of sizes, refined around its best point, or all sizes. For the world frame
            only.
        select : Literal["aic", "cv"], default="aic"
            Choose the basis size by AIC or by cross-validation. For the world frame only.
        max_components : int, default=64
            The most components to keep. For the world frame only.
        outside_weight : float | Sequence[float], default=0.01
            The weight with which sites outside a ROI count as lying at its mean; 0 is the paper's
            estimator, and `select = "cv"` chooses from a list. For the world frame only.
        scale_profile : bool, default=False
            Add the features scale_1 to scale_256, which ignore orientation. For the world frame only.
        solver : Literal["accelerated", "em"], default="accelerated"
            Accelerated EM, or plain EM, which is far slower.
        max_iterations : int, default=10000
            The most steps in one run of the solver.
        control_points : int | None, default=None
            Let this many control points stand in for the sites. By default: only for very large
            domains. For the world frame only.
        spacing : float | None, default=None
            The spacing of the shared lattice, in millimetres. By default: the median voxel, coarsened
            to at most 30,000 sites. For the world frame only.
        align : Literal["centroid", "none"], default="centroid"
            Move each ROI's centroid to the origin, or leave registered images in place. For the world
            frame only.
        parts : Literal["all", "largest"] | None, default=None
            Take all parts of a mask as the ROI, or only the largest. By default: all, or what the model
            has.
        intensity_range : Sequence[float] | None, default=None
            Treat voxels outside this range as missing, as for padding; -inf,inf is no range. By
            default: none, or what the model has.
        label : str | float | None, default=None
            The label value or the name of the ROI, for rows that have no Label; 2+4 is a union.
        mask_threshold : float | None, default=None
            Take a probability map's voxels at or above this value as the ROI.
        resample_mask : bool, default=False
            Resample a mask that lies on another grid than its image.
        stored_values : bool, default=False
            Keep the values of a DICOM PET scan in its own unit, and do not convert to SUV.
        encoding : str | float | None, default=None
            The code page of a table that is not Unicode, such as windows-1250 or shift_jis.
        decimal : Literal["point", "comma"] | None, default=None
            The decimal mark of a table; the other mark may then group thousands. By default: detected.
        standard_errors : bool, default=False
            Add each theta's standard error, as the columns diagnostics_se_theta_1.... For the world
            frame only.
        threads : int, default=0
            The number of threads. By default: one for each core.
        memory_limit : int | str | None, default=None
            Refuse a fit that would need more memory than this, such as 4G. By default: what is
            available, for a fit from files on Linux; else no limit.
        n_jobs : int | None, default=None
            The number of joblib's workers that read patients from files; -1 is all. It is for clusters,
            since `threads` already uses this machine's cores. None follows `joblib.parallel_config`.
        progress : bool | Callable[[str, float], object], default=False
            Show progress on standard error, or call this function with a stage's name and the share of
            it that is done.
        """
