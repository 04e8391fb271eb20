/* Wrong arguments get a status and a message, and leave every output as it was. */
#include "study.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Hides from the compiler that a pointer is of the wrong type or badly aligned. */
static void *shifted(void *pointer, size_t bytes) {
    return (char *)pointer + bytes;
}

static void bad_handles(const Study *study) {
    spadec_features *features = NULL;
    spadec_fit *fit = NULL;
    REFUSED("`model` is NULL", spadec_model_extract(NULL, study->patients[0], &features, &error));
    REFUSED("`patient` is NULL", spadec_model_extract(study->model, NULL, &features, &error));
    REFUSED("`features` is NULL", spadec_model_extract(study->model, study->patients[0], NULL, &error));
    REFUSED("`cohort` is NULL", spadec_fit_new(NULL, NULL, &fit, &error));
    REFUSED("`fit` is NULL", spadec_fit_new(study->cohort, NULL, NULL, &error));
    REFUSED("`basis` is NULL", spadec_fit_new_with_basis(study->cohort, NULL, NULL, &fit, &error));
    REFUSED("`options` is NULL", spadec_options_set_threads(NULL, 1, &error));
    REFUSED("not a live handle", spadec_fit_new(shifted(study->model, 0), NULL, &fit, &error));
    REFUSED("not a live handle", spadec_fit_new(study->cohort, shifted(study->options, 1), &fit, &error));
    REFUSED("past the end", spadec_fit_features(study->fit, PATIENTS, &features, &error));
    REFUSED("past the end", spadec_fit_warning(study->fit, SIZE_MAX, NULL, NULL, 0, &error));
    CHECK(features == NULL && fit == NULL && error.patient == -1);
    CHECK(spadec_options_new(NULL, NULL) == SPADEC_ERROR_INVALID_ARGUMENT);
    CHECK(spadec_model_site_count(NULL) == 0 && isnan(spadec_features_mean(shifted(study->fit, 0))));
    CHECK(spadec_grid_alignment(NULL) == -1);
    spadec_model_free(NULL);
    spadec_cohort_free(shifted(study->model, 0));
    CHECK(spadec_model_dimension(study->model) == 3);
}

static void bad_codes(const Study *study) {
    const size_t one[] = {1};
    spadec_options *options = copy_options(study);
    spadec_fit *fit;
    double value;
    REFUSED("`solver`", spadec_options_set_solver(options, 2, &error));
    REFUSED("`search`", spadec_options_set_search(options, -1, &error));
    REFUSED("`selection`", spadec_options_set_selection(options, INT32_MAX, &error));
    REFUSED("`alignment`", spadec_options_set_alignment(options, INT32_MIN, &error));
    REFUSED("outside weight", spadec_options_set_outside_weight(options, NAN, &error));
    REFUSED("spacing", spadec_options_set_spacing(options, -1, &error));
    REFUSED("4096", spadec_options_set_max_components(options, SIZE_MAX, &error));
    REFUSED("at least 2", spadec_options_set_basis_sizes(options, one, 1, &error));
    REFUSED("no memory could hold", spadec_options_set_basis_sizes(options, one, SIZE_MAX / 8 + 2, &error));
    OK(spadec_fit_new(study->cohort, options, &fit, &error));
    CHECK(finish(fit) == spadec_model_hash(study->model));
    spadec_options_free(options);

    REFUSED("`column`", spadec_fit_path(study->fit, SPADEC_PATH_DROPPED + 1, &value, 1, &error));
    CHECK(strcmp(spadec_path_column_name(SPADEC_PATH_AIC), "aic") == 0 && !spadec_path_column_name(-1));
    CHECK(strcmp(spadec_validation_column_name(SPADEC_VALIDATION_R_SQUARED), "r_squared") == 0);
    CHECK(strcmp(spadec_diagnostic_name(SPADEC_DIAGNOSTIC_RESIDUAL), "residual") == 0 && !spadec_diagnostic_name(99));
    CHECK(strcmp(spadec_status_name(SPADEC_ERROR_INTERNAL), "internal") == 0);
    CHECK(strcmp(spadec_status_name(-7), "unknown") == 0);
}

