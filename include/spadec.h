/* spadec: imaging biomarkers by spatial process decomposition.
 * Research software, no medical device. MIT OR Apache-2.0.
 * Generated from ffi/src by `SPADEC_WRITE_HEADER=1 cargo test -p spadec-ffi`; do not edit.
 *
 * These rules hold for every function, unless its comment says otherwise.
 *
 * Errors. A function that can fail returns a spadec_status, 0 for success, and takes a last
 * argument `error`, which may be NULL. On failure it fills `error`, writes no other output and
 * changes no handle. On success it leaves `error` alone. A function that returns a plain value
 * gives 0, NaN or NULL if its handle is NULL or of another type.
 *
 * Ownership. A handle that arrives through a `**` argument is yours: give it to its `_free`
 * function once. `_free` does nothing with NULL, or with a handle that lies in your own memory.
 * Handles do not depend on each other and may be freed in any order. Arguments are read only
 * during the call, except by spadec_patient_set_*, spadec_model_view and
 * spadec_options_set_progress. Returned strings are static.
 *
 * Arrays. `_len` is the number of elements given, `capacity` the number there is room for, and
 * `_bytes` a size in bytes. Typed pointers must be aligned for their type, and may be NULL if the
 * length is 0. Indices count from 0. Coordinates are listed point after point: x0 y0 z0 x1 y1 z1.
 *
 * Threads. Any number of threads may pass one handle as `const` at the same time. A call that takes
 * it without `const` needs it alone. Only fits, jobs and spadec_basis_new start threads, which end
 * before they return. Nothing is printed and no process is started.
 *
 * Files. Only functions with `_file` or `_job_` in their names touch files, and a library built
 * without the readers lacks them. Paths are UTF-8 on Windows, and the system's bytes elsewhere.
 *
 * Text. All text is UTF-8 with a closing 0. Messages put the names of settings in backticks.
 *
 * Heap. Functions marked [no heap] never allocate, and are all that libspadec_embedded holds.
 *
 * Growth. Functions and numbered constants keep their meaning. Later versions may add more, so
 * expect statuses, stages, warnings and cautions that you do not know.
 */

#ifndef SPADEC_H
#define SPADEC_H

#include <stddef.h>
#include <stdint.h>

/**
 * The version of this header. spadec_version_number gives that of the library.
 */
#define SPADEC_VERSION_MAJOR 0

#define SPADEC_VERSION_MINOR 1

#define SPADEC_VERSION_PATCH 0

#define SPADEC_VERSION_NUMBER (((SPADEC_VERSION_MAJOR * 10000) + (SPADEC_VERSION_MINOR * 100)) + SPADEC_VERSION_PATCH)

/**
 * Bytes that hold any message, warning or caution with its closing 0.
 */
#define SPADEC_TEXT_CAPACITY 512

/**
 * Voxel types, in the machine's byte order: uint8_t, int16_t, uint16_t, int32_t, float, double.
 */
#define SPADEC_TYPE_U8 1

#define SPADEC_TYPE_I16 2

#define SPADEC_TYPE_U16 3

#define SPADEC_TYPE_I32 4

#define SPADEC_TYPE_F32 5

#define SPADEC_TYPE_F64 6

/**
 * The memory that spadec_patient_init needs.
 */
#define SPADEC_PATIENT_BYTES 1024

/**
 * Search a geometric grid of basis sizes, refined around its best point.
 */
#define SPADEC_SEARCH_GRID 0

/**
 * Try every basis size.
 */
#define SPADEC_SEARCH_ALL 1

/**
 * Choose the basis size with the lowest AIC.
 */
#define SPADEC_SELECTION_AIC 0

/**
 * Choose the one that best predicts hidden blocks in held-out patients' ROIs.
 */
#define SPADEC_SELECTION_CROSS_VALIDATION 1

/**
 * Quasi-Newton steps on a factor of the covariance.
 */
#define SPADEC_SOLVER_ACCELERATED 0

/**
 * Plain EM, which takes thousands of steps.
 */
#define SPADEC_SOLVER_EM 1

/**
 * The facts of spadec_setting_describe. The name, in lower case with `_` between words.
 */
#define SPADEC_SETTING_NAME 0

/**
 * "flag", "count", "counts", "number", "numbers", "range", "choice", "text" or "bytes".
 */
#define SPADEC_SETTING_KIND 1

/**
 * The default for people to read: its value, or what happens without one. It may be empty.
 */
#define SPADEC_SETTING_DEFAULT 2

/**
 * What the setting does.
 */
#define SPADEC_SETTING_HELP 3

/**
 * The words of a choice, with commas between them.
 */
#define SPADEC_SETTING_CHOICES 4

/**
 * A heading, such as "Model" or "Files".
 */
#define SPADEC_SETTING_GROUP 5

/**
 * The stages of a fit. Some may be skipped.
 */
#define SPADEC_STAGE_DOMAIN 0

#define SPADEC_STAGE_BASIS 1

#define SPADEC_STAGE_CROSS_VALIDATION 2

#define SPADEC_STAGE_MOMENTS 3

#define SPADEC_STAGE_SELECTION 4

#define SPADEC_STAGE_REFINEMENT 5

#define SPADEC_STAGE_FEATURES 6

/**
 * A pass over the files of a table. It may come more than once, before the others.
 */
#define SPADEC_STAGE_READING 7

/**
 * The columns of spadec_fit_path. K.
 */
#define SPADEC_PATH_BASIS_SIZE 0

/**
 * H.
 */
#define SPADEC_PATH_COMPONENTS 1

/**
 * sigma^2.
 */
#define SPADEC_PATH_NOISE_VARIANCE 2

/**
 * What the solver minimises: -2 log L with the outside weight.
 */
#define SPADEC_PATH_OBJECTIVE 3

/**
 * The model's own log-likelihood at the estimate.
 */
#define SPADEC_PATH_LOG_LIKELIHOOD 4

/**
 * The df in AIC.
 */
#define SPADEC_PATH_DEGREES_OF_FREEDOM 5

/**
 * -2 log L + 2 df.
 */
#define SPADEC_PATH_AIC 6

/**
 * The solver's steps.
 */
#define SPADEC_PATH_ITERATIONS 7

/**
 * 1 if the solver stopped by itself, else 0.
 */
#define SPADEC_PATH_CONVERGED 8

/**
 * 1 if the default search gave this size up, so that its figures are of an unfinished fit; else 0.
 */
#define SPADEC_PATH_DROPPED 9

/**
 * The columns of spadec_fit_validation. K.
 */
#define SPADEC_VALIDATION_BASIS_SIZE 0

/**
 * The outside weight.
 */
#define SPADEC_VALIDATION_OUTSIDE_WEIGHT 1

/**
 * How well hidden blocks were predicted; 1 is perfect.
 */
#define SPADEC_VALIDATION_R_SQUARED 2

/**
 * The chosen basis size is the largest that was tried.
 */
#define SPADEC_WARNING_LARGEST_BASIS_SIZE 1

/**
 * The basis has fewer functions than were asked for.
 */
#define SPADEC_WARNING_BASIS_CAPPED 2

