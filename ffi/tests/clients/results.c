/* What a model returns obeys the method's equations, in the layouts that the header states. */
#include "study.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void saved_models_give_the_features_of_the_fit(const Study *study) {
    const size_t bytes = spadec_model_saved_bytes(study->model);
    uint8_t *saved = allocate(bytes + 1, 1);
    spadec_model *model;
    OK(spadec_model_save(study->model, saved + 1, bytes, &error));
    OK(spadec_model_load(saved + 1, bytes, &model, &error));
    free(saved);
    CHECK(spadec_model_format_version(model) == 2 && spadec_model_dimension(model) == 3);
    CHECK(spadec_model_patient_count(model) == PATIENTS && spadec_fit_patient_count(study->fit) == PATIENTS);
    CHECK(spadec_model_has_grid(model) == 1 && spadec_model_has_scale_profile(model) == 0);
    for (size_t p = 0; p < PATIENTS; p++) {
        spadec_features *fitted;
        OK(spadec_fit_features(study->fit, p, &fitted, &error));
        CHECK(same_row(row_of(fitted), extract(model, study->patients[p])));
        CHECK(spadec_features_model_hash(fitted) == spadec_model_hash(model));
        spadec_features_free(fitted);
    }
    spadec_model_free(model);
}

/* One patient on the model's lattice, with the components there. */
typedef struct {
    size_t n, count;
    double *sites, *values, *components;
    double eigenvalues[MOST_COMPONENTS], theta[MOST_COMPONENTS];
    double covariance[MOST_COMPONENTS * MOST_COMPONENTS];
    spadec_features *features;
} Solved;

/* C^-1 = G'G / sigma^2 + diag(1 / lambda), and theta = C G'z / sigma^2. */
static void features_are_the_posterior(const Solved *s, double noise) {
    double errors[MOST_COMPONENTS];
    const double mean = spadec_features_mean(s->features);
    OK(spadec_features_standard_errors(s->features, errors, s->count, &error));
    for (size_t a = 0; a < s->count; a++) {
        double theta = 0, identity = 0;
        for (size_t b = 0; b < s->count; b++) {
            double cross = 0, precision = a == b ? 1 / s->eigenvalues[a] : 0;
            for (size_t at = 0; at < s->n; at++) {
                const double *g = s->components + at * s->count;
                cross += g[b] * (s->values[at] - mean) / noise;
                precision += g[a] * g[b] / noise;
            }
            theta += s->covariance[a * s->count + b] * cross;
            identity += s->covariance[a * s->count + b] * precision;
        }
        CHECK(near(s->theta[a], theta) && near(identity, 1));
        CHECK(near(errors[a] * errors[a], s->covariance[a * s->count + a]));
    }
}

static void predictions_follow_from_the_features(const Solved *s, const spadec_model *model) {
    double *values = numbers(s->n), *variances = numbers(s->n), residual = 0, total = 0;
    const double mean = spadec_features_mean(s->features);
    OK(spadec_model_predict(model, s->features, s->sites, 3 * s->n, values, variances, s->n, &error));
    for (size_t at = 0; at < s->n; at++) {
        const double *g = s->components + at * s->count;
        double value = mean, variance = 0;
        for (size_t a = 0; a < s->count; a++) {
            value += g[a] * s->theta[a];
            for (size_t b = 0; b < s->count; b++) {
                variance += g[a] * s->covariance[a * s->count + b] * g[b];
            }
        }
        CHECK(near(values[at], value) && near(variances[at], variance));
        residual += pow(s->values[at] - value, 2) / (double)s->n;
        total += pow(s->values[at] - mean, 2) / (double)s->n;
    }
    CHECK(diagnostic(s->features, SPADEC_DIAGNOSTIC_SITES) == (double)s->n);
    CHECK(diagnostic(s->features, SPADEC_DIAGNOSTIC_OUTSIDE_SHARE) == 0);
    CHECK(near(diagnostic(s->features, SPADEC_DIAGNOSTIC_RESIDUAL), sqrt(residual)));
    CHECK(near(diagnostic(s->features, SPADEC_DIAGNOSTIC_STANDARD_DEVIATION), sqrt(total)));
    CHECK(near(diagnostic(s->features, SPADEC_DIAGNOSTIC_R_SQUARED), 1 - residual / total));
    free(values);
    free(variances);
}

static void the_covariance_function_sums_the_components(const Solved *s, const spadec_model *model) {
    double covariance[2 * 3];
    OK(spadec_model_covariance(model, s->sites, 6, s->sites + 6, 9, covariance, 6, &error));
    for (size_t entry = 0; entry < 6; entry++) {
        const double *first = s->components + entry % 2 * s->count;
        const double *second = s->components + (2 + entry / 2) * s->count;
        double expected = 0;
        for (size_t h = 0; h < s->count; h++) {
            expected += s->eigenvalues[h] * first[h] * second[h];
        }
        CHECK(near(covariance[entry], expected));
    }
}