static void bad_patients(const Study *study) {
    static const size_t huge[3] = {SIZE_MAX / 2 + 2, 2, 4}, empty[3] = {4, 0, 4}, small[3] = {2, 2, 2};
    static const ptrdiff_t wild[3] = {PTRDIFF_MIN, PTRDIFF_MAX, PTRDIFF_MIN};
    static const double by_column[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 5, 6, 7, 1};
    static double zeros[12];
    spadec_patient *patient;
    spadec_cohort *cohort;
    spadec_fit *fit;
    OK(spadec_patient_new(&patient, &error));
    OK(spadec_cohort_new(&cohort, &error));
    FAILS(INVALID_DATA, "no patients", spadec_fit_new(cohort, NULL, &fit, &error));
    OK(spadec_cohort_add(cohort, study->patients[0], &error));
    REFUSED("has no image", spadec_cohort_add(cohort, patient, &error));

    REFUSED("`voxel_type`", spadec_patient_set_mask(patient, 0, zeros, 8, small, NULL, &error));
    REFUSED("`voxels` is NULL", spadec_patient_set_mask(patient, SPADEC_TYPE_U8, NULL, 8, small, NULL, &error));
    REFUSED("`shape` is NULL", spadec_patient_set_mask(patient, SPADEC_TYPE_U8, zeros, 8, NULL, NULL, &error));
    REFUSED("match the shape", spadec_patient_set_mask(patient, SPADEC_TYPE_F32, zeros, 64, small, NULL, &error));
    REFUSED("match the shape", spadec_patient_set_mask(patient, SPADEC_TYPE_U8, zeros, 8, huge, NULL, &error));
    REFUSED("size of 0", spadec_patient_set_mask(patient, SPADEC_TYPE_U8, zeros, 0, empty, NULL, &error));
    REFUSED("2^34", spadec_patient_set_mask(patient, SPADEC_TYPE_U8, zeros, 8, huge, wild, &error));
    REFUSED("outside", spadec_patient_set_mask(patient, SPADEC_TYPE_U8, zeros, 8, small, wild, &error));
    REFUSED("no multiple", spadec_patient_set_mask(patient, SPADEC_TYPE_I16, zeros, 17, small, NULL, &error));
    REFUSED("no memory", spadec_patient_set_mask(patient, SPADEC_TYPE_U8, zeros, SIZE_MAX, small, NULL, &error));
    REFUSED("not aligned", spadec_patient_set_mask(patient, SPADEC_TYPE_F32, shifted(zeros, 1), 32, small, NULL, &error));
    REFUSED("slope", spadec_patient_set_image(patient, SPADEC_TYPE_F64, zeros, 64, small, NULL, 0, 0, &error));
    REFUSED("row after row", spadec_patient_set_voxel_to_world(patient, by_column, 16, &error));
    REFUSED("12 or 16", spadec_patient_set_voxel_to_world(patient, by_column, 9, &error));
    REFUSED("`dimension`", spadec_patient_set_points(patient, 4, zeros, 8, zeros, 2, &error));
    REFUSED("`coordinates_len`", spadec_patient_set_points(patient, 2, zeros, 8, zeros, 3, &error));

    OK(spadec_patient_set_image(patient, SPADEC_TYPE_F64, zeros, 64, small, NULL, 1, 0, &error));
    REFUSED("has no mask", spadec_cohort_add(cohort, patient, &error));
    OK(spadec_patient_set_mask(patient, SPADEC_TYPE_U8, zeros, 8, small, NULL, &error));
    REFUSED("has no voxel-to-world", spadec_cohort_add(cohort, patient, &error));
    OK(spadec_patient_set_voxel_to_world(patient, zeros, 12, &error));
    FAILS(INVALID_DATA, "singular", spadec_cohort_add(cohort, patient, &error));
    OK(spadec_patient_set_voxel_to_world(patient, by_column, 12, &error));
    FAILS(INVALID_DATA, "selects no voxel", spadec_cohort_add(cohort, patient, &error));
    CHECK(error.patient == 1 && spadec_cohort_patient_count(cohort) == 1);
    REFUSED("spadec_patient_resample", spadec_patient_sample_values(patient, zeros, 12, &error));
    spadec_cohort_free(cohort);
    spadec_patient_free(patient);
}

static void bad_outputs(const Study *study) {
    const spadec_model *model = study->model;
    const spadec_patient *patient = study->patients[0];
    const double marks[2] = {42, 43};
    double points[9] = {0, 0, 0, 1, 2, 3, -2, 1, 0}, apart[3], *out = numbers(2);
    spadec_features *features;
    size_t count = 77;
    memcpy(out, marks, sizeof marks);
    OK(spadec_model_extract(model, patient, &features, &error));
    FAILS(BUFFER_TOO_SMALL, "room for 2", spadec_features_theta(features, out, 2, &error));
    FAILS(BUFFER_TOO_SMALL, "room for 2", spadec_model_eigenvalues(model, out, 2, &error));
    FAILS(BUFFER_TOO_SMALL, "room for 2", spadec_model_sites(model, out, 2, &error));
    FAILS(BUFFER_TOO_SMALL, "room for 16", spadec_model_save(model, out, 16, &error));
    FAILS(BUFFER_TOO_SMALL, "room for 2", spadec_fit_path(study->fit, SPADEC_PATH_AIC, out, 2, &error));
    FAILS(BUFFER_TOO_SMALL, "room for 2", spadec_model_components(model, points, 3, out, 2, &error));
    FAILS(BUFFER_TOO_SMALL, "9 are needed", spadec_model_covariance(model, points, 9, points, 9, out, 2, &error));
    FAILS(BUFFER_TOO_SMALL, "3 are needed", spadec_model_predict(model, features, points, 9, out, NULL, 2, &error));
    FAILS(BUFFER_TOO_SMALL, "room for 2", spadec_model_predict_volume(model, patient, out, NULL, 2, &error));
    FAILS(BUFFER_TOO_SMALL, "room for 2", spadec_model_locate(model, patient, &count, NULL, 0, out, 2, &error));
    REFUSED("no multiple", spadec_model_predict(model, features, points, 7, out, NULL, 2, &error));
    REFUSED("overlaps", spadec_model_predict(model, features, points, 6, out, out, 2, &error));
    REFUSED("no memory", spadec_model_predict(model, features, points, SIZE_MAX / 4, out, NULL, 2, &error));
    REFUSED("no memory", spadec_features_theta(features, out, SIZE_MAX, &error));
    REFUSED("not aligned", spadec_features_diagnostic(features, 0, shifted(out, 4), &error));
    REFUSED("`theta` is NULL", spadec_features_theta(features, NULL, 64, &error));
    REFUSED("without a scale profile", spadec_features_scale_profile(features, out, 5, &error));
    REFUSED("past the end", spadec_features_caution(features, 0, NULL, NULL, 0, &error));
    CHECK(same(out, marks, 2) && count == 77);

    OK(spadec_model_predict(model, features, NULL, 0, NULL, NULL, 0, &error));
    OK(spadec_model_predict(model, features, points, 9, apart, NULL, 3, &error));
    OK(spadec_model_predict(model, features, points, 9, points, NULL, 3, &error));
    CHECK(same(points, apart, 3));
    spadec_features_free(features);
    free(out);
}