/**
 * A given basis size cuts through tied eigenvalues.
 */
#define SPADEC_WARNING_TIE_CUT 3

/**
 * The number of components reached the cap.
 */
#define SPADEC_WARNING_COMPONENT_CAP 4

/**
 * The solver stopped short.
 */
#define SPADEC_WARNING_NOT_CONVERGED 5

/**
 * No component stands above the noise.
 */
#define SPADEC_WARNING_NO_COMPONENTS 6

/**
 * There are nearly as many components as patients, so they can resemble single images.
 */
#define SPADEC_WARNING_NOT_ANONYMOUS 7

/**
 * The model leaves practically no noise.
 */
#define SPADEC_WARNING_NO_NOISE 8

/**
 * The sites lie in a plane or on a line.
 */
#define SPADEC_WARNING_LOWER_DIMENSION 9

/**
 * Control points stood in for the sites.
 */
#define SPADEC_WARNING_CONTROL_POINTS 10

/**
 * Some patients have a point more than once.
 */
#define SPADEC_WARNING_REPEATED_POINTS 11

/**
 * Some intensities were NaN or infinite.
 */
#define SPADEC_WARNING_LEFT_OUT 12

/**
 * The domain has too few sites for the whole scale profile.
 */
#define SPADEC_WARNING_SHORT_PROFILE 13

/**
 * The model has over half as many parameters as there are observations.
 */
#define SPADEC_WARNING_OVERFITTED 14

/**
 * Something about a table, its files or its patients, which the sentence names.
 */
#define SPADEC_WARNING_INPUT 15

/**
 * The ROIs differ widely in size, which suits the lesion frame.
 */
#define SPADEC_WARNING_SIZES_DIFFER 16

/**
 * Some patients have cautions, which their features give.
 */
#define SPADEC_WARNING_DOUBTFUL_PATIENTS 17

/**
 * The memory that spadec_model_view needs.
 */
#define SPADEC_MODEL_VIEW_BYTES 2048

/**
 * The numbers in a scale profile.
 */
#define SPADEC_SCALE_PROFILE_LEN 5

/**
 * What a column is for. A biomarker.
 */
#define SPADEC_ROLE_FEATURE 0

/**
 * A trace of the extraction, which is not for modelling.
 */
#define SPADEC_ROLE_DIAGNOSTIC 1

/**
 * A feature's standard error, which the program gives only with the setting standard_errors.
 */
#define SPADEC_ROLE_STANDARD_ERROR 2

/**
 * Says who a row of a job's results is.
 */
#define SPADEC_ROLE_ID 3

/**
 * Passed through from a job's table.
 */
#define SPADEC_ROLE_INPUT 4

/**
 * What a column holds. Measurements.
 */
#define SPADEC_CELL_NUMBER 0

/**
 * Whole numbers, given as doubles.
 */
#define SPADEC_CELL_COUNT 1

/**
 * Text.
 */
#define SPADEC_CELL_TEXT 2

/**
 * The lattice sites or points used.
 */
#define SPADEC_DIAGNOSTIC_SITES 0

/**
 * The ROI's voxels, or the points, that have a finite intensity.
 */
#define SPADEC_DIAGNOSTIC_VOXELS 1

/**
 * Those that are NaN or infinite.
 */
#define SPADEC_DIAGNOSTIC_LEFT_OUT 2

/**
 * The share of the sites that lie outside the model's domain, where it extrapolates.
 */
#define SPADEC_DIAGNOSTIC_OUTSIDE_SHARE 3

/**
 * The standard deviation of the intensities.
 */
#define SPADEC_DIAGNOSTIC_STANDARD_DEVIATION 4

/**
 * The root-mean-square difference between the intensities and the predicted image.
 */
#define SPADEC_DIAGNOSTIC_RESIDUAL 5

/**
 * The share of the patient's variance that the predicted image explains.
 */
#define SPADEC_DIAGNOSTIC_R_SQUARED 6

/**
 * 1 if the intensities are over ten times larger or smaller than any in the cohort, else 0.
 */
#define SPADEC_DIAGNOSTIC_UNFAMILIAR_SCALE 7

/**
 * Over a fifth of the ROI lies outside the model's domain.
 */
#define SPADEC_CAUTION_OUTSIDE_DOMAIN 1

/**
 * The intensities seem to have another unit than the cohort's.
 */
#define SPADEC_CAUTION_UNFAMILIAR_SCALE 2

/**
 * The image's edge or missing voxels cut off much of the lesion frame's window.
 */
#define SPADEC_CAUTION_WINDOW_CUT 3

/**
 * The image is blank outside its mask, and the window takes that in.
 */
#define SPADEC_CAUTION_BLANK_SURROUNDINGS 4

/**
 * The intensities are far from the cohort's median.
 */
#define SPADEC_CAUTION_ODD_SCALE 5

/**
 * The ROI's volume is far from the cohort's median.
 */
#define SPADEC_CAUTION_ODD_SIZE 6

/**
 * The voxel size is far from the cohort's median.
 */
#define SPADEC_CAUTION_ODD_VOXEL_SIZE 7

/**
 * The ROI or its window seems to hold padding.
 */
#define SPADEC_CAUTION_PADDING 8

/**
 * The mask has separate parts that are large or far apart.
 */
#define SPADEC_CAUTION_SEVERAL_PARTS 9

/**
 * The mask seems to be inverted.
 */
#define SPADEC_CAUTION_INVERTED_MASK 10

/**
 * Much of the ROI falls between the lattice's sites.
 */
#define SPADEC_CAUTION_LOST_PARTS 11

/**
 * Each ROI's centroid moves to the origin.
 */
#define SPADEC_ALIGNMENT_CENTROID 0

/**
 * The images are registered already and keep their world coordinates.
 */
#define SPADEC_ALIGNMENT_NONE 1

/**
 * Smooth functions that are orthonormal over a set of sites, from coarse to fine: the constant,
 * the linear functions, then eigenvectors of the thin-plate spline kernel. It never changes.
 */
typedef struct spadec_basis spadec_basis;

/**
 * Patients to fit a model to: all images, or all points. It keeps a copy of what it needs.
 */
typedef struct spadec_cohort spadec_cohort;

/**
 * One patient's features, with their uncertainty and diagnostics.
 */
typedef struct spadec_features spadec_features;

/**
 * The result of a fit: a model, the cohort's features, and how the model was chosen.
 */
typedef struct spadec_fit spadec_fit;

/**
 * An isotropic lattice through the origin, with the rule that places a ROI on it.
 */
typedef struct spadec_grid spadec_grid;

/**
 * A cohort table or a point table, its options, and the messages and results of the last work on
 * it. Images are read one to a thread and let go, so memory stays flat along the cohort. Work on
 * a job replaces its messages and results even if it fails. A string that a job returns lasts
 * until its next work, or until it is freed.
 */
typedef struct spadec_job spadec_job;

/**
 * A fitted model. It never changes, so many threads may use it at once.
 */
typedef struct spadec_model spadec_model;

/**
 * The settings of a fit. A setter refuses a value that is wrong by itself; settings that conflict
 * are refused by spadec_options_check and by the fit. Wherever `const` options are taken, NULL
 * means the defaults.
 */
