#include "study.h"

#include <stdlib.h>

void *allocate(size_t count, size_t size) {
    void *memory = count == 0 ? NULL : malloc(count * size);
    CHECK(memory);
    return memory;
}

double *numbers(size_t count) {
    return allocate(count, sizeof(double));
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
