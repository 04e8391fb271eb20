/* The lesion frame from arrays, and several lesions of one person. */
#include "study.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FIXED_FEATURES = 13 };

static Values extract_values(const spadec_model *model, const spadec_patient *patient) {
    spadec_features *features;
    OK(spadec_model_extract(model, patient, &features, &error));
    const Values values = values_of(features, model);
    spadec_features_free(features);
    return values;
}

static void the_model_remembers_its_settings(const Study *study, const spadec_model *model) {
    spadec_options *options = NULL;
    REFUSED("`model` is NULL", spadec_model_options(NULL, &options, &error));
    REFUSED("`options` is NULL", spadec_model_options(model, NULL, &error));
    CHECK(options == NULL && !spadec_model_takes_images(NULL) && !spadec_model_takes_images(mistyped(study->fit)));
    OK(spadec_model_options(model, &options, &error));
    CHECK(has_setting(options, "frame", "lesion") && has_setting(options, "window", "around"));
    spadec_options_free(options);
    OK(spadec_model_options(study->model, &options, &error));
    CHECK(has_setting(options, "frame", "world") && has_setting(options, "spacing", "3.5"));
    spadec_options_free(options);
    CHECK(spadec_model_takes_images(model) && spadec_model_takes_images(study->model));
    CHECK(!spadec_model_has_grid(model) && spadec_model_site_count(model) == 0);
    CHECK(spadec_model_feature_count(model) == FIXED_FEATURES + spadec_model_component_count(model));
}

static void mirroring_and_scaling_change_only_the_volume(const Study *study, const spadec_model *model) {
    const size_t volume = column_named(model, "log_volume");
    const Values before = extract_values(model, study->patients[0]);
    double matrix[12];
    for (size_t entry = 0; entry < 12; entry++) {
        matrix[entry] = (entry < 4 ? -2 : 2) * study->phantoms[0].voxel_to_world[entry];
    }
    spadec_patient *patient;
    OK(spadec_patient_new(&patient, &error));
    point_at(patient, &study->phantoms[0]);
    OK(spadec_patient_set_voxel_to_world(patient, matrix, 12, &error));
    const Values after = extract_values(model, patient);
    for (size_t column = 0; column < FIXED_FEATURES; column++) {
        CHECK(fabs(after.numbers[column] - before.numbers[column] - (column == volume ? log(8) : 0)) < 1e-6);
    }
    spadec_patient_free(patient);
}

static void what_the_frame_lacks_is_refused(const Study *study, const spadec_options *options, const spadec_model *model) {
    spadec_cohort *cohort = NULL;
    spadec_options *mixed = copy_options(study);
    spadec_patient *points;
    spadec_features *features = NULL;
    spadec_grid *grid = NULL;
    OK(spadec_options_set_text(mixed, "frame", "lesion", &error));
    REFUSED("lesion", spadec_options_check(mixed, &error));
    REFUSED("not a live handle", spadec_cohort_new_for(mistyped(study->model), &cohort, &error));
    REFUSED("`cohort` is NULL", spadec_cohort_new_for(options, NULL, &error));
    REFUSED("`patient` is NULL", spadec_patient_set_options(NULL, options, &error));
    REFUSED("not a live handle", spadec_patient_set_options(study->patients[0], mistyped(study->fit), &error));
    CHECK(spadec_model_grid(model, &grid, NULL) != SPADEC_OK);

    OK(spadec_cohort_new_for(options, &cohort, &error));
    OK(spadec_patient_new(&points, &error));
    OK(spadec_patient_set_points(points, 3, study->phantoms[0].image, 300, study->phantoms[1].image, 100, &error));
    FAILS(INVALID_DATA, "lesion", spadec_cohort_add(cohort, points, &error));
    FAILS(INVALID_DATA, "lesion", spadec_model_extract(model, points, &features, &error));
    CHECK(features == NULL && grid == NULL && spadec_cohort_patient_count(cohort) == 0);
    spadec_patient_free(points);
    spadec_cohort_free(cohort);
    spadec_options_free(mixed);
}

static void the_prediction_follows_the_image(const Study *study, const spadec_model *model) {
    const Phantom *phantom = &study->phantoms[0];
    double *predicted = numbers(phantom->voxels), squares = 0, count = 0;
    OK(spadec_model_predict_volume(model, study->patients[0], predicted, NULL, phantom->voxels, &error));
    for (size_t at = 0; at < phantom->voxels; at++) {
        if (phantom->mask[at]) {
            squares += pow(predicted[at] - phantom->image[at], 2);
            count++;
        }
    }
    /* The noise is at most 4. */
    CHECK(count > 0 && sqrt(squares / count) < 4);
    free(predicted);
}

static double validation_score(const spadec_cohort *cohort, const spadec_options *options) {
    spadec_fit *fit;
    double score;
    OK(spadec_fit_new(cohort, options, &fit, &error));
    OK(spadec_fit_validation(fit, SPADEC_VALIDATION_R_SQUARED, &score, 1, &error));
    spadec_fit_free(fit);
    return score;
}

static void joined_lesions_change_the_folds(const Study *study) {
    spadec_options *options = copy_options(study);
    OK(spadec_options_set_text(options, "select", "cv", &error));
    OK(spadec_options_set_text(options, "basis_size", "5", &error));
    spadec_cohort *cohort = cohort_for(study, options);
    const double apart = validation_score(cohort, options);
    REFUSED("`cohort` is NULL", spadec_cohort_join(NULL, 0, 1, &error));
    REFUSED("not a live handle", spadec_cohort_join(mistyped(study->model), 0, 1, &error));
    CHECK(spadec_cohort_join(cohort, 0, PATIENTS, NULL) == SPADEC_ERROR_INVALID_ARGUMENT);
    CHECK(spadec_cohort_join(cohort, SIZE_MAX, 0, NULL) == SPADEC_ERROR_INVALID_ARGUMENT);
    OK(spadec_cohort_join(cohort, 0, 1, &error));
    OK(spadec_cohort_join(cohort, 2, 1, &error));
    CHECK(validation_score(cohort, options) != apart);
    spadec_cohort_free(cohort);
    spadec_options_free(options);
}

void check_lesion(const Study *study) {
    spadec_options *options = lesion_options();
    spadec_cohort *cohort = cohort_for(study, options);
    spadec_fit *fit;
    spadec_model *model;
    OK(spadec_fit_new(cohort, options, &fit, &error));
    OK(spadec_fit_model(fit, &model, &error));
    for (size_t p = 0; p < PATIENTS; p++) {
        spadec_features *features;
        OK(spadec_fit_features(fit, p, &features, &error));
        CHECK(same(values_of(features, model).numbers, extract_values(model, study->patients[p]).numbers, MOST_FEATURES));
        spadec_features_free(features);
    }
    the_model_remembers_its_settings(study, model);
    mirroring_and_scaling_change_only_the_volume(study, model);
    what_the_frame_lacks_is_refused(study, options, model);
    the_prediction_follows_the_image(study, model);
    joined_lesions_change_the_folds(study);
    spadec_model_free(model);
    spadec_fit_free(fit);
    spadec_cohort_free(cohort);
    spadec_options_free(options);
}