typedef struct spadec_options spadec_options;

/**
 * The shapes of a cohort's ROIs, at a bit per voxel. To hold no ROI at full resolution, read the
 * images twice: add each here, call spadec_grid_choose, then add each to a
 * spadec_cohort_new_on_grid. The model is the same as from one pass.
 */
typedef struct spadec_outlines spadec_outlines;

/**
 * Says where one patient's data lie: either an image, a mask and a voxel-to-world matrix, or
 * points. It copies no voxel and no point. Their arrays must be valid, and must not change, during
 * each call that takes the patient. One handle can serve patient after patient: a setting stays
 * until it is replaced, and changing between images and points forgets all settings. Under
 * MATLAB's loadlibrary, pass those arrays as libpointers and keep them.
 */
typedef struct spadec_patient spadec_patient;

/**
 * SPADEC_OK or one of SPADEC_ERROR_*.
 */
typedef int32_t spadec_status;

/**
 * Why a call failed. It lies in your memory, needs no setting up or freeing, and will not grow.
 */
typedef struct {
  /**
   * The position in the cohort of the patient at fault, or -1.
   */
  int64_t patient;
  /**
   * The cause, in English, as UTF-8 with a closing 0.
   */
  char message[SPADEC_TEXT_CAPACITY];
} spadec_error;

/**
 * Hears one of SPADEC_STAGE_* and the share of it that is done, from 0 to 1. It returns 0 to go on
 * and anything else to cancel. It runs only on the thread that started the work, up to thousands
 * of times a second. It must return, so no longjmp or exception may leave it, and it must not
 * change or free the cohort, basis or coordinates in use.
 */
typedef int32_t (*spadec_progress_fn)(int32_t stage, double fraction, void *user_data);

/**
 * Success.
 */
#define SPADEC_OK 0

/**
 * A pointer, handle, length, code or option that can never be right.
 */
#define SPADEC_ERROR_INVALID_ARGUMENT 1

/**
 * Images or points that cannot be used.
 */
#define SPADEC_ERROR_INVALID_DATA 2

/**
 * Bytes that are not an intact model.
 */
#define SPADEC_ERROR_DAMAGED_MODEL 3

/**
 * A model saved in a later format.
 */
#define SPADEC_ERROR_NEWER_MODEL 4

/**
 * An output or a workspace that is too short.
 */
#define SPADEC_ERROR_BUFFER_TOO_SMALL 5

/**
 * The work would exceed the memory budget.
 */
#define SPADEC_ERROR_OVER_BUDGET 6

/**
 * The allocator refused a request.
 */
#define SPADEC_ERROR_OUT_OF_MEMORY 7

/**
 * The progress callback asked to stop.
 */
#define SPADEC_ERROR_CANCELLED 8

/**
 * A computation broke down on valid input.
 */
#define SPADEC_ERROR_NUMERICAL 9

/**
 * A defect in spadec. The handles that the call took can still be freed.
 */
#define SPADEC_ERROR_INTERNAL 10

/**
 * The system could not open, read or write a table or a model file.
 */
#define SPADEC_ERROR_FILE 11

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The library's version, such as "1.2.3". [no heap]
 */
const char *spadec_version(void);

/**
 * The library's SPADEC_VERSION_NUMBER. [no heap]
 */
uint32_t spadec_version_number(void);

/**
 * A fixed name such as "invalid_data", or "unknown". [no heap]
 */
const char *spadec_status_name(spadec_status status);

/**
 * A patient without data.
 */
spadec_status spadec_patient_new(spadec_patient **patient, spadec_error *error);

/**
 * As spadec_patient_new, inside SPADEC_PATIENT_BYTES of your memory, at any address. The handle
 * lives as long as that memory is left alone. [no heap]
 */
spadec_status spadec_patient_init(void *memory,
                                  size_t memory_bytes,
                                  spadec_patient **patient,
                                  spadec_error *error);

/**
 * Frees the handle, never the arrays that it refers to.
 */
void spadec_patient_free(spadec_patient *patient);

/**
 * Refers to an image whose intensities are `slope * stored + intercept`; pass 1 and 0 for none.
 *
 * `voxel_type` is one of SPADEC_TYPE_*. `shape` holds the 3 sizes along i, j and k; the last is 1
 * for a 2-D image. If `strides` is NULL, i runs fastest, there are no gaps, and `voxels_bytes`
 * must be exactly the image's size: the layout of NIfTI, R, MATLAB, and C's `a[k][j][i]`.
 * Otherwise it holds the 3 steps along i, j and k, in elements. They may be negative: `voxels` is
 * always the lowest address that the image uses. [no heap]
 */
spadec_status spadec_patient_set_image(spadec_patient *patient,
                                       int32_t voxel_type,
                                       const void *voxels,
                                       size_t voxels_bytes,
                                       const size_t *shape,
                                       const ptrdiff_t *strides,
                                       double slope,
                                       double intercept,
                                       spadec_error *error);

/**
 * The number of voxels in the whole image, or 0 if there is none. [no heap]
 */
size_t spadec_patient_voxel_count(const spadec_patient *patient);

/**
 * Refers to a mask of the image's shape, with a type and layout of its own, given as for the
 * image. The ROI is where it is neither 0 nor NaN. Voxels of the ROI whose intensity is NaN or
 * infinite are left out and counted. [no heap]
 */
spadec_status spadec_patient_set_mask(spadec_patient *patient,
                                      int32_t voxel_type,
                                      const void *voxels,
                                      size_t voxels_bytes,
                                      const size_t *shape,
                                      const ptrdiff_t *strides,
                                      spadec_error *error);

/**
 * Narrows the ROI to where the mask equals `label`. NaN, the default, undoes that. [no heap]
 */
spadec_status spadec_patient_set_label(spadec_patient *patient, double label, spadec_error *error);

/**
 * Copies the options' settings for voxels, such as parts and intensity_range, to a patient with an
 * image. Those that are set override a model's own. It does nothing to points.
 */
spadec_status spadec_patient_set_options(spadec_patient *patient,
                                         const spadec_options *options,
                                         spadec_error *error);

/**
 * Copies a matrix of 3 x 4, or of 4 x 4 that ends in 0 0 0 1, listed ROW AFTER ROW. Row r times
 * (i, j, k, 1) is world coordinate r of that voxel's centre, in LPS millimetres, as in DICOM and
 * ITK. NIfTI's matrix is RAS: negate its first two rows. A 2-D image may leave the third column 0.
 * [no heap]
 */
spadec_status spadec_patient_set_voxel_to_world(spadec_patient *patient,
                                                const double *matrix,
                                                size_t matrix_len,
                                                spadec_error *error);

/**
 * Refers to intensities at points of `dimension` (1 to 3) coordinates, already aligned with the
 * other patients'. `coordinates_len` is `dimension * values_len`. Values that are NaN or infinite
 * are left out and counted. The numbers are checked when the patient is used. [no heap]
 */
