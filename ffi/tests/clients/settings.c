/* Settings by name. */
#include "study.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static int describes(size_t index, int32_t fact, const char *expected) {
    char text[SPADEC_TEXT_CAPACITY];
    OK(spadec_setting_describe(index, fact, text, sizeof text, &error));
    return strcmp(text, expected) == 0;
}

static void every_setting_is_described_and_takes_its_own_text(const Study *study) {
    spadec_options *options = copy_options(study);
    char name[SPADEC_TEXT_CAPACITY], text[SPADEC_TEXT_CAPACITY];
    size_t found;
    CHECK(spadec_setting_count() > 20);
    for (size_t index = 0; index < spadec_setting_count(); index++) {
        for (int32_t fact = SPADEC_SETTING_NAME; fact <= SPADEC_SETTING_GROUP; fact++) {
            OK(spadec_setting_describe(index, fact, text, sizeof text, &error));
            CHECK(strlen(text) < sizeof text - 1);
        }
        OK(spadec_setting_describe(index, SPADEC_SETTING_NAME, name, sizeof name, &error));
        OK(spadec_setting_find(name, &found, &error));
        CHECK(found == index && !describes(index, SPADEC_SETTING_HELP, ""));
        OK(spadec_options_get_text(study->options, name, text, sizeof text, &error));
        OK(spadec_options_set_text(options, name, NULL, &error));
        OK(spadec_options_set_text(options, name, text[0] ? text : NULL, &error));
        CHECK(has_setting(options, name, text));
    }
    spadec_fit *fit;
    OK(spadec_fit_new(study->cohort, options, &fit, &error));
    CHECK(finish(fit) == spadec_model_hash(study->model));
    spadec_options_free(options);

    OK(spadec_setting_find("Fra-Me", &found, &error));
    CHECK(describes(found, SPADEC_SETTING_KIND, "choice") && describes(found, SPADEC_SETTING_CHOICES, "world,lesion"));
    CHECK(describes(found, SPADEC_SETTING_DEFAULT, "world") && spadec_setting_is_fixed_by_model(found));
    OK(spadec_setting_find("threads", &found, &error));
    CHECK(!spadec_setting_is_fixed_by_model(found) && !spadec_setting_is_fixed_by_model(SIZE_MAX));
}

static void names_and_setters_reach_the_same_fields(void) {
    const double sizes[] = {20, 40}, yes = 1;
    double *values = numbers(2);
    size_t count = 0;
    spadec_options *options;
    OK(spadec_options_new(&options, &error));
    OK(spadec_options_set_solver(options, SPADEC_SOLVER_EM, &error));
    OK(spadec_options_set_numbers(options, "BasisSize", sizes, 2, &error));
    OK(spadec_options_set_numbers(options, "scale-profile", &yes, 1, &error));
    CHECK(has_setting(options, "solver", "em") && has_setting(options, "basis_size", "20,40"));
    CHECK(has_setting(options, "scale_profile", "true") && has_setting(NULL, "solver", "accelerated"));
    OK(spadec_options_get_numbers(options, "basis_size", NULL, 0, &count, &error));
    CHECK(count == 2);
    OK(spadec_options_get_numbers(options, "basis_size", values, 2, &count, &error));
    CHECK(same(values, sizes, 2));
    OK(spadec_options_set_text(options, "memory_limit", "4G", &error));
    OK(spadec_options_get_numbers(options, "memory_limit", values, 2, &count, &error));
    CHECK(count == 1 && values[0] == 4294967296.0);
    OK(spadec_options_set_numbers(options, "basis_size", NULL, 0, &error));
    CHECK(has_setting(options, "basis_size", ""));
    spadec_options_free(options);
    free(values);
}

