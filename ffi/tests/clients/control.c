/* The host stays in charge of threads, time and memory. */
#include "study.h"

#include <dirent.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static int running_threads(void) {
    DIR *tasks = opendir("/proc/self/task");
    int count = 0;
    CHECK(tasks);
    for (const struct dirent *task = readdir(tasks); task; task = readdir(tasks)) {
        count += task->d_name[0] != '.';
    }
    closedir(tasks);
    return count;
}

/* The kernel can list a thread for a moment after it was joined. */
static int only_this_thread_is_left(void) {
    const struct timespec moment = {0, 10000000};
    for (int tries = 0; tries < 500 && running_threads() > 1; tries++) {
        nanosleep(&moment, NULL);
    }
    return running_threads() == 1;
}

typedef struct {
    pthread_t caller;
    int32_t cancel_at, stage;
    double fraction;
    int threads, cancelled;
} Watch;

static int32_t watch_progress(int32_t stage, double fraction, void *user_data) {
    Watch *watch = user_data;
    CHECK(pthread_equal(pthread_self(), watch->caller) && !watch->cancelled);
    CHECK(stage > watch->stage || (stage == watch->stage && fraction >= watch->fraction));
    CHECK(fraction >= 0 && fraction <= 1 && strcmp(spadec_stage_name(stage), "unknown") != 0);
    CHECK(stage == watch->stage || running_threads() == watch->threads);
    watch->stage = stage;
    watch->fraction = fraction;
    watch->cancelled = stage == watch->cancel_at;
    return watch->cancelled;
}

static spadec_status watched_fit(const Study *study, spadec_options *options, Watch *watch, spadec_fit **fit) {
    watch->caller = pthread_self();
    watch->stage = -1;
    OK(spadec_options_set_threads(options, (size_t)watch->threads, &error));
    OK(spadec_options_set_progress(options, watch_progress, watch, &error));
    const spadec_status status = spadec_fit_new(study->cohort, options, fit, &error);
    CHECK(only_this_thread_is_left());
    spadec_options_free(options);
    return status;
}

static void the_thread_count_is_obeyed_and_changes_nothing(const Study *study) {
    for (int threads = 1; threads <= 3; threads += 2) {
        Watch watch = {.cancel_at = -1, .threads = threads};
        spadec_fit *fit;
        OK(watched_fit(study, copy_options(study), &watch, &fit));
        CHECK(watch.stage == SPADEC_STAGE_FEATURES && finish(fit) == spadec_model_hash(study->model));
    }
}

static void every_stage_can_be_cancelled(const Study *study) {
    const size_t sizes[] = {5, 8};
    for (int32_t stage = SPADEC_STAGE_DOMAIN; stage <= SPADEC_STAGE_FEATURES; stage++) {
        Watch watch = {.cancel_at = stage, .threads = 2};
        spadec_options *options = copy_options(study);
        spadec_fit *fit = NULL;
        OK(spadec_options_set_basis_sizes(options, sizes, 2, &error));
        if (stage == SPADEC_STAGE_CROSS_VALIDATION) {
            OK(spadec_options_set_selection(options, SPADEC_SELECTION_CROSS_VALIDATION, &error));
        }
        FAILS(CANCELLED, "cancelled", watched_fit(study, options, &watch, &fit));
        CHECK(fit == NULL && watch.stage == stage);
    }
}

static void a_fit_over_budget_is_refused_before_it_starts(const Study *study) {
    Watch watch = {.cancel_at = -1, .threads = 1};
    spadec_options *options = copy_options(study);
    spadec_fit *fit = NULL;
    OK(spadec_options_set_memory_budget(options, 1000000, &error));
    FAILS(OVER_BUDGET, "budget is 1 MB", watched_fit(study, options, &watch, &fit));
    CHECK(fit == NULL && watch.stage == SPADEC_STAGE_DOMAIN);
}

typedef struct {
    const Study *study;
    const Row *expected;
    size_t number;
} Worker;

static void *extract_all(void *argument) {
    const Worker *worker = argument;
    const spadec_model *model = worker->study->model;
    const size_t bytes = spadec_model_workspace_bytes(model);
    void *workspace = allocate(bytes, 1);
    for (size_t p = 0; p < PATIENTS; p++) {
        const spadec_patient *patient = worker->study->patients[p];
        spadec_features *features;
        spadec_error own;
        CHECK(same_row(extract(model, patient), worker->expected[p]));
        CHECK(spadec_model_extract_in(model, patient, workspace, worker->number, &features, &own) != SPADEC_OK);
        CHECK(spadec_model_extract_in(model, patient, workspace, bytes, &features, &own) == SPADEC_OK);
        CHECK(same_row(row_of(features), worker->expected[p]));
        CHECK(strtoul(strpbrk(own.message, "0123456789"), NULL, 10) == worker->number);
    }
    free(workspace);
    return NULL;
}

static void threads_share_a_model_and_keep_their_own_errors(const Study *study) {
    pthread_t threads[6];
    Worker workers[6];
    Row expected[PATIENTS];
    for (size_t p = 0; p < PATIENTS; p++) {
        expected[p] = extract(study->model, study->patients[p]);
    }
    for (size_t number = 0; number < COUNT(threads); number++) {
        workers[number] = (Worker){study, expected, number};
        CHECK(pthread_create(&threads[number], NULL, extract_all, &workers[number]) == 0);
    }
    for (size_t number = 0; number < COUNT(threads); number++) {
        CHECK(pthread_join(threads[number], NULL) == 0);
    }
}

void check_control(const Study *study) {
    CHECK(only_this_thread_is_left());
    the_thread_count_is_obeyed_and_changes_nothing(study);
    every_stage_can_be_cancelled(study);
    a_fit_over_budget_is_refused_before_it_starts(study);
    threads_share_a_model_and_keep_their_own_errors(study);
}