spadec_status spadec_patient_set_points(spadec_patient *patient,
                                        size_t dimension,
                                        const double *coordinates,
                                        size_t coordinates_len,
                                        const double *values,
                                        size_t values_len,
                                        spadec_error *error);

/**
 * The default settings.
 */
spadec_status spadec_options_new(spadec_options **options, spadec_error *error);

/**
 * A copy of the settings and the progress callback.
 */
spadec_status spadec_options_copy(const spadec_options *options,
                                  spadec_options **copy,
                                  spadec_error *error);

/**
 * Frees the options.
 */
void spadec_options_free(spadec_options *options);

/**
 * Finds settings that conflict, before any image is read.
 */
spadec_status spadec_options_check(const spadec_options *options, spadec_error *error);

/**
 * The basis sizes K to try, in any order. With none, the default, they are searched.
 */
spadec_status spadec_options_set_basis_sizes(spadec_options *options,
                                             const size_t *sizes,
                                             size_t sizes_len,
                                             spadec_error *error);

/**
 * The largest K to search. 0, the default, is min(1000, 10 sqrt(n), n - 1) for n sites.
 */
spadec_status spadec_options_set_max_basis_size(spadec_options *options,
                                                size_t size,
                                                spadec_error *error);

/**
 * SPADEC_SEARCH_GRID, the default, or SPADEC_SEARCH_ALL.
 */
spadec_status spadec_options_set_search(spadec_options *options,
                                        int32_t search,
                                        spadec_error *error);

/**
 * SPADEC_SELECTION_AIC, the default, or SPADEC_SELECTION_CROSS_VALIDATION.
 */
spadec_status spadec_options_set_selection(spadec_options *options,
                                           int32_t selection,
                                           spadec_error *error);

/**
 * The cap on the number of components, from 1 to 4096. Default: 64.
 */
spadec_status spadec_options_set_max_components(spadec_options *options,
                                                size_t count,
                                                spadec_error *error);

/**
 * The weight, from 0 to below 1, with which sites outside a patient's ROI count as lying at that
 * patient's mean. Default: 0.01.
 */
spadec_status spadec_options_set_outside_weight(spadec_options *options,
                                                double weight,
                                                spadec_error *error);

/**
 * Outside weights for cross-validation to choose among. Default: none.
 */
spadec_status spadec_options_set_outside_weight_candidates(spadec_options *options,
                                                           const double *weights,
                                                           size_t weights_len,
                                                           spadec_error *error);

/**
 * SPADEC_SOLVER_ACCELERATED, the default, or SPADEC_SOLVER_EM.
 */
spadec_status spadec_options_set_solver(spadec_options *options,
                                        int32_t solver,
                                        spadec_error *error);

/**
 * The most steps in one run of the solver, at least 1. Default: 10,000.
 */
spadec_status spadec_options_set_max_iterations(spadec_options *options,
                                                size_t count,
                                                spadec_error *error);

/**
 * The lattice spacing for images, in millimetres. With 0, the default, a cell has the median
 * voxel's volume, or more if there would be over 30,000 sites.
 */
spadec_status spadec_options_set_spacing(spadec_options *options,
                                         double spacing,
                                         spadec_error *error);

/**
 * SPADEC_ALIGNMENT_CENTROID, the default, or SPADEC_ALIGNMENT_NONE.
 */
spadec_status spadec_options_set_alignment(spadec_options *options,
                                           int32_t alignment,
                                           spadec_error *error);

/**
 * How many control points, at least 16, stand in for the sites. As many as there are sites asks
 * for the exact basis. With 0, the default, only very large domains get them.
 */
spadec_status spadec_options_set_control_points(spadec_options *options,
                                                size_t count,
                                                spadec_error *error);

/**
 * 1 if the model is to give a scale profile too, or 0, the default.
 */
spadec_status spadec_options_set_scale_profile(spadec_options *options,
                                               int32_t enabled,
                                               spadec_error *error);

/**
 * Threads to use, the caller's included: 1 starts none, and 0, the default, is one per core.
 * Their number changes no bit of the result.
 */
spadec_status spadec_options_set_threads(spadec_options *options,
                                         size_t count,
                                         spadec_error *error);

/**
 * Work that would need more bytes than this, beside the cohort, ends in SPADEC_ERROR_OVER_BUDGET
 * before its long part starts. 0, the default, is no limit.
 */
spadec_status spadec_options_set_memory_budget(spadec_options *options,
                                               size_t bytes,
                                               spadec_error *error);

/**
 * The number of settings. A later version may have more, and at other indices.
 */
size_t spadec_setting_count(void);

/**
 * Writes the index of the setting called `name`. Wherever a setting is named, letter case, `_` and
 * `-` do not matter, and the error for a wrong name suggests a near one.
 */
spadec_status spadec_setting_find(const char *name, size_t *index, spadec_error *error);

/**
 * Writes one of SPADEC_SETTING_* about the setting at `index`. SPADEC_TEXT_CAPACITY is enough.
 */
spadec_status spadec_setting_describe(size_t index,
                                      int32_t fact,
                                      char *text,
                                      size_t capacity,
                                      spadec_error *error);

/**
 * 1 if a model fixes the setting at `index`, so that only a fit takes it; else 0.
 */
int32_t spadec_setting_is_fixed_by_model(size_t index);

/**
 * Sets any setting from text, as the program's flags take it: "lesion", "8", "20,40", "true" or
 * "4G". NULL restores the default. spadec_options_check and the fit test ranges and combinations.
 */
spadec_status spadec_options_set_text(spadec_options *options,
                                      const char *name,
                                      const char *text,
                                      spadec_error *error);

/**
 * As spadec_options_set_text, from numbers. A flag takes 0 or 1, and none restores the default.
 */
spadec_status spadec_options_set_numbers(spadec_options *options,
                                         const char *name,
                                         const double *values,
                                         size_t values_len,
                                         spadec_error *error);

/**
 * Writes a setting's value as text, which is empty if it has none.
 */
spadec_status spadec_options_get_text(const spadec_options *options,
                                      const char *name,
                                      char *text,
                                      size_t capacity,
                                      spadec_error *error);

/**
 * Writes how many numbers a setting holds to `count`, and the numbers to `values`, which may be
 * NULL. A flag holds 0 or 1, and a word or text none.
 */
spadec_status spadec_options_get_numbers(const spadec_options *options,
                                         const char *name,
                                         double *values,
                                         size_t capacity,
                                         size_t *count,
                                         spadec_error *error);

/**
 * Has `callback` called with `user_data` during each fit or basis made with these options. NULL,
 * the default, is no callback.
 */
spadec_status spadec_options_set_progress(spadec_options *options,
                                          spadec_progress_fn callback,
                                          void *user_data,
                                          spadec_error *error);

/**
 * A name to show, such as "basis", or "unknown".
 */
const char *spadec_stage_name(int32_t stage);

/**
 * An empty cohort. It keeps the ROI voxels of images until a fit chooses the lattice.
 */
spadec_status spadec_cohort_new(spadec_cohort **cohort, spadec_error *error);

/**
 * An empty cohort for a fit with these options. It applies their settings for voxels, such as
 * parts, and keeps only what their frame needs: in the lesion frame, 9 kB of a patient.
 */
