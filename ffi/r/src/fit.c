/* A cohort, its fit, and what the fit found. */
#include "shim.h"

SEXP new_cohort(SEXP options) {
    spadec_error error;
    spadec_cohort *cohort = NULL;
    SEXP handle = PROTECT(new_handle(COHORT));
    check(spadec_cohort_new_for(held(options, OPTIONS), &cohort, &error), &error);
    hold(handle, cohort);
    UNPROTECT(1);
    return handle;
}

SEXP cohort_add(SEXP cohort, SEXP patient) {
    spadec_error error;
    check(spadec_cohort_add(held(cohort, COHORT), borrow_patient(patient), &error), &error);
    return R_NilValue;
}

/* Cross-validation keeps the two together. */
SEXP cohort_join(SEXP cohort, SEXP first, SEXP second) {
    spadec_error error;
    check(spadec_cohort_join(held(cohort, COHORT), as_index(first), as_index(second), &error),
          &error);
    return R_NilValue;
}

typedef struct {
    const spadec_cohort *cohort;
    const spadec_basis *basis;
} fit_input;

static spadec_status make_fit(const void *data, const spadec_options *options, void **result,
                              spadec_error *error) {
    const fit_input *input = data;
    spadec_fit *fit = NULL;
    spadec_status status =
        input->basis ? spadec_fit_new_with_basis(input->cohort, options, input->basis, &fit, error)
                     : spadec_fit_new(input->cohort, options, &fit, error);
    *result = fit;
    return status;
}

SEXP new_fit(SEXP cohort, SEXP options, SEXP basis, SEXP watcher) {
    fit_input input = {held(cohort, COHORT), basis == R_NilValue ? NULL : held(basis, BASIS)};
    return run_interruptibly(make_fit, &input, options, watcher, FIT);
}

typedef spadec_status (*column_reader)(const spadec_fit *, int32_t, double *, size_t,
                                       spadec_error *);

static SEXP table(const spadec_fit *fit, size_t rows, const char *(*name_of)(int32_t),
                  column_reader read) {
    spadec_error error;
    SEXP record = begin_record();
    for (int32_t column = 0; name_of(column); column++) {
        check(read(fit, column, put_vector(record, name_of(column), rows), rows, &error), &error);
    }
    return finish_record(record);
}

static SEXP warnings_of(const spadec_fit *fit) {
    spadec_error error;
    SEXP record = begin_record();
    for (size_t i = 0; i < spadec_fit_warning_count(fit); i++) {
        int32_t code = 0;
        char text[SPADEC_TEXT_CAPACITY];
        check(spadec_fit_warning(fit, i, &code, text, sizeof text, &error), &error);
        put_text(record, spadec_warning_name(code), text);
    }
    return finish_record(record);
}

static void put_model(SEXP record, const spadec_fit *fit) {
    spadec_error error;
    spadec_model *model = NULL;
    SEXP handle = PROTECT(new_handle(MODEL));
    check(spadec_fit_model(fit, &model, &error), &error);
    hold(handle, model);

    size_t sites = spadec_model_site_count(model);
    put(record, "bytes", saved_form(model));
    SEXP coverage = put_column(record, "coverage", INTSXP, sites);
    check(spadec_fit_coverage(fit, (uint32_t *)INTEGER(coverage), sites, &error), &error);
    release(handle);
    UNPROTECT(1);
}

SEXP fit_describe(SEXP handle) {
    const spadec_fit *fit = held(handle, FIT);
    SEXP record = begin_record();
    put_model(record, fit);
    put(record, "path",
        table(fit, spadec_fit_path_count(fit), spadec_path_column_name, spadec_fit_path));
    put_count(record, "chosen", spadec_fit_chosen_index(fit) + 1);
    put(record, "validation",
        table(fit, spadec_fit_validation_count(fit), spadec_validation_column_name,
              spadec_fit_validation));
    put_number(record, "variance_explained", spadec_fit_variance_explained(fit));
    put(record, "warnings", warnings_of(fit));
    return finish_record(record);
}

SEXP fit_features(SEXP fit, SEXP position) {
    spadec_error error;
    spadec_features *features = NULL;
    SEXP handle = PROTECT(new_handle(FEATURES));
    check(spadec_fit_features(held(fit, FIT), as_index(position), &features, &error), &error);
    hold(handle, features);
    UNPROTECT(1);
    return handle;
}
