/* A list of settings becomes options. One that is NULL or absent keeps the library's default. */
#include "shim.h"

#include <R_ext/Memory.h>
#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

static const struct {
    const char *name;
    spadec_status (*set)(spadec_options *, size_t, spadec_error *);
} counts[] = {
    {"max_basis_size", spadec_options_set_max_basis_size},
    {"max_components", spadec_options_set_max_components},
    {"max_iterations", spadec_options_set_max_iterations},
    {"control_points", spadec_options_set_control_points},
    {"threads", spadec_options_set_threads},
    {"memory_budget", spadec_options_set_memory_budget},
};

static const struct {
    const char *name, *word;
    int32_t code;
    spadec_status (*set)(spadec_options *, int32_t, spadec_error *);
} choices[] = {
    {"search", "grid", SPADEC_SEARCH_GRID, spadec_options_set_search},
    {"search", "all", SPADEC_SEARCH_ALL, spadec_options_set_search},
    {"select", "aic", SPADEC_SELECTION_AIC, spadec_options_set_selection},
    {"select", "cv", SPADEC_SELECTION_CROSS_VALIDATION, spadec_options_set_selection},
    {"solver", "accelerated", SPADEC_SOLVER_ACCELERATED, spadec_options_set_solver},
    {"solver", "em", SPADEC_SOLVER_EM, spadec_options_set_solver},
    {"align", "centroid", SPADEC_ALIGNMENT_CENTROID, spadec_options_set_alignment},
    {"align", "none", SPADEC_ALIGNMENT_NONE, spadec_options_set_alignment},
    {"scale_profile", "TRUE", 1, spadec_options_set_scale_profile},
};

static void set_from_tables(spadec_options *options, SEXP settings) {
    spadec_error error;
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        SEXP value = entry(settings, counts[i].name);
        if (value != R_NilValue) {
            check(counts[i].set(options, as_count(Rf_asReal(value)), &error), &error);
        }
    }
    for (size_t i = 0; i < COUNT_OF(choices); i++) {
        if (strcmp(CHAR(Rf_asChar(entry(settings, choices[i].name))), choices[i].word) == 0) {
            check(choices[i].set(options, choices[i].code, &error), &error);
        }
    }
}

static void set_basis_sizes(spadec_options *options, SEXP given) {
    spadec_error error;
    size_t count = length_of(given), *sizes = (size_t *)(void *)R_alloc(count, sizeof *sizes);
    for (size_t i = 0; i < count; i++) sizes[i] = as_count(numbers_of(given)[i]);
    check(spadec_options_set_basis_sizes(options, sizes, count, &error), &error);
}

static void set_outside_weights(spadec_options *options, SEXP given) {
    spadec_error error;
    size_t count = length_of(given);
    if (count == 1) {
        check(spadec_options_set_outside_weight(options, Rf_asReal(given), &error), &error);
    } else if (count > 1) {
        const double *weights = numbers_of(given);
        check(spadec_options_set_outside_weight_candidates(options, weights, count, &error),
              &error);
    }
}

SEXP new_options(SEXP settings) {
    spadec_error error;
    spadec_options *options = NULL;
    SEXP handle = PROTECT(new_handle(OPTIONS)), spacing = entry(settings, "spacing");
    check(spadec_options_new(&options, &error), &error);
    hold(handle, options);
    set_from_tables(options, settings);
    set_basis_sizes(options, entry(settings, "basis_size"));
    set_outside_weights(options, entry(settings, "outside_weight"));
    if (spacing != R_NilValue) {
        check(spadec_options_set_spacing(options, Rf_asReal(spacing), &error), &error);
    }
    check(spadec_options_check(options, &error), &error);
    UNPROTECT(1);
    return handle;
}