spadec_status spadec_cohort_new_for(const spadec_options *options,
                                    spadec_cohort **cohort,
                                    spadec_error *error);

/**
 * An empty cohort that resamples each image at once on `grid`, and keeps only the result. The
 * spacing and alignment of the options then play no part.
 */
spadec_status spadec_cohort_new_on_grid(const spadec_grid *grid,
                                        spadec_cohort **cohort,
                                        spadec_error *error);

/**
 * Frees the cohort.
 */
void spadec_cohort_free(spadec_cohort *cohort);

/**
 * Adds a patient, whose arrays are not needed afterwards. One that is refused is not added.
 */
spadec_status spadec_cohort_add(spadec_cohort *cohort,
                                const spadec_patient *patient,
                                spadec_error *error);

/**
 * Says that the patients at two indices are lesions of one person, which cross-validation keeps
 * together.
 */
spadec_status spadec_cohort_join(spadec_cohort *cohort,
                                 size_t first,
                                 size_t second,
                                 spadec_error *error);

/**
 * The number of patients added.
 */
size_t spadec_cohort_patient_count(const spadec_cohort *cohort);

/**
 * Fits a model to a cohort. This is the long call: the options set its threads, its memory budget
 * and its progress callback.
 */
spadec_status spadec_fit_new(const spadec_cohort *cohort,
                             const spadec_options *options,
                             spadec_fit **fit,
                             spadec_error *error);

/**
 * As spadec_fit_new, with a basis made earlier. Its sites must be exactly the cohort's.
 */
spadec_status spadec_fit_new_with_basis(const spadec_cohort *cohort,
                                        const spadec_options *options,
                                        const spadec_basis *basis,
                                        spadec_fit **fit,
                                        spadec_error *error);

/**
 * Frees the fit. Models and features taken from it stay valid.
 */
void spadec_fit_free(spadec_fit *fit);

/**
 * A copy of the model.
 */
spadec_status spadec_fit_model(const spadec_fit *fit, spadec_model **model, spadec_error *error);

/**
 * The number of patients.
 */
size_t spadec_fit_patient_count(const spadec_fit *fit);

/**
 * A copy of the features of the patient at `index` in the cohort.
 */
spadec_status spadec_fit_features(const spadec_fit *fit,
                                  size_t index,
                                  spadec_features **features,
                                  spadec_error *error);

/**
 * The share of the variance within patients, pooled, that the predicted images explain.
 */
double spadec_fit_variance_explained(const spadec_fit *fit);

/**
 * Writes how many patients have each site: spadec_model_site_count numbers, in the order of
 * spadec_model_sites.
 */
spadec_status spadec_fit_coverage(const spadec_fit *fit,
                                  uint32_t *coverage,
                                  size_t capacity,
                                  spadec_error *error);

/**
 * The number of basis sizes that were tried.
 */
size_t spadec_fit_path_count(const spadec_fit *fit);

/**
 * The row of the path that was chosen.
 */
size_t spadec_fit_chosen_index(const spadec_fit *fit);

/**
 * Writes one of SPADEC_PATH_* for each basis size tried, ascending: spadec_fit_path_count numbers.
 */
spadec_status spadec_fit_path(const spadec_fit *fit,
                              int32_t column,
                              double *values,
                              size_t capacity,
                              spadec_error *error);

/**
 * A fixed name such as "aic". Columns count up from 0, and the name is NULL past the last.
 */
const char *spadec_path_column_name(int32_t column);

/**
 * The number of cross-validation scores; 0 under AIC.
 */
size_t spadec_fit_validation_count(const spadec_fit *fit);

/**
 * Writes one of SPADEC_VALIDATION_* for each score, by outside weight and then basis size:
 * spadec_fit_validation_count numbers.
 */
spadec_status spadec_fit_validation(const spadec_fit *fit,
                                    int32_t column,
                                    double *values,
                                    size_t capacity,
                                    spadec_error *error);

/**
 * As spadec_path_column_name.
 */
const char *spadec_validation_column_name(int32_t column);

/**
 * The number of warnings. Show them to the user.
 */
size_t spadec_fit_warning_count(const spadec_fit *fit);

/**
 * Writes a warning's SPADEC_WARNING_* and its sentence, for which SPADEC_TEXT_CAPACITY is enough.
 * `code` and `text` may each be NULL.
 */
spadec_status spadec_fit_warning(const spadec_fit *fit,
                                 size_t index,
                                 int32_t *code,
                                 char *text,
                                 size_t capacity,
                                 spadec_error *error);

/**
 * A fixed name such as "not_converged", or "unknown".
 */
const char *spadec_warning_name(int32_t code);

/**
 * Checks and copies a saved model, which may lie at any address.
 */
spadec_status spadec_model_load(const void *saved,
                                size_t saved_bytes,
                                spadec_model **model,
                                spadec_error *error);

/**
 * Checks a saved model once and uses it where it lies, in flash for instance. The handle is made
 * inside SPADEC_MODEL_VIEW_BYTES of your memory. Both may be at any address, and must be left
 * alone as long as the handle is used. [no heap]
 */
spadec_status spadec_model_view(const void *saved,
                                size_t saved_bytes,
                                void *memory,
                                size_t memory_bytes,
                                spadec_model **model,
                                spadec_error *error);

/**
 * Frees the model.
 */
void spadec_model_free(spadec_model *model);

/**
 * The size of the saved form. [no heap]
 */
size_t spadec_model_saved_bytes(const spadec_model *model);

/**
 * Writes the saved form, spadec_model_saved_bytes long: the contents of a model.spadec file, which
 * every spadec reads on every machine. [no heap]
 */
spadec_status spadec_model_save(const spadec_model *model,
                                void *saved,
                                size_t saved_bytes,
                                spadec_error *error);

/**
 * The format version of the saved form. [no heap]
 */
uint64_t spadec_model_format_version(const spadec_model *model);

/**
 * The checksum of the saved form, which identifies the model. [no heap]
 */
uint64_t spadec_model_hash(const spadec_model *model);

/**
 * d, the coordinates per point. [no heap]
 */
size_t spadec_model_dimension(const spadec_model *model);

/**
 * N, the size of the fitted cohort. [no heap]
 */
size_t spadec_model_patient_count(const spadec_model *model);

/**
 * n, the number of sites in the domain; 0 in the lesion frame. [no heap]
 */
size_t spadec_model_site_count(const spadec_model *model);

/**
 * K, the chosen number of basis functions. [no heap]
 */
size_t spadec_model_basis_size(const spadec_model *model);

/**
 * H, the number of components and of thetas, which may be 0. [no heap]
 */
size_t spadec_model_component_count(const spadec_model *model);

/**
 * The number of control points that stood in for the sites; 0 for the exact basis. [no heap]
 */
size_t spadec_model_control_point_count(const spadec_model *model);

/**
 * sigma^2, the variance of the noise. [no heap]
 */
double spadec_model_noise_variance(const spadec_model *model);

/**
 * The outside weight of the fit. [no heap]
 */
double spadec_model_outside_weight(const spadec_model *model);

