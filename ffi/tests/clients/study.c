#include "study.h"

#include <stdlib.h>
#include <string.h>

void *allocate(size_t count, size_t size) {
    void *memory = count == 0 ? NULL : malloc(count * size);
    CHECK(memory);
    return memory;
}

double *numbers(size_t count) {
    return allocate(count, sizeof(double));
}

void *mistyped(void *handle) {
    return handle;
}

Study *open_study(void) {
    Study *study = allocate(1, sizeof *study);
    OK(spadec_cohort_new(&study->cohort, &error));
    for (unsigned p = 0; p < PATIENTS; p++) {
        make_phantom(&study->phantoms[p], p);
        OK(spadec_patient_new(&study->patients[p], &error));
        point_at(study->patients[p], &study->phantoms[p]);
        OK(spadec_cohort_add(study->cohort, study->patients[p], &error));
    }
    OK(spadec_options_new(&study->options, &error));
    OK(spadec_options_set_max_basis_size(study->options, 16, &error));
    OK(spadec_options_set_spacing(study->options, 3.5, &error));
    OK(spadec_options_set_threads(study->options, 1, &error));
    OK(spadec_fit_new(study->cohort, study->options, &study->fit, &error));
    OK(spadec_fit_model(study->fit, &study->model, &error));
    return study;
}

void close_study(Study *study) {
    for (size_t p = 0; p < PATIENTS; p++) {
        spadec_patient_free(study->patients[p]);
    }
    spadec_cohort_free(study->cohort);
    spadec_options_free(study->options);
    spadec_fit_free(study->fit);
    spadec_model_free(study->model);
    free(study);
}

spadec_options *copy_options(const Study *study) {
    spadec_options *options;
    OK(spadec_options_copy(study->options, &options, &error));
    return options;
}

spadec_options *lesion_options(void) {
    spadec_options *options;
    OK(spadec_options_new(&options, &error));
    OK(spadec_options_set_text(options, "frame", "lesion", &error));
    OK(spadec_options_set_threads(options, 1, &error));
    /* Enough for a model, and quick under valgrind. */
    OK(spadec_options_set_max_iterations(options, 10, &error));
    return options;
}

int has_setting(const spadec_options *options, const char *name, const char *expected) {
    char text[SPADEC_TEXT_CAPACITY];
    OK(spadec_options_get_text(options, name, text, sizeof text, &error));
    return strcmp(text, expected) == 0;
}

spadec_cohort *cohort_for(const Study *study, const spadec_options *options) {
    spadec_cohort *cohort;
    OK(spadec_cohort_new_for(options, &cohort, &error));
    for (size_t p = 0; p < PATIENTS; p++) {
        OK(spadec_cohort_add(cohort, study->patients[p], &error));
    }
    return cohort;
}

spadec_model *model_of(const spadec_cohort *cohort, const spadec_options *options) {
    spadec_fit *fit;
    spadec_model *model;
    OK(spadec_fit_new(cohort, options, &fit, &error));
    OK(spadec_fit_model(fit, &model, &error));
    spadec_fit_free(fit);
    return model;
}

size_t column_named(const spadec_model *model, const char *name) {
    for (size_t column = 0;; column++) {
        char found[SPADEC_TEXT_CAPACITY];
        OK(spadec_model_column(model, column, NULL, found, sizeof found, &error));
        if (strcmp(found, name) == 0) {
            return column;
        }
    }
}

Row extract(const spadec_model *model, const spadec_patient *patient) {
    spadec_features *features;
    CHECK(spadec_model_extract(model, patient, &features, NULL) == SPADEC_OK);
    const Row row = row_of(features);
    spadec_features_free(features);
    return row;
}

double diagnostic(const spadec_features *features, int32_t code) {
    double value;
    OK(spadec_features_diagnostic(features, code, &value, &error));
    return value;
}

uint64_t finish(spadec_fit *fit) {
    spadec_model *model;
    OK(spadec_fit_model(fit, &model, &error));
    spadec_fit_free(fit);
    const uint64_t hash = spadec_model_hash(model);
    spadec_model_free(model);
    return hash;
}
