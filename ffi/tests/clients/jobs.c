/* Work on tables. */
#include "study.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

static const char *const names[] = {"patient", "Image", "Mask", "site"};
static const char *const cells[] = {"Zo\xc3\xa9", "image-1.nii", "mask-1.nii", "007",
                                    "lost",       "absent.nii",  "mask-2.nii", "",
                                    "last",       "image-3.nii", "mask-3.nii", "Leeds"};

static int is(const char *found, const char *expected) {
    return found && strcmp(found, expected) == 0;
}

static size_t job_column(const spadec_job *job, const char *name) {
    size_t column = 0;
    while (!is(spadec_job_column_name(job, column), name)) {
        CHECK(spadec_job_column_name(job, column++));
    }
    return column;
}

static void a_table_gives_the_model_of_its_arrays(const Study *study, const spadec_options *options) {
    spadec_cohort *cohort = cohort_for(study, options);
    spadec_model *model = model_of(cohort, options);
    const uint64_t hash = spadec_model_hash(model);
    spadec_cohort_free(cohort);
    spadec_job *job;
    spadec_fit *fit;
    OK(spadec_fit_table_file("cohort.csv", options, &fit, &error));
    const size_t warnings = spadec_fit_warning_count(fit);
    CHECK(finish(fit) == hash);

    OK(spadec_job_open("cohort.csv", options, &job, &error));
    CHECK(spadec_job_patient_count(job) == PATIENTS && spadec_job_row_count(job) == 0);
    OK(spadec_job_cohort(job, &cohort, &error));
    OK(spadec_job_fit(job, &fit, &error));
    CHECK(!spadec_job_message(job, warnings) && (warnings == 0 || spadec_job_message(job, warnings - 1)));
    double *means = numbers(PATIENTS);
    OK(spadec_job_numbers(job, job_column(job, "mean"), means, PATIENTS, &error));
    spadec_job_free(job);
    for (size_t p = 0; p < PATIENTS; p++) {
        CHECK(means[p] == extract(model, study->patients[p]).numbers[0]);
    }
    CHECK(finish(fit) == hash);
    OK(spadec_fit_new(cohort, options, &fit, &error));
    CHECK(finish(fit) == hash);
    spadec_cohort_free(cohort);
    spadec_model_free(model);
    free(means);
}

static void only_the_lost_patient_has_a_problem(const spadec_job *job) {
    size_t problems = 0;
    for (size_t index = 0; spadec_job_message(job, index); index++) {
        if (spadec_job_message_is_problem(job, index)) {
            CHECK(strstr(spadec_job_message(job, index), "patient lost: ") && spadec_job_message_patient(job, index) == 1);
            CHECK(is(spadec_job_message_code(job, index), "file"));
            problems++;
        }
    }
    CHECK(problems == 1 && spadec_job_failed_count(job) == 1 && error.patient == 1);
}