/**
 * New options with the settings that the model remembers, such as frame, window, spacing, align
 * and parts, to read by name. All others have their defaults.
 */
spadec_status spadec_model_options(const spadec_model *model,
                                   spadec_options **options,
                                   spadec_error *error);

/**
 * 1 if the model was fitted to images, in either frame, and so can take them; else 0. [no heap]
 */
int32_t spadec_model_takes_images(const spadec_model *model);

/**
 * 1 if the model has a lattice, as one of images in the world frame does; else 0. [no heap]
 */
int32_t spadec_model_has_grid(const spadec_model *model);

/**
 * 1 if features come with a scale profile, else 0. [no heap]
 */
int32_t spadec_model_has_scale_profile(const spadec_model *model);

/**
 * Writes the variance of each component's weight, largest first: H numbers. [no heap]
 */
spadec_status spadec_model_eigenvalues(const spadec_model *model,
                                       double *eigenvalues,
                                       size_t capacity,
                                       spadec_error *error);

/**
 * Writes the domain's sites, in lexicographic order: n points of d coordinates.
 */
spadec_status spadec_model_sites(const spadec_model *model,
                                 double *coordinates,
                                 size_t capacity,
                                 spadec_error *error);

/**
 * A patient's features. The model aligns and resamples an image; points must be in its
 * coordinates. A patient of the fitted cohort gets exactly the features of the fit.
 */
spadec_status spadec_model_extract(const spadec_model *model,
                                   const spadec_patient *patient,
                                   spadec_features **features,
                                   spadec_error *error);

/**
 * The workspace that spadec_model_extract_in needs, whatever the patient. It may differ between
 * versions of the library. [no heap]
 */
size_t spadec_model_workspace_bytes(const spadec_model *model);

/**
 * As spadec_model_extract, bit for bit, inside your workspace, which may be at any address and
 * hold anything. Each thread needs its own. The features lie in it and need no freeing. They last
 * until it is changed or passed here again, even to a call that fails. A mask's parts
 * are counted only if there are 24 bytes for each run of its voxels along x, and none can be
 * dropped: a model that keeps the largest part refuses a mask of several. [no heap]
 */
spadec_status spadec_model_extract_in(const spadec_model *model,
                                      const spadec_patient *patient,
                                      void *workspace,
                                      size_t workspace_bytes,
                                      spadec_features **features,
                                      spadec_error *error);

/**
 * Frees the features.
 */
void spadec_features_free(spadec_features *features);

/**
 * The mean intensity over the patient's sites. [no heap]
 */
double spadec_features_mean(const spadec_features *features);

/**
 * H, the number of thetas. [no heap]
 */
size_t spadec_features_component_count(const spadec_features *features);

/**
 * Writes the weight on each component: H numbers. [no heap]
 */
spadec_status spadec_features_theta(const spadec_features *features,
                                    double *theta,
                                    size_t capacity,
                                    spadec_error *error);

/**
 * Writes the posterior standard deviation of each theta: H numbers. They assume independent noise,
 * and are too small where neighbouring sites share noise. [no heap]
 */
spadec_status spadec_features_standard_errors(const spadec_features *features,
                                              double *values,
                                              size_t capacity,
                                              spadec_error *error);

/**
 * Writes the posterior covariance of the thetas: a symmetric matrix of H x H. [no heap]
 */
spadec_status spadec_features_covariance(const spadec_features *features,
                                         double *values,
                                         size_t capacity,
                                         spadec_error *error);

/**
 * Writes SPADEC_SCALE_PROFILE_LEN numbers: the log of the root-mean-square residual after this
 * patient alone is fitted with spadec_scale_profile_size functions. It fails unless
 * spadec_model_has_scale_profile. [no heap]
 */
spadec_status spadec_features_scale_profile(const spadec_features *features,
                                            double *values,
                                            size_t capacity,
                                            spadec_error *error);

/**
 * The basis functions behind an entry of the scale profile: 1, 4, 16, 64, 256, then 0. [no heap]
 */
size_t spadec_scale_profile_size(size_t index);

/**
 * The number of columns that the model gives. The features come first. [no heap]
 */
size_t spadec_model_column_count(const spadec_model *model);

/**
 * The number of those that are features. [no heap]
 */
size_t spadec_model_feature_count(const spadec_model *model);

/**
 * Writes a column's SPADEC_ROLE_* and its name, for which SPADEC_TEXT_CAPACITY is enough. `role`
 * and `name` may each be NULL. [no heap]
 */
spadec_status spadec_model_column(const spadec_model *model,
                                  size_t index,
                                  int32_t *role,
                                  char *name,
                                  size_t capacity,
                                  spadec_error *error);

/**
 * Writes what a column holds, for which SPADEC_TEXT_CAPACITY is enough. [no heap]
 */
spadec_status spadec_model_column_meaning(const spadec_model *model,
                                          size_t index,
                                          char *text,
                                          size_t capacity,
                                          spadec_error *error);

/**
 * Writes all of a patient's features, in either frame: spadec_model_feature_count numbers, in the
 * order of the columns. `model` is the one that gave them. [no heap]
 */
spadec_status spadec_features_values(const spadec_features *features,
                                     const spadec_model *model,
                                     double *values,
                                     size_t capacity,
                                     spadec_error *error);

/**
 * Writes a patient's entry in the column at `index`: its SPADEC_CELL_*, its number (NaN for text),
 * and its text (empty for a number). Each output may be NULL. [no heap]
 */
spadec_status spadec_features_cell(const spadec_features *features,
                                   const spadec_model *model,
                                   size_t index,
                                   int32_t *kind,
                                   double *number,
                                   char *text,
                                   size_t capacity,
                                   spadec_error *error);

/**
 * Writes the one number that `diagnostic`, one of SPADEC_DIAGNOSTIC_*, names. [no heap]
 */
spadec_status spadec_features_diagnostic(const spadec_features *features,
                                         int32_t diagnostic,
                                         double *value,
                                         spadec_error *error);

/**
 * A fixed name such as "outside_share". Diagnostics count up from 0, and the name is NULL past the
 * last. [no heap]
 */
const char *spadec_diagnostic_name(int32_t diagnostic);

/**
 * A hash of the ROI's intensities and their places in it. Storage order and voxels outside the ROI
 * do not affect it. [no heap]
 */
uint64_t spadec_features_data_hash(const spadec_features *features);

/**
 * The spadec_model_hash of the model that gave the features. [no heap]
 */
uint64_t spadec_features_model_hash(const spadec_features *features);

/**
 * The number of reasons to doubt this patient, or that the model suits it. Show them. [no heap]
 */
size_t spadec_features_caution_count(const spadec_features *features);

/**
 * Writes a caution's SPADEC_CAUTION_* and its sentence, for which SPADEC_TEXT_CAPACITY is enough.
 * `code` and `text` may each be NULL. [no heap]
 */
spadec_status spadec_features_caution(const spadec_features *features,
                                      size_t index,
                                      int32_t *code,
                                      char *text,
                                      size_t capacity,
                                      spadec_error *error);

/**
 * A fixed name such as "outside_domain", or "unknown". [no heap]
 */
