/* Each option reaches the fit, and each way to a fit gives the same model. */
#include "study.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static spadec_fit *fit_with(const Study *study, spadec_options *options) {
    spadec_fit *fit;
    OK(spadec_options_check(options, &error));
    OK(spadec_fit_new(study->cohort, options, &fit, &error));
    spadec_options_free(options);
    return fit;
}

static double path_entry(const spadec_fit *fit, int32_t column, size_t row) {
    const size_t count = spadec_fit_path_count(fit);
    double *values = numbers(count);
    OK(spadec_fit_path(fit, column, values, count, &error));
    const double value = values[row];
    free(values);
    return value;
}

static double chosen(const spadec_fit *fit, int32_t column) {
    return path_entry(fit, column, spadec_fit_chosen_index(fit));
}

static int warns(const spadec_fit *fit, int32_t expected, const char *name, const char *words) {
    for (size_t index = 0; index < spadec_fit_warning_count(fit); index++) {
        char text[SPADEC_TEXT_CAPACITY];
        int32_t code;
        OK(spadec_fit_warning(fit, index, &code, text, sizeof text, &error));
        if (code == expected) {
            return strcmp(spadec_warning_name(code), name) == 0 && strstr(text, words);
        }
    }
    return 0;
}

static void the_path_describes_the_model(const Study *study) {
    const spadec_fit *fit = study->fit;
    CHECK(chosen(fit, SPADEC_PATH_BASIS_SIZE) == (double)spadec_model_basis_size(study->model));
    CHECK(chosen(fit, SPADEC_PATH_COMPONENTS) == (double)spadec_model_component_count(study->model));
    CHECK(chosen(fit, SPADEC_PATH_NOISE_VARIANCE) == spadec_model_noise_variance(study->model));
    CHECK(chosen(fit, SPADEC_PATH_CONVERGED) == 1 && chosen(fit, SPADEC_PATH_ITERATIONS) > 1);
    CHECK(near(chosen(fit, SPADEC_PATH_AIC),
               2 * chosen(fit, SPADEC_PATH_DEGREES_OF_FREEDOM) - 2 * chosen(fit, SPADEC_PATH_LOG_LIKELIHOOD)));
    for (size_t row = 0; row < spadec_fit_path_count(fit); row++) {
        CHECK(path_entry(fit, SPADEC_PATH_AIC, row) >= chosen(fit, SPADEC_PATH_AIC));
    }
    CHECK(spadec_fit_variance_explained(fit) > 0.8 && spadec_fit_variance_explained(fit) < 1);
    CHECK(spadec_fit_validation_count(fit) == 0);
    OK(spadec_fit_validation(fit, SPADEC_VALIDATION_R_SQUARED, NULL, 0, &error));
}

static void options_of_the_search_apply(const Study *study) {
    spadec_options *options = copy_options(study);
    OK(spadec_options_set_max_basis_size(options, 9, &error));
    OK(spadec_options_set_search(options, SPADEC_SEARCH_ALL, &error));
    OK(spadec_options_set_max_components(options, 2, &error));
    OK(spadec_options_set_outside_weight(options, 0, &error));
    spadec_fit *fit = fit_with(study, options);
    CHECK(spadec_fit_path_count(fit) == 6 && chosen(fit, SPADEC_PATH_COMPONENTS) == 2);
    CHECK(near(chosen(fit, SPADEC_PATH_OBJECTIVE), -2 * chosen(fit, SPADEC_PATH_LOG_LIKELIHOOD)));
    CHECK(warns(fit, SPADEC_WARNING_COMPONENT_CAP, "component_cap", "cap of 2"));
    spadec_fit_free(fit);
}

static void options_of_the_estimate_apply(const Study *study) {
    const size_t sizes[] = {7};
    uint64_t hashes[2];
    for (int32_t solver = SPADEC_SOLVER_ACCELERATED; solver <= SPADEC_SOLVER_EM; solver++) {
        spadec_options *options = copy_options(study);
        spadec_model *model;
        spadec_grid *grid;
        OK(spadec_options_set_basis_sizes(options, sizes, 1, &error));
        OK(spadec_options_set_solver(options, solver, &error));
        OK(spadec_options_set_max_iterations(options, 1, &error));
        OK(spadec_options_set_control_points(options, 40, &error));
        OK(spadec_options_set_alignment(options, SPADEC_ALIGNMENT_NONE, &error));
        spadec_fit *fit = fit_with(study, options);
        CHECK(warns(fit, SPADEC_WARNING_NOT_CONVERGED, "not_converged", "size 7"));
        CHECK(warns(fit, SPADEC_WARNING_CONTROL_POINTS, "control_points", "40 control"));
        OK(spadec_fit_model(fit, &model, &error));
        OK(spadec_model_grid(model, &grid, &error));
        CHECK(spadec_model_control_point_count(model) == 40 && spadec_grid_alignment(grid) == SPADEC_ALIGNMENT_NONE);
        spadec_grid_free(grid);
        spadec_model_free(model);
        hashes[solver] = finish(fit);
    }
    CHECK(hashes[0] != hashes[1]);
}

