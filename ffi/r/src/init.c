/* The routines that R may call, as c_<name>. */
#include "shim.h"

#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>

/* The cast goes through void (*)(void), which compilers accept for any function. */
#define ROUTINE(name, arguments) {#name, (DL_FUNC)(void (*)(void))name, arguments}

static const R_CallMethodDef routines[] = {
    ROUTINE(release, 1),           ROUTINE(is_live, 1),          ROUTINE(new_options, 1),
    ROUTINE(new_cohort, 0),        ROUTINE(cohort_add, 2),       ROUTINE(new_fit, 4),
    ROUTINE(fit_describe, 1),      ROUTINE(fit_features, 2),     ROUTINE(new_model, 1),
    ROUTINE(model_describe, 1),    ROUTINE(model_components, 2), ROUTINE(model_covariance, 3),
    ROUTINE(model_extract, 2),     ROUTINE(model_locate, 2),     ROUTINE(model_predict, 3),
    ROUTINE(features_describe, 1), ROUTINE(new_basis, 4),        ROUTINE(basis_describe, 1),
    ROUTINE(basis_evaluate, 2),    {NULL, NULL, 0},
};

attribute_visible void R_init_spadec(DllInfo *dll) {
    R_registerRoutines(dll, NULL, routines, NULL, NULL);
    R_useDynamicSymbols(dll, FALSE);
    R_forceSymbols(dll, TRUE);
}