static void a_bad_patient_stops_a_fit_and_not_an_extraction(const Study *study) {
    spadec_job *job;
    spadec_fit *fit = NULL;
    spadec_features *features = NULL;
    spadec_patient *patient = NULL;
    double *pair = numbers(2);
    OK(spadec_job_new(names, COUNT(names), cells, COUNT(cells), NULL, &job, &error));
    CHECK(is(spadec_job_patient_id(job, 0), cells[0]) && !spadec_job_patient_id(job, 3));
    FAILS(INVALID_DATA, "absent.nii", spadec_job_fit(job, &fit, &error));
    only_the_lost_patient_has_a_problem(job);
    CHECK(fit == NULL && spadec_job_row_count(job) == 0);
    FAILS(INVALID_DATA, "absent.nii", spadec_job_check(job, &error));
    only_the_lost_patient_has_a_problem(job);
    CHECK(spadec_job_row_count(job) == 2);
    REFUSED("`index`", spadec_job_features(job, 0, &features, &error));

    FAILS(INVALID_DATA, "absent.nii", spadec_job_extract(job, study->model, &error));
    only_the_lost_patient_has_a_problem(job);
    CHECK(spadec_job_row_count(job) == 2 && spadec_job_row_patient(job, 1) == 2 && spadec_job_row_patient(job, 2) == -1);
    const size_t site = job_column(job, "site"), theta = job_column(job, "theta_1");
    CHECK(spadec_job_column_role(job, 0) == SPADEC_ROLE_ID && spadec_job_column_role(job, site) == SPADEC_ROLE_INPUT);
    CHECK(spadec_job_column_kind(job, site) == SPADEC_CELL_TEXT && spadec_job_column_kind(job, theta) == SPADEC_CELL_NUMBER);
    CHECK(is(spadec_job_text(job, site, 0), "007") && is(spadec_job_text(job, 0, 1), "last"));
    CHECK(!spadec_job_text(job, site, 2) && !spadec_job_text(job, theta, 0));
    CHECK(strstr(spadec_job_column_meaning(job, theta), "component"));
    REFUSED("`column`", spadec_job_numbers(job, site, pair, 2, &error));
    REFUSED("`column`", spadec_job_numbers(job, SIZE_MAX, pair, 2, &error));
    REFUSED("`values` is NULL", spadec_job_numbers(job, theta, NULL, 2, &error));
    FAILS(BUFFER_TOO_SMALL, "room for 1", spadec_job_numbers(job, theta, pair, 1, &error));
    OK(spadec_job_numbers(job, theta, pair, 2, &error));

    REFUSED("`index`", spadec_job_features(job, 1, &features, &error));
    REFUSED("past the end", spadec_job_patient(job, 3, &patient, &error));
    FAILS(INVALID_DATA, "absent.nii", spadec_job_patient(job, 1, &patient, &error));
    OK(spadec_job_features(job, 2, &features, &error));
    OK(spadec_job_patient(job, 2, &patient, &error));
    spadec_job_free(job);
    const Row expected = extract(study->model, study->patients[2]);
    CHECK(pair[1] == expected.numbers[1] && same_row(row_of(features), expected));
    CHECK(same_row(extract(study->model, patient), expected));
    spadec_features_free(features);
    spadec_patient_free(patient);
    free(pair);
}

typedef struct {
    pthread_t caller;
    int32_t cancel_at;
    int cancelled;
} Watch;

static int32_t watch_progress(int32_t stage, double fraction, void *user_data) {
    Watch *watch = user_data;
    CHECK(pthread_equal(pthread_self(), watch->caller) && !watch->cancelled && fraction >= 0 && fraction <= 1);
    watch->cancelled = stage == watch->cancel_at;
    return watch->cancelled;
}

static void a_job_can_be_cancelled_and_run_again(const Study *study, const char *threads) {
    Watch watch = {pthread_self(), SPADEC_STAGE_READING, 0};
    spadec_options *options = copy_options(study);
    spadec_job *job;
    spadec_fit *fit = NULL;
    OK(spadec_options_set_text(options, "threads", threads, &error));
    OK(spadec_options_set_progress(options, watch_progress, &watch, &error));
    OK(spadec_job_open("cohort.csv", options, &job, &error));
    spadec_options_free(options);
    FAILS(CANCELLED, "cancelled", spadec_job_check(job, &error));
    FAILS(INVALID_ARGUMENT, "fixed by the model", spadec_job_extract(job, study->model, &error));
    watch.cancelled = 0;
    FAILS(CANCELLED, "cancelled", spadec_job_fit(job, &fit, &error));
    watch = (Watch){pthread_self(), SPADEC_STAGE_SELECTION, 0};
    FAILS(CANCELLED, "cancelled", spadec_job_fit(job, &fit, &error));
    CHECK(fit == NULL && spadec_job_row_count(job) == 0 && spadec_job_failed_count(job) == 0);
    watch = (Watch){pthread_self(), -1, 0};
    OK(spadec_job_fit(job, &fit, &error));
    CHECK(finish(fit) == spadec_model_hash(study->model));
    spadec_job_free(job);

    watch = (Watch){pthread_self(), SPADEC_STAGE_READING, 0};
    OK(spadec_options_new(&options, &error));
    OK(spadec_options_set_progress(options, watch_progress, &watch, &error));
    OK(spadec_job_open("cohort.csv", options, &job, &error));
    FAILS(CANCELLED, "cancelled", spadec_job_extract(job, study->model, &error));
    spadec_options_free(options);
    spadec_job_free(job);
}