static void damaged_models(const Study *study) {
    const size_t bytes = spadec_model_saved_bytes(study->model);
    uint8_t *saved = allocate(bytes, 1), memory[SPADEC_MODEL_VIEW_BYTES];
    spadec_model *model = NULL;
    OK(spadec_model_save(study->model, saved, bytes, &error));
    for (size_t at = 0; at < bytes; at += at < 300 ? 1 : 211) {
        uint8_t *cut = allocate(at + 1, 1);
        memcpy(cut + 1, saved, at);
        FAILS(DAMAGED_MODEL, "damaged", spadec_model_load(cut + 1, at, &model, &error));
        free(cut);
        saved[at] ^= 0x10U;
        FAILS(DAMAGED_MODEL, "damaged", spadec_model_view(saved, bytes, memory, sizeof memory, &model, &error));
        saved[at] ^= 0x10U;
    }
    REFUSED("`saved` is NULL", spadec_model_load(NULL, bytes, &model, &error));
    REFUSED("overlaps", spadec_model_view(saved, bytes, saved + 64, sizeof memory, &model, &error));
    FAILS(BUFFER_TOO_SMALL, "`memory`", spadec_model_view(saved, bytes, memory, sizeof memory - 1, &model, &error));
    CHECK(model == NULL);
    OK(spadec_model_view(saved, bytes, memory, sizeof memory, &model, &error));
    REFUSED("overlaps", spadec_model_eigenvalues(model, shifted(saved, 0), MOST_COMPONENTS, &error));
    spadec_model_free(model);
    CHECK(spadec_model_hash(model) == spadec_model_hash(study->model));
    free(saved);
}

static void bad_workspaces(const Study *study) {
    const spadec_model *model = study->model;
    const size_t bytes = spadec_model_workspace_bytes(model);
    const Row expected = extract(model, study->patients[0]);
    spadec_features *features = NULL;
    spadec_patient *patient;
    for (size_t offset = 0; offset < 9; offset++) {
        char *memory = allocate(offset + bytes, 1);
        OK(spadec_model_extract_in(model, study->patients[0], memory + offset, bytes, &features, &error));
        CHECK(same_row(row_of(features), expected));
        spadec_features_free(features);
        free(memory);
    }
    char *workspace = allocate(bytes, 1);
    FAILS(BUFFER_TOO_SMALL, "`workspace`", spadec_model_extract_in(model, study->patients[0], workspace, bytes - 1, &features, &error));
    REFUSED("`workspace` is NULL", spadec_model_extract_in(model, study->patients[0], NULL, bytes, &features, &error));
    OK(spadec_patient_init(workspace + bytes - SPADEC_PATIENT_BYTES, SPADEC_PATIENT_BYTES, &patient, &error));
    REFUSED("overlaps", spadec_model_extract_in(model, patient, workspace, bytes, &features, &error));
    OK(spadec_patient_new(&patient, &error));
    OK(spadec_patient_set_points(patient, 3, study->phantoms[0].image, 30, shifted(workspace, 800), 10, &error));
    REFUSED("overlaps", spadec_model_extract_in(model, patient, workspace, bytes, &features, &error));

    /* Features must not outlive a failed extraction that wrote over them. */
    OK(spadec_model_extract_in(model, study->patients[0], workspace, bytes, &features, &error));
    point_at(patient, &study->phantoms[0]);
    OK(spadec_patient_set_label(patient, 9, &error));
    FAILS(INVALID_DATA, "no voxel", spadec_model_extract_in(model, patient, workspace, bytes, &features, &error));
    CHECK(isnan(spadec_features_mean(features)));
    spadec_patient_free(patient);
    free(workspace);
}

void check_misuse(const Study *study) {
    bad_handles(study);
    bad_codes(study);
    bad_patients(study);
    bad_outputs(study);
    damaged_models(study);
    bad_workspaces(study);
}
