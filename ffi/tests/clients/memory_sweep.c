/* Memory runs out at every point of a fit from arrays, in both frames, and the answer is always a
 * status or the right model. Each try has a process of its own, so that every abort is listed. */
#include "allocator.h"
#include "study.h"

#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { FITTED, REFUSED_GENTLY = 10, WRONG };

typedef struct {
    const Study *study;
    const spadec_options *options;
    uint64_t hash;
} Job;

/* Only a child calls it, whose end frees the handles. */
static int fit(const Job *job) {
    spadec_cohort *cohort = NULL;
    spadec_fit *fitted = NULL;
    spadec_model *model = NULL;
    spadec_features *features = NULL;
    spadec_status status = spadec_cohort_new_for(job->options, &cohort, &error);
    for (size_t p = 0; p < PATIENTS && !status; p++) {
        status = spadec_cohort_add(cohort, job->study->patients[p], &error);
    }
    status = status ? status : spadec_fit_new(cohort, job->options, &fitted, &error);
    status = status ? status : spadec_fit_model(fitted, &model, &error);
    status = status ? status : spadec_fit_features(fitted, 0, &features, &error);
    status = status ? status : spadec_model_extract(model, job->study->patients[0], &features, &error);
    if (status == SPADEC_OK) {
        return spadec_model_hash(model) == job->hash ? FITTED : WRONG;
    }
    return status == SPADEC_ERROR_OUT_OF_MEMORY ? REFUSED_GENTLY : WRONG;
}

static void allow_requests(size_t count) {
    last_allowed = allocations + count;
}

static void allow_pages(size_t count) {
    char pages[64] = {0};
    FILE *file = fopen("/proc/self/statm", "r");
    CHECK(file && fgets(pages, sizeof pages, file) && fclose(file) == 0);
    const rlim_t bytes = (strtoul(pages, NULL, 10) + count) * (size_t)sysconf(_SC_PAGESIZE);
    CHECK(setrlimit(RLIMIT_AS, &(struct rlimit){bytes, bytes}) == 0);
    /* What earlier fits gave back would otherwise serve this one. */
    for (size_t spare = mallinfo2().fordblks / 256; spare > 0; spare--) {
        void *volatile taken = malloc(240);
        (void)taken; /* NOLINT(clang-analyzer-unix.Malloc) */
    }
}

/* Raises the allowance until the fit succeeds, and counts the tries that ended badly. */
static size_t sweep(const Job *job, void (*allow)(size_t), size_t step, const char *unit) {
    size_t refusals = 0, faults = 0;
    for (size_t allowance = 0;; allowance += step) {
        int status = 0;
        const pid_t child = fork();
        if (child == 0) {
            allow(allowance);
            _exit(fit(job));
        }
        CHECK(child > 0 && waitpid(child, &status, 0) == child);
        const int end = WIFEXITED(status) ? WEXITSTATUS(status) : WRONG;
        if (end == FITTED) {
            break;
        }
        if (end == REFUSED_GENTLY) {
            refusals++;
        } else {
            fprintf(stderr, "%s with %zu %s\n", WIFEXITED(status) ? "a wrong answer" : "an abort", allowance, unit);
            CHECK(++faults < 300);
        }
    }
    fprintf(stderr, "%zu limits on %s gave a status, and %zu did not\n", refusals, unit, faults);
    CHECK(refusals > 3);
    return faults;
}

int main(void) {
    Study *study = open_study();
    enum { FRAMES = 2 };
    spadec_options *frames[FRAMES] = {copy_options(study), lesion_options()};
    size_t faults = 0;
    OK(spadec_options_set_text(frames[0], "basis_size", "5,8", &error));
    OK(spadec_options_set_text(frames[0], "spacing", "5", &error));
    OK(spadec_options_set_text(frames[0], "scale_profile", "true", &error));
    for (size_t frame = 0; frame < FRAMES; frame++) {
        OK(spadec_options_set_text(frames[frame], "max_iterations", "3", &error));
        spadec_cohort *cohort = cohort_for(study, frames[frame]);
        spadec_model *model = model_of(cohort, frames[frame]);
        const Job job = {study, frames[frame], spadec_model_hash(model)};
        faults += sweep(&job, allow_requests, 1, "allocations");
        faults += sweep(&job, allow_pages, 4, "pages");
        spadec_model_free(model);
        spadec_cohort_free(cohort);
        spadec_options_free(frames[frame]);
    }
    close_study(study);
    return faults > 0;
}