static void cross_validation_and_the_scale_profile_apply(const Study *study) {
    const size_t sizes[] = {10, 5};
    const double weights[] = {0.003, 0.2};
    double table[3][4], profile[SPADEC_SCALE_PROFILE_LEN];
    spadec_options *options = copy_options(study);
    spadec_model *model;
    spadec_features *features;
    OK(spadec_options_set_basis_sizes(options, sizes, 2, &error));
    OK(spadec_options_set_outside_weight_candidates(options, weights, 2, &error));
    REFUSED("only cross-validation", spadec_options_check(options, &error));
    OK(spadec_options_set_selection(options, SPADEC_SELECTION_CROSS_VALIDATION, &error));
    OK(spadec_options_set_scale_profile(options, 1, &error));
    spadec_fit *fit = fit_with(study, options);
    CHECK(spadec_fit_validation_count(fit) == 4);
    for (int32_t column = 0; column < 3; column++) {
        OK(spadec_fit_validation(fit, column, table[column], 4, &error));
    }
    size_t best = 0;
    for (size_t row = 1; row < 4; row++) {
        best = table[SPADEC_VALIDATION_R_SQUARED][row] > table[SPADEC_VALIDATION_R_SQUARED][best] ? row : best;
    }
    OK(spadec_fit_model(fit, &model, &error));
    CHECK(table[SPADEC_VALIDATION_OUTSIDE_WEIGHT][best] == spadec_model_outside_weight(model));
    CHECK(table[SPADEC_VALIDATION_BASIS_SIZE][best] == chosen(fit, SPADEC_PATH_BASIS_SIZE));
    OK(spadec_fit_features(fit, 0, &features, &error));
    spadec_fit_free(fit);
    OK(spadec_features_scale_profile(features, profile, COUNT(profile), &error));
    /* The profile also counts the variance that resampling smoothed away. */
    const double excess = profile[0] - log(diagnostic(features, SPADEC_DIAGNOSTIC_STANDARD_DEVIATION));
    CHECK(excess > 0 && excess < log(1.5) && profile[3] < profile[1]);
    CHECK(spadec_scale_profile_size(4) == 256 && spadec_scale_profile_size(5) == 0);
    spadec_features_free(features);
    spadec_model_free(model);
}

static void two_passes_give_the_same_model(const Study *study) {
    const size_t n = spadec_model_site_count(study->model);
    uint32_t *coverage = allocate(n, sizeof *coverage);
    size_t covered = 0;
    spadec_outlines *outlines;
    spadec_grid *grid, *coarse;
    spadec_cohort *cohort;
    spadec_fit *fit;
    OK(spadec_outlines_new(&outlines, &error));
    for (size_t p = 0; p < PATIENTS; p++) {
        OK(spadec_outlines_add(outlines, study->patients[p], &error));
    }
    OK(spadec_grid_choose(outlines, study->options, &grid, &error));
    CHECK(spadec_grid_dimension(grid) == 3 && spadec_grid_spacing(grid) == 3.5);
    OK(spadec_cohort_new_on_grid(grid, &cohort, &error));
    for (size_t p = 0; p < PATIENTS; p++) {
        spadec_patient *resampled;
        size_t sites;
        OK(spadec_grid_check(grid, outlines, p, &sites, &error));
        OK(spadec_patient_resample(study->patients[p], grid, &resampled, &error));
        OK(spadec_cohort_add(cohort, p % 2 ? resampled : study->patients[p], &error));
        spadec_patient_free(resampled);
        covered += sites;
    }
    CHECK(spadec_cohort_patient_count(cohort) == PATIENTS && spadec_outlines_count(outlines) == PATIENTS);
    OK(spadec_fit_new(cohort, study->options, &fit, &error));
    OK(spadec_fit_coverage(fit, coverage, n, &error));
    for (size_t site = 0; site < n; site++) {
        covered -= coverage[site];
    }
    CHECK(covered == 0 && finish(fit) == spadec_model_hash(study->model));

    OK(spadec_grid_new(3, 40, SPADEC_ALIGNMENT_CENTROID, &coarse, &error));
    FAILS(INVALID_DATA, "too small", spadec_grid_check(coarse, outlines, 5, &covered, &error));
    CHECK(error.patient == 5);
    spadec_grid_free(coarse);
    spadec_grid_free(grid);
    spadec_cohort_free(cohort);
    spadec_outlines_free(outlines);
    free(coverage);
}

