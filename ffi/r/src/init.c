/* The routines that R may call, as c_<name>. */
#include "shim.h"

#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>

/* The cast goes through void (*)(void), which compilers accept for any function. */
#define ROUTINE(name, arguments) {#name, (DL_FUNC)(void (*)(void))name, arguments}

static const R_CallMethodDef routines[] = {
    ROUTINE(release, 1),
    ROUTINE(is_live, 1),
    ROUTINE(new_reference, 1),
    ROUTINE(follow_reference, 1),
    ROUTINE(settings_describe, 0),
    ROUTINE(setting_find, 1),
    ROUTINE(new_options, 1),
    ROUTINE(option_numbers, 2),
    ROUTINE(option_text, 2),
    ROUTINE(read_scan, 3),
    ROUTINE(read_model, 1),
    ROUTINE(write_model, 2),
    ROUTINE(run_job, 4),
    ROUTINE(job_describe, 1),
    ROUTINE(job_take_fit, 1),
    ROUTINE(job_features, 2),
    ROUTINE(job_patient, 3),
    ROUTINE(new_cohort, 1),
    ROUTINE(cohort_add, 2),
    ROUTINE(cohort_join, 3),
    ROUTINE(new_fit, 4),
    ROUTINE(fit_describe, 1),
    ROUTINE(fit_features, 2),
    ROUTINE(new_model, 1),
    ROUTINE(model_describe, 1),
    ROUTINE(model_options, 1),
    ROUTINE(model_columns, 1),
    ROUTINE(model_components, 2),
    ROUTINE(model_covariance, 3),
    ROUTINE(model_extract, 2),
    ROUTINE(model_locate, 2),
    ROUTINE(model_predict, 3),
    ROUTINE(features_describe, 2),
    ROUTINE(features_row, 2),
    ROUTINE(new_basis, 4),
    ROUTINE(basis_describe, 1),
    ROUTINE(basis_evaluate, 2),
    {NULL, NULL, 0},
};

attribute_visible void R_init_spadec(DllInfo *dll) {
    R_registerRoutines(dll, NULL, routines, NULL, NULL);
    R_useDynamicSymbols(dll, FALSE);
    R_forceSymbols(dll, TRUE);
}