const char *spadec_caution_name(int32_t code);

/**
 * Writes the noise-free image of the patient with these features, and its variance, at points in
 * the model's coordinates: one number per point in each. `variances` may be NULL. `capacity` holds
 * for both. A point that is no site costs time in proportion to the size of the domain.
 */
spadec_status spadec_model_predict(const spadec_model *model,
                                   const spadec_features *features,
                                   const double *coordinates,
                                   size_t coordinates_len,
                                   double *values,
                                   double *variances,
                                   size_t capacity,
                                   spadec_error *error);

/**
 * Extracts from an image, and writes its noise-free image and the variance on its own grid. Each
 * has the image's shape, with i running fastest and no gaps whatever the image's strides, and NaN
 * outside the ROI and at voxels left out. `variances` may be NULL. `capacity` holds for both.
 */
spadec_status spadec_model_predict_volume(const spadec_model *model,
                                          const spadec_patient *patient,
                                          double *values,
                                          double *variances,
                                          size_t capacity,
                                          spadec_error *error);

/**
 * Finds where an image's ROI voxels with a finite intensity lie once the model has aligned it.
 * Writes their number to `count`, their i j k to `indices` (3 * count numbers) and their centres
 * in the model's coordinates to `coordinates` (d * count numbers). Each of the three may be NULL,
 * so a first call can ask for the count alone.
 */
spadec_status spadec_model_locate(const spadec_model *model,
                                  const spadec_patient *patient,
                                  size_t *count,
                                  size_t *indices,
                                  size_t indices_capacity,
                                  double *coordinates,
                                  size_t coordinates_capacity,
                                  spadec_error *error);

/**
 * Writes every component function at each point: H numbers for the first point, then H for the
 * second, and so on.
 */
spadec_status spadec_model_components(const spadec_model *model,
                                      const double *coordinates,
                                      size_t coordinates_len,
                                      double *values,
                                      size_t capacity,
                                      spadec_error *error);

/**
 * Writes the covariance of the noise-free image between two lists of points. With p points in
 * `first`, the entry for its point a and point b of `second` is `values[a + p * b]`.
 */
spadec_status spadec_model_covariance(const spadec_model *model,
                                      const double *first,
                                      size_t first_len,
                                      const double *second,
                                      size_t second_len,
                                      double *values,
                                      size_t capacity,
                                      spadec_error *error);

/**
 * The first `size` functions on the distinct points among `coordinates`, of `dimension` (1 to 3)
 * numbers each. The options set threads, memory budget, control points and progress.
 */
spadec_status spadec_basis_new(size_t dimension,
                               const double *coordinates,
                               size_t coordinates_len,
                               size_t size,
                               const spadec_options *options,
                               spadec_basis **basis,
                               spadec_error *error);

/**
 * Frees the basis.
 */
void spadec_basis_free(spadec_basis *basis);

/**
 * K, the number of functions. It is less than was asked for if the eigenvalues reached rounding
 * error, as they do after about 260 functions on a line.
 */
size_t spadec_basis_size(const spadec_basis *basis);

/**
 * d, the coordinates per point.
 */
size_t spadec_basis_dimension(const spadec_basis *basis);

/**
 * n, the number of distinct sites.
 */
size_t spadec_basis_site_count(const spadec_basis *basis);

/**
 * The number of control points that stood in for the sites; 0 for the exact basis.
 */
size_t spadec_basis_control_point_count(const spadec_basis *basis);

/**
 * The number of functions after the linear ones.
 */
size_t spadec_basis_eigenvalue_count(const spadec_basis *basis);

/**
 * Writes the kernel's eigenvalues, largest first: spadec_basis_eigenvalue_count numbers.
 */
spadec_status spadec_basis_eigenvalues(const spadec_basis *basis,
                                       double *eigenvalues,
                                       size_t capacity,
                                       spadec_error *error);

/**
 * Writes the distinct sites, in lexicographic order: n points of d coordinates.
 */
spadec_status spadec_basis_sites(const spadec_basis *basis,
                                 double *coordinates,
                                 size_t capacity,
                                 spadec_error *error);

/**
 * Writes every function at each point, site or not: K numbers for the first point, then K for the
 * second, and so on.
 */
spadec_status spadec_basis_evaluate(const spadec_basis *basis,
                                    const double *coordinates,
                                    size_t coordinates_len,
                                    double *values,
                                    size_t capacity,
                                    spadec_error *error);

/**
 * A lattice in 2 or 3 dimensions, `spacing` millimetres apart, with one of SPADEC_ALIGNMENT_*.
 */
spadec_status spadec_grid_new(size_t dimension,
                              double spacing,
                              int32_t alignment,
                              spadec_grid **grid,
                              spadec_error *error);

/**
 * The lattice that a fit would choose for these ROIs, given the options' spacing and alignment.
 */
spadec_status spadec_grid_choose(const spadec_outlines *outlines,
                                 const spadec_options *options,
                                 spadec_grid **grid,
                                 spadec_error *error);

/**
 * A copy of a model's lattice. It fails unless spadec_model_has_grid.
 */
spadec_status spadec_model_grid(const spadec_model *model, spadec_grid **grid, spadec_error *error);

/**
 * Frees the lattice.
 */
void spadec_grid_free(spadec_grid *grid);

/**
 * 2 or 3.
 */
size_t spadec_grid_dimension(const spadec_grid *grid);

/**
 * The distance between neighbouring sites, in millimetres.
 */
double spadec_grid_spacing(const spadec_grid *grid);

/**
 * One of SPADEC_ALIGNMENT_*, or -1 if `grid` is no lattice.
 */
int32_t spadec_grid_alignment(const spadec_grid *grid);

/**
 * Writes the number of sites that the ROI at `index` has on this lattice, or says why it cannot be
 * used on it.
 */
spadec_status spadec_grid_check(const spadec_grid *grid,
                                const spadec_outlines *outlines,
                                size_t index,
                                size_t *sites,
                                spadec_error *error);

/**
 * An empty list of outlines.
 */
spadec_status spadec_outlines_new(spadec_outlines **outlines, spadec_error *error);

/**
 * Frees the outlines.
 */
void spadec_outlines_free(spadec_outlines *outlines);

/**
 * Adds the outline of an image's ROI. The patient's arrays are not needed afterwards.
 */
spadec_status spadec_outlines_add(spadec_outlines *outlines,
                                  const spadec_patient *patient,
                                  spadec_error *error);

/**
 * The number of outlines added.
 */
size_t spadec_outlines_count(const spadec_outlines *outlines);

/**
 * Aligns and resamples an image on `grid`. The new patient owns its samples, and stands in for the
 * image in spadec_cohort_add and in extraction. Many threads can thus prepare one cohort.
 */
spadec_status spadec_patient_resample(const spadec_patient *patient,
                                      const spadec_grid *grid,
                                      spadec_patient **resampled,
                                      spadec_error *error);

/**
 * The number of sites of a resampled patient; 0 for any other.
 */
size_t spadec_patient_sample_count(const spadec_patient *patient);