static void misuse(const Study *study) {
    const char *const holes[] = {"a", "image-1.nii", NULL, ""}, *const latin[] = {"Zo\xe9", "image-1.nii", "mask-1.nii", ""};
    spadec_job *job = NULL, *wrong = mistyped(study->model);
    spadec_fit *fit = NULL;
    spadec_cohort *cohort = NULL;
    REFUSED("`path` is NULL", spadec_job_open(NULL, NULL, &job, &error));
    REFUSED("`job` is NULL", spadec_job_open("cohort.csv", NULL, NULL, &error));
    REFUSED("`fit` is NULL", spadec_fit_table_file("cohort.csv", NULL, NULL, &error));
    FAILS(FILE, "absent.csv", spadec_job_open("absent.csv", NULL, &job, &error));
    FAILS(FILE, "absent.csv", spadec_fit_table_file("absent.csv", NULL, &fit, &error));
    FAILS(INVALID_DATA, "cases.txt", spadec_job_open("cases.txt", NULL, &job, &error));
    FAILS(INVALID_DATA, "Mask", spadec_job_new(names, 2, cells, 2, NULL, &job, &error));
    REFUSED("`names` is NULL", spadec_job_new(NULL, 4, cells, 4, NULL, &job, &error));
    REFUSED("`cells` is NULL", spadec_job_new(names, 4, holes, 4, NULL, &job, &error));
    REFUSED("UTF-8", spadec_job_new(names, 4, latin, 4, NULL, &job, &error));
    CHECK(spadec_job_new(names, 4, cells, 7, NULL, &job, NULL) != SPADEC_OK);
    CHECK(spadec_job_new(NULL, 0, NULL, 0, NULL, &job, NULL) != SPADEC_OK);
    REFUSED("`job` is NULL", spadec_job_check(NULL, &error));
    REFUSED("not a live handle", spadec_job_fit(wrong, &fit, &error));
    REFUSED("not a live handle", spadec_job_cohort(wrong, &cohort, &error));
    REFUSED("not a live handle", spadec_job_extract(wrong, study->model, &error));
    CHECK(job == NULL && fit == NULL && cohort == NULL);
    CHECK(spadec_job_patient_count(wrong) + spadec_job_row_count(wrong) + spadec_job_failed_count(NULL) == 0);
    CHECK(!spadec_job_message(wrong, 0) && !spadec_job_message_code(NULL, 0) && !spadec_job_column_meaning(wrong, 0));
    CHECK(spadec_job_column_role(wrong, 0) == -1 && spadec_job_message_patient(NULL, 0) == -1);
    spadec_job_free(wrong);
    spadec_job_free(NULL);

    OK(spadec_job_open("cohort.csv", NULL, &job, &error));
    REFUSED("`model` is NULL", spadec_job_extract(job, NULL, &error));
    REFUSED("`fit` is NULL", spadec_job_fit(job, NULL, &error));
    spadec_job_free(job);
}

void check_jobs(const Study *study) {
    spadec_options *lesion = lesion_options();
    a_table_gives_the_model_of_its_arrays(study, study->options);
    a_table_gives_the_model_of_its_arrays(study, lesion);
    spadec_options_free(lesion);
    a_bad_patient_stops_a_fit_and_not_an_extraction(study);
    a_job_can_be_cancelled_and_run_again(study, "1");
    a_job_can_be_cancelled_and_run_again(study, "3");
    misuse(study);
}