static void misuse_changes_nothing(const Study *study) {
    const double pair[] = {4, 5}, missing = NAN;
    spadec_options *options = copy_options(study);
    char *text = allocate(3, 1);
    double *one = numbers(1);
    size_t index = 77;
    text[0] = '!';
    REFUSED("`spacing`", spadec_setting_find("spaceing", &index, &error));
    REFUSED("`name` is NULL", spadec_setting_find(NULL, &index, &error));
    REFUSED("`index` is NULL", spadec_setting_find("spacing", NULL, &error));
    REFUSED("UTF-8", spadec_setting_find("spa\xff", &index, &error));
    REFUSED("past the end", spadec_setting_describe(spadec_setting_count(), SPADEC_SETTING_NAME, text, 3, &error));
    REFUSED("`fact`", spadec_setting_describe(0, -1, text, 3, &error));
    OK(spadec_setting_describe(0, SPADEC_SETTING_HELP, NULL, 600, &error));
    FAILS(BUFFER_TOO_SMALL, "`text`", spadec_setting_describe(0, SPADEC_SETTING_HELP, text, 3, &error));

    REFUSED("`options` is NULL", spadec_options_set_text(NULL, "spacing", "4", &error));
    REFUSED("not a live handle", spadec_options_set_text(mistyped(study->model), "spacing", "4", &error));
    REFUSED("not a live handle", spadec_options_get_text(mistyped(study->fit), "spacing", text, 3, &error));
    REFUSED("UTF-8", spadec_options_set_text(options, "label", "\xc3(", &error));
    REFUSED("`spacing`", spadec_options_set_text(options, "spacing", "wide", &error));
    REFUSED("lesion", spadec_options_set_text(options, "frame", "", &error));
    REFUSED("`spacing`", spadec_options_set_numbers(options, "spacing", pair, 2, &error));
    REFUSED("`spacing`", spadec_options_set_numbers(options, "spacing", &missing, 1, &error));
    REFUSED("`values` is NULL", spadec_options_set_numbers(options, "spacing", NULL, 1, &error));
    REFUSED("no memory could hold", spadec_options_set_numbers(options, "basis_size", pair, SIZE_MAX, &error));
    FAILS(BUFFER_TOO_SMALL, "`text`", spadec_options_get_text(options, "spacing", text, 3, &error));
    CHECK(has_setting(options, "spacing", "3.5"));

    OK(spadec_options_set_numbers(options, "basis_size", pair, 2, &error));
    FAILS(BUFFER_TOO_SMALL, "`values`", spadec_options_get_numbers(options, "basis_size", one, 1, &index, &error));
    REFUSED("`count` is NULL", spadec_options_get_numbers(options, "spacing", one, 1, NULL, &error));
    CHECK(index == 77 && text[0] == '!');
    spadec_options_free(options);
    free(text);
    free(one);
}

static double voxels_of(const spadec_model *model, const spadec_patient *patient) {
    spadec_features *features;
    OK(spadec_model_extract(model, patient, &features, &error));
    const double voxels = diagnostic(features, SPADEC_DIAGNOSTIC_VOXELS);
    spadec_features_free(features);
    return voxels;
}

static void a_model_remembers_settings_for_voxels_and_a_patient_overrides_them(const Study *study) {
    Phantom *specked = allocate(1, sizeof *specked);
    *specked = study->phantoms[0];
    double whole = 0, dim = 0;
    for (size_t at = 0; at < specked->voxels; at++) {
        whole += specked->mask[at];
        dim += specked->mask[at] && specked->image[at] <= 125;
    }
    specked->mask[specked->voxels - 1] = 1;
    spadec_options *options = copy_options(study);
    spadec_patient *patient;
    OK(spadec_options_set_text(options, "parts", "largest", &error));
    spadec_cohort *cohort = cohort_for(study, options);
    spadec_model *model = model_of(cohort, options);
    OK(spadec_patient_new(&patient, &error));
    point_at(patient, specked);
    CHECK(voxels_of(model, patient) == whole && voxels_of(study->model, patient) == whole + 1);
    OK(spadec_options_set_text(options, "parts", "all", &error));
    OK(spadec_patient_set_options(patient, options, &error));
    CHECK(voxels_of(model, patient) == whole + 1);

    specked->mask[specked->voxels - 1] = 0;
    OK(spadec_options_set_text(options, "intensity_range", "0,125", &error));
    OK(spadec_patient_set_options(patient, options, &error));
    CHECK(dim < whole && voxels_of(model, patient) == dim);
    OK(spadec_patient_set_options(patient, NULL, &error));
    CHECK(voxels_of(model, patient) == whole);
    spadec_patient_free(patient);
    spadec_model_free(model);
    spadec_cohort_free(cohort);
    spadec_options_free(options);
    free(specked);
}

void check_settings(const Study *study) {
    a_model_remembers_settings_for_voxels_and_a_patient_overrides_them(study);
    every_setting_is_described_and_takes_its_own_text(study);
    names_and_setters_reach_the_same_fields();
    misuse_changes_nothing(study);
}
