/* A model's columns, and a patient's entries in them. */
#include "study.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void cells_agree_with_the_getters(const spadec_model *model, const spadec_features *features) {
    const size_t count = spadec_model_feature_count(model);
    double *values = numbers(count), number;
    char text[SPADEC_TEXT_CAPACITY], hash[32];
    int32_t role, kind;
    OK(spadec_features_values(features, model, values, count, &error));
    CHECK(count == 1 + spadec_model_component_count(model) && same(values, row_of(features).numbers, count));
    for (size_t column = 0; column < spadec_model_column_count(model); column++) {
        OK(spadec_model_column(model, column, &role, NULL, 0, &error));
        OK(spadec_model_column_meaning(model, column, text, sizeof text, &error));
        CHECK((role == SPADEC_ROLE_FEATURE) == (column < count) && strlen(text) > 10);
        OK(spadec_features_cell(features, model, column, &kind, &number, text, sizeof text, &error));
        CHECK(kind == SPADEC_CELL_TEXT ? isnan(number) && text[0] : !text[0]);
        CHECK(column >= count || number == values[column]);
    }
    OK(spadec_features_cell(features, model, column_named(model, "diagnostics_voxels"), &kind, &number, NULL, 0, &error));
    CHECK(kind == SPADEC_CELL_COUNT && number == diagnostic(features, SPADEC_DIAGNOSTIC_VOXELS));
    OK(spadec_features_cell(features, model, column_named(model, "diagnostics_model_hash"), NULL, NULL, text, 18, &error));
    snprintf(hash, sizeof hash, "h%016" PRIx64, spadec_model_hash(model));
    CHECK(strcmp(text, hash) == 0);
    free(values);
}

static void misuse_writes_nothing(const Study *study, const spadec_features *features) {
    const spadec_model *model = study->model;
    const size_t past = spadec_model_column_count(model), hash = column_named(model, "diagnostics_roi_hash");
    double *one = numbers(1);
    char *text = allocate(4, 1);
    int32_t code = 77;
    one[0] = 77;
    text[0] = '!';
    CHECK(spadec_model_column_count(NULL) == 0 && spadec_model_feature_count(mistyped(study->fit)) == 0);
    REFUSED("past the end", spadec_model_column(model, past, &code, text, 4, &error));
    REFUSED("past the end", spadec_model_column_meaning(model, SIZE_MAX, text, 4, &error));
    REFUSED("past the end", spadec_features_cell(features, model, past, &code, one, NULL, 0, &error));
    REFUSED("`model` is NULL", spadec_features_values(features, NULL, one, 1, &error));
    REFUSED("`features` is NULL", spadec_features_cell(NULL, model, 0, &code, one, NULL, 0, &error));
    REFUSED("`values` is NULL", spadec_features_values(features, model, NULL, 99, &error));
    REFUSED("not a live handle", spadec_features_values(mistyped(study->model), model, one, 1, &error));
    FAILS(BUFFER_TOO_SMALL, "room for 4", spadec_model_column(model, 0, &code, text, 4, &error));
    FAILS(BUFFER_TOO_SMALL, "room for 4", spadec_model_column_meaning(model, 0, text, 4, &error));
    FAILS(BUFFER_TOO_SMALL, "room for 4", spadec_features_cell(features, model, hash, &code, one, text, 4, &error));
    FAILS(BUFFER_TOO_SMALL, "room for 1", spadec_features_values(features, model, one, 1, &error));

    spadec_options *options = copy_options(study);
    OK(spadec_options_set_text(options, "basis_size", "4", &error));
    spadec_model *other = model_of(study->cohort, options);
    REFUSED("another model", spadec_features_values(features, other, one, 1, &error));
    REFUSED("another model", spadec_features_cell(features, other, 0, &code, one, NULL, 0, &error));
    CHECK(code == 77 && one[0] == 77 && text[0] == '!');
    spadec_model_free(other);
    spadec_options_free(options);
    free(one);
    free(text);
}

void check_columns(const Study *study) {
    spadec_features *features;
    OK(spadec_fit_features(study->fit, 2, &features, &error));
    cells_agree_with_the_getters(study->model, features);
    misuse_writes_nothing(study, features);
    spadec_features_free(features);
}