static void check_equations(const Study *study) {
    const spadec_model *model = study->model;
    spadec_grid *grid;
    spadec_patient *patient;
    Solved s;
    OK(spadec_model_grid(model, &grid, &error));
    OK(spadec_patient_resample(study->patients[2], grid, &patient, &error));
    OK(spadec_model_extract(model, study->patients[2], &s.features, &error));
    s.n = spadec_patient_sample_count(patient);
    s.count = spadec_model_component_count(model);
    CHECK(s.count >= 3 && s.count == spadec_features_component_count(s.features));
    s.sites = numbers(3 * s.n);
    s.values = numbers(s.n);
    s.components = numbers(s.count * s.n);
    OK(spadec_patient_sample_coordinates(patient, s.sites, 3 * s.n, &error));
    OK(spadec_patient_sample_values(patient, s.values, s.n, &error));
    OK(spadec_model_components(model, s.sites, 3 * s.n, s.components, s.count * s.n, &error));
    OK(spadec_model_eigenvalues(model, s.eigenvalues, s.count, &error));
    OK(spadec_features_theta(s.features, s.theta, s.count, &error));
    OK(spadec_features_covariance(s.features, s.covariance, s.count * s.count, &error));
    features_are_the_posterior(&s, spadec_model_noise_variance(model));
    predictions_follow_from_the_features(&s, model);
    the_covariance_function_sums_the_components(&s, model);

    CHECK(same_row(extract(model, patient), row_of(s.features)));
    OK(spadec_patient_set_points(patient, 3, s.sites, 3 * s.n, s.values, s.n, &error));
    CHECK(same_row(extract(model, patient), row_of(s.features)));
    free(s.sites);
    free(s.values);
    free(s.components);
    spadec_features_free(s.features);
    spadec_patient_free(patient);
    spadec_grid_free(grid);
}

static void voxels_are_located_and_predicted_in_place(const Study *study) {
    const Phantom *phantom = &study->phantoms[1];
    const spadec_patient *patient = study->patients[1];
    size_t count, inside = 0;
    spadec_features *features;
    OK(spadec_model_locate(study->model, patient, &count, NULL, 0, NULL, 0, &error));
    size_t *indices = allocate(3 * count, sizeof *indices);
    double *centres = numbers(3 * count), *at_centres = numbers(count), centroid[3] = {0};
    double *volume = numbers(phantom->voxels), *variances = numbers(phantom->voxels);
    CHECK(spadec_patient_voxel_count(patient) == phantom->voxels);
    OK(spadec_model_locate(study->model, patient, NULL, indices, 3 * count, centres, 3 * count, &error));
    OK(spadec_model_extract(study->model, patient, &features, &error));
    OK(spadec_model_predict(study->model, features, centres, 3 * count, at_centres, NULL, count, &error));
    OK(spadec_model_predict_volume(study->model, patient, volume, variances, phantom->voxels, &error));
    for (size_t at = 0; at < phantom->voxels; at++) {
        CHECK(phantom->mask[at] ? variances[at] > 0 : isnan(volume[at]) && isnan(variances[at]));
        inside += phantom->mask[at];
    }
    CHECK(inside == count && diagnostic(features, SPADEC_DIAGNOSTIC_VOXELS) == (double)count);
    for (size_t at = 0; at < 3 * count; at++) {
        centroid[at % 3] += (double)indices[at] / (double)count;
    }
    for (size_t voxel = 0; voxel < count; voxel++) {
        const size_t *index = indices + 3 * voxel;
        CHECK(volume[index[0] + phantom->shape[0] * (index[1] + phantom->shape[1] * index[2])] == at_centres[voxel]);
        for (size_t row = 0; row < 3; row++) {
            double world = 0;
            for (size_t axis = 0; axis < 3; axis++) {
                world += phantom->voxel_to_world[4 * row + axis] * ((double)index[axis] - centroid[axis]);
            }
            CHECK(near(centres[3 * voxel + row], world));
        }
    }
    spadec_features_free(features);
    free(indices);
    free(centres);
    free(at_centres);
    free(volume);
    free(variances);
}

static void a_strange_patient_gets_cautions(const Study *study) {
    static const char *const names[] = {"outside_domain", "unfamiliar_scale"};
    static const char *const words[] = {"outside the model's domain", "another scale"};
    Phantom *phantom = allocate(1, sizeof *phantom);
    spadec_patient *patient;
    spadec_features *features;
    make_phantom(phantom, 0);
    for (size_t at = 0; at < phantom->voxels; at++) {
        phantom->image[at] = at < 2 ? NAN : 1000 * phantom->image[at];
        phantom->mask[at] = 1;
    }
    OK(spadec_patient_new(&patient, &error));
    point_at(patient, phantom);
    OK(spadec_model_extract(study->model, patient, &features, &error));
    CHECK(diagnostic(features, SPADEC_DIAGNOSTIC_LEFT_OUT) == 2);
    CHECK(diagnostic(features, SPADEC_DIAGNOSTIC_UNFAMILIAR_SCALE) == 1);
    CHECK(spadec_features_caution_count(features) == 2);
    for (size_t index = 0; index < 2; index++) {
        char text[SPADEC_TEXT_CAPACITY];
        int32_t code;
        OK(spadec_features_caution(features, index, &code, text, sizeof text, &error));
        CHECK(strcmp(spadec_caution_name(code), names[index]) == 0 && strstr(text, words[index]));
        FAILS(BUFFER_TOO_SMALL, "`text`", spadec_features_caution(features, index, &code, text, strlen(text), &error));
    }
    spadec_features_free(features);
    spadec_patient_free(patient);
    free(phantom);
}

void check_results(const Study *study) {
    saved_models_give_the_features_of_the_fit(study);
    check_equations(study);
    voxels_are_located_and_predicted_in_place(study);
    a_strange_patient_gets_cautions(study);
}