static void a_basis_is_orthonormal_and_can_be_reused(const Study *study) {
    const size_t n = spadec_model_site_count(study->model), size = 16;
    double *sites = numbers(3 * n), *own_sites = numbers(3 * n), *values = numbers(size * n), eigenvalues[12];
    spadec_basis *basis;
    spadec_fit *fit;
    OK(spadec_model_sites(study->model, sites, 3 * n, &error));
    OK(spadec_basis_new(3, sites, 3 * n, size, study->options, &basis, &error));
    CHECK(spadec_basis_size(basis) == size && spadec_basis_dimension(basis) == 3 && spadec_basis_site_count(basis) == n);
    CHECK(spadec_basis_eigenvalue_count(basis) == 12 && spadec_basis_control_point_count(basis) == 0);
    OK(spadec_basis_eigenvalues(basis, eigenvalues, 12, &error));
    OK(spadec_basis_sites(basis, own_sites, 3 * n, &error));
    CHECK(same(sites, own_sites, 3 * n) && eigenvalues[0] > eigenvalues[11] && eigenvalues[11] > 0);
    OK(spadec_basis_evaluate(basis, sites, 3 * n, values, size * n, &error));
    for (size_t entry = 0; entry < size * size; entry++) {
        double product = 0;
        for (size_t site = 0; site < n; site++) {
            product += values[site * size + entry % size] * values[site * size + entry / size];
        }
        CHECK(near(product, entry % size == entry / size));
    }
    OK(spadec_fit_new_with_basis(study->cohort, study->options, basis, &fit, &error));
    CHECK(finish(fit) == spadec_model_hash(study->model));
    spadec_basis_free(basis);

    OK(spadec_basis_new(3, sites, 60, 5, NULL, &basis, &error));
    REFUSED("other sites", spadec_fit_new_with_basis(study->cohort, study->options, basis, &fit, &error));
    spadec_basis_free(basis);
    free(sites);
    free(own_sites);
    free(values);
}

static void a_model_of_points_takes_no_image(const Study *study) {
    double places[40], values[40];
    spadec_cohort *cohort;
    spadec_patient *patient;
    spadec_fit *fit;
    spadec_model *model;
    spadec_features *features;
    spadec_grid *grid;
    OK(spadec_cohort_new(&cohort, &error));
    OK(spadec_patient_new(&patient, &error));
    OK(spadec_patient_set_points(patient, 1, places, 40, values, 40, &error));
    for (size_t p = 0; p < PATIENTS; p++) {
        for (size_t at = 0; at < 40; at++) {
            places[at] = (double)at;
            values[at] = at == p ? NAN : study->phantoms[p].image[at];
        }
        OK(spadec_cohort_add(cohort, patient, &error));
    }
    FAILS(INVALID_DATA, "mixture", spadec_cohort_add(cohort, study->patients[0], &error));
    OK(spadec_fit_new(cohort, study->options, &fit, &error));
    CHECK(warns(fit, SPADEC_WARNING_LEFT_OUT, "left_out", ": 9"));
    OK(spadec_fit_model(fit, &model, &error));
    CHECK(spadec_model_dimension(model) == 1 && spadec_model_has_grid(model) == 0);
    REFUSED("no lattice", spadec_model_grid(model, &grid, &error));
    FAILS(INVALID_DATA, "no lattice", spadec_model_extract(model, study->patients[0], &features, &error));
    OK(spadec_fit_features(fit, 0, &features, &error));
    REFUSED("another model", spadec_model_predict(study->model, features, places, 3, values, NULL, 1, &error));
    spadec_features_free(features);
    spadec_model_free(model);
    spadec_fit_free(fit);
    spadec_patient_free(patient);
    spadec_cohort_free(cohort);
}

void check_fitting(const Study *study) {
    the_path_describes_the_model(study);
    options_of_the_search_apply(study);
    options_of_the_estimate_apply(study);
    cross_validation_and_the_scale_profile_apply(study);
    two_passes_give_the_same_model(study);
    a_basis_is_orthonormal_and_can_be_reused(study);
    a_model_of_points_takes_no_image(study);
}