/**
 * Writes a resampled patient's sites: spadec_patient_sample_count points of spadec_grid_dimension
 * coordinates.
 */
spadec_status spadec_patient_sample_coordinates(const spadec_patient *patient,
                                                double *coordinates,
                                                size_t capacity,
                                                spadec_error *error);

/**
 * Writes the intensity at each of those sites.
 */
spadec_status spadec_patient_sample_values(const spadec_patient *patient,
                                           double *values,
                                           size_t capacity,
                                           spadec_error *error);

/**
 * A patient that owns the image and the mask in these files, in any format that the program reads.
 * Of the options it uses those for files and voxels, such as label. Show its warnings to the user.
 */
spadec_status spadec_patient_read_files(const char *image_path,
                                        const char *mask_path,
                                        const spadec_options *options,
                                        spadec_patient **patient,
                                        spadec_error *error);

/**
 * A sentence on what was doubtful in a patient's files, or NULL past the last. It lasts until the
 * patient is changed or freed.
 */
const char *spadec_patient_file_warning(const spadec_patient *patient, size_t index);

/**
 * For a patient from files, writes the 3 sizes to `shape`, and to `matrix` the 12 numbers that
 * spadec_patient_set_voxel_to_world takes.
 */
spadec_status spadec_patient_file_geometry(const spadec_patient *patient,
                                           size_t *shape,
                                           double *matrix,
                                           spadec_error *error);

/**
 * For a patient from files, writes the intensities, with slope and intercept applied:
 * spadec_patient_voxel_count numbers, i running fastest.
 */
spadec_status spadec_patient_file_image(const spadec_patient *patient,
                                        double *values,
                                        size_t capacity,
                                        spadec_error *error);

/**
 * As spadec_patient_file_image, for the ROI: 1 inside and 0 outside, on the image's grid.
 */
spadec_status spadec_patient_file_mask(const spadec_patient *patient,
                                       uint8_t *values,
                                       size_t capacity,
                                       spadec_error *error);

/**
 * Opens a model file, or the model in the folder that the program's fit wrote.
 */
spadec_status spadec_model_read_file(const char *path, spadec_model **model, spadec_error *error);

/**
 * Saves the model. An earlier file is replaced only once the new one is whole.
 */
spadec_status spadec_model_write_file(const spadec_model *model,
                                      const char *path,
                                      spadec_error *error);

/**
 * The program's fit in one call: reads the table at `path` and all its files, and fits them. The
 * fit has the program's warnings. Use a job for the patients' ids and for every problem at once.
 */
spadec_status spadec_fit_table_file(const char *path,
                                    const spadec_options *options,
                                    spadec_fit **fit,
                                    spadec_error *error);

/**
 * Reads the table at `path`, but none of its images yet. The job keeps a copy of the options.
 */
spadec_status spadec_job_open(const char *path,
                              const spadec_options *options,
                              spadec_job **job,
                              spadec_error *error);

/**
 * As spadec_job_open, for a cohort table in memory. `names` has the headers, among them Image and
 * Mask, and `cells` the rows one after another. An empty cell is missing. Paths are relative to
 * the working folder.
 */
spadec_status spadec_job_new(const char *const *names,
                             size_t names_len,
                             const char *const *cells,
                             size_t cells_len,
                             const spadec_options *options,
                             spadec_job **job,
                             spadec_error *error);

/**
 * Frees the job. Fits, cohorts, patients and features taken from it stay valid.
 */
void spadec_job_free(spadec_job *job);

/**
 * The number of patients in the table, in which each lesion counts.
 */
size_t spadec_job_patient_count(const spadec_job *job);

/**
 * A patient's id, or NULL past the last. Lesions of one patient share theirs.
 */
const char *spadec_job_patient_id(const spadec_job *job, size_t index);

/**
 * Reads one patient of the table: as spadec_patient_read_files does, or its points.
 */
spadec_status spadec_job_patient(const spadec_job *job,
                                 size_t index,
                                 spadec_patient **patient,
                                 spadec_error *error);

/**
 * The program's check. The results have a row for each patient that could be read. If any patient
 * cannot be used, it fails with SPADEC_ERROR_INVALID_DATA, and the results are still there.
 */
spadec_status spadec_job_check(spadec_job *job, spadec_error *error);

/**
 * Loads all patients, for spadec_fit_new with the same options.
 */
spadec_status spadec_job_cohort(spadec_job *job, spadec_cohort **cohort, spadec_error *error);

/**
 * The program's fit. The results are its features.csv. If any patient cannot be used, nothing is
 * fitted, and the messages list every problem.
 */
spadec_status spadec_job_fit(spadec_job *job, spadec_fit **fit, spadec_error *error);

/**
 * The program's extract, which goes on past bad patients. If there are any, it fails with
 * SPADEC_ERROR_INVALID_DATA, and the results still have a row for each of the others.
 */
spadec_status spadec_job_extract(spadec_job *job, const spadec_model *model, spadec_error *error);

/**
 * After spadec_job_extract, a copy of the features of the patient at `index` in the table.
 */
spadec_status spadec_job_features(const spadec_job *job,
                                  size_t index,
                                  spadec_features **features,
                                  spadec_error *error);

/**
 * The number of patients that could not be used.
 */
size_t spadec_job_failed_count(const spadec_job *job);

/**
 * A warning or a problem, in the program's words, or NULL past the last. Show them to the user. A
 * cause that many patients share is one message.
 */
const char *spadec_job_message(const spadec_job *job, size_t index);

/**
 * A fixed name for the kind of a message's cause, such as "outside_domain".
 */
const char *spadec_job_message_code(const spadec_job *job, size_t index);

/**
 * 1 if a message says why patients could not be used, and 0 if it is a warning.
 */
int32_t spadec_job_message_is_problem(const spadec_job *job, size_t index);

/**
 * The index of the first patient that a message is about, or -1.
 */
int64_t spadec_job_message_patient(const spadec_job *job, size_t index);

/**
 * The number of rows in the results.
 */
size_t spadec_job_row_count(const spadec_job *job);

/**
 * The index in the table of the patient in a row of the results, or -1.
 */
int64_t spadec_job_row_patient(const spadec_job *job, size_t row);

/**
 * The name of a column of the results, or NULL past the last.
 */
const char *spadec_job_column_name(const spadec_job *job, size_t column);

/**
 * What a column holds.
 */
const char *spadec_job_column_meaning(const spadec_job *job, size_t column);

/**
 * A column's SPADEC_ROLE_*, or -1.
 */
int32_t spadec_job_column_role(const spadec_job *job, size_t column);

/**
 * A column's SPADEC_CELL_*, or -1.
 */
int32_t spadec_job_column_kind(const spadec_job *job, size_t column);

/**
 * Writes a column of numbers or counts: spadec_job_row_count of them. NaN is an empty cell, which
 * a feature never is.
 */
spadec_status spadec_job_numbers(const spadec_job *job,
                                 size_t column,
                                 double *values,
                                 size_t capacity,
                                 spadec_error *error);

/**
 * A cell in a column of text, or NULL.
 */
const char *spadec_job_text(const spadec_job *job, size_t column, size_t row);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* SPADEC_H */
