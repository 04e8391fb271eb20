/* One patient's features, as a list. */
#include "shim.h"

#include <stdio.h>

/* Empty if the model has none, which is the only way for the call to fail. */
static SEXP scale_profile_of(const spadec_features *features) {
    double profile[SPADEC_SCALE_PROFILE_LEN];
    spadec_status status =
        spadec_features_scale_profile(features, profile, SPADEC_SCALE_PROFILE_LEN, NULL);
    SEXP record = begin_record();
    for (size_t i = 0; status == SPADEC_OK && i < SPADEC_SCALE_PROFILE_LEN; i++) {
        char name[24];
        snprintf(name, sizeof name, "scale_%u", (unsigned)spadec_scale_profile_size(i));
        put_number(record, name, profile[i]);
    }
    return finish_record(record);
}

static SEXP diagnostics_of(const spadec_features *features) {
    spadec_error error;
    SEXP record = begin_record();
    for (int32_t code = 0; spadec_diagnostic_name(code); code++) {
        double *value = put_vector(record, spadec_diagnostic_name(code), 1);
        check(spadec_features_diagnostic(features, code, value, &error), &error);
    }
    put_hash(record, "roi_hash", spadec_features_data_hash(features));
    put_hash(record, "model_hash", spadec_features_model_hash(features));
    return finish_record(record);
}

static SEXP cautions_of(const spadec_features *features) {
    spadec_error error;
    SEXP record = begin_record();
    for (size_t i = 0; i < spadec_features_caution_count(features); i++) {
        int32_t code = 0;
        char text[SPADEC_TEXT_CAPACITY];
        check(spadec_features_caution(features, i, &code, text, sizeof text, &error), &error);
        put_text(record, spadec_caution_name(code), text);
    }
    return finish_record(record);
}

SEXP features_describe(SEXP handle, SEXP model) {
    spadec_error error;
    const spadec_features *features = held(handle, FEATURES);
    size_t count = spadec_features_component_count(features);
    SEXP record = begin_record();
    put_number(record, "mean", spadec_features_mean(features));
    double *theta = put_vector(record, "theta", count);
    check(spadec_features_theta(features, theta, count, &error), &error);
    /* The lesion frame, which has no sites, gives no uncertainty of the thetas. */
    if (spadec_model_site_count(held(model, MODEL)) > 0) {
        double *errors = put_vector(record, "standard_errors", count);
        double *covariance = put_matrix(record, "covariance", count, count);
        check(spadec_features_standard_errors(features, errors, count, &error), &error);
        check(spadec_features_covariance(features, covariance, count * count, &error), &error);
    }
    put(record, "scale_profile", scale_profile_of(features));
    put(record, "diagnostics", diagnostics_of(features));
    put(record, "cautions", cautions_of(features));
    return finish_record(record);
}
