/* The C route: `run TASKS`, as `check` describes it, or `settings`, which lists their names. */
#include "support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Ends the task if the call fails. */
#define TRY(call) if ((call) != SPADEC_OK) return 0

typedef struct {
    const char *verb, *out, *input;
    FILE *warnings;
    spadec_options *options;
    spadec_model *model;
    spadec_job *job;
    spadec_patient *patient;
    spadec_cohort *cohort;
    spadec_fit *fit;
    spadec_features *features[PATIENTS];
} Task;

static Phantom scans[PATIENTS];
static char text[SPADEC_TEXT_CAPACITY];

static const char *path_in(const char *folder, const char *name) {
    static char path[4096];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return path;
}

static FILE *open_in(const char *folder, const char *name, const char *mode) {
    FILE *file = fopen(path_in(folder, name), mode);
    check_at(file != NULL, name, __FILE__, __LINE__);
    return file;
}

static size_t read_file(const char *folder, const char *name, void *contents, size_t capacity) {
    FILE *file = open_in(folder, name, "rb");
    const size_t bytes = fread(contents, 1, capacity, file);
    CHECK(fgetc(file) == EOF && fclose(file) == 0);
    return bytes;
}

static void write_file(const char *folder, const char *name, const void *contents, size_t bytes) {
    FILE *file = open_in(folder, name, "wb");
    CHECK(fwrite(contents, 1, bytes, file) == bytes && fclose(file) == 0);
}

static void read_scans(const char *data) {
    char cases[4096] = {0}, *rest = cases, name[32];
    read_file(data, "cases.txt", cases, sizeof cases - 1);
    for (unsigned p = 0; p < PATIENTS; p++) {
        for (size_t axis = 0; axis < 3; axis++) {
            scans[p].shape[axis] = strtoul(rest, &rest, 10);
        }
        for (size_t entry = 0; entry < 12; entry++) {
            scans[p].voxel_to_world[entry] = strtod(rest, &rest);
        }
        snprintf(name, sizeof name, "image-%u.f64", p + 1);
        read_file(data, name, scans[p].image, sizeof scans[p].image);
        snprintf(name, sizeof name, "mask-%u.u8", p + 1);
        scans[p].voxels = read_file(data, name, scans[p].mask, sizeof scans[p].mask);
    }
}

static int is(const Task *task, const char *verb) {
    return strcmp(task->verb, verb) == 0;
}

static int save_model(Task *task) {
    TRY(spadec_fit_model(task->fit, &task->model, &error));
    TRY(spadec_model_write_file(task->model, path_in(task->out, "model.spadec"), &error));
    return 1;
}

static void write_results(const Task *task) {
    const spadec_job *job = task->job;
    const size_t rows = spadec_job_row_count(job);
    double numbers[100];
    FILE *file = open_in(task->out, "table.tsv", "w");
    for (size_t column = 0; spadec_job_column_name(job, column); column++) {
        fprintf(file, "%s%s", column ? "\t" : "", spadec_job_column_name(job, column));
    }
    for (size_t row = 0; row < rows; row++) {
        for (size_t column = 0; spadec_job_column_name(job, column); column++) {
            fputc(column ? '\t' : '\n', file);
            if (spadec_job_column_kind(job, column) == SPADEC_CELL_TEXT) {
                fputs(spadec_job_text(job, column, row), file);
            } else {
                OK(spadec_job_numbers(job, column, numbers, COUNT(numbers), &error));
                fprintf(file, "%.17g", numbers[row]);
            }
        }
    }
    CHECK(fclose(file) == 0);
}

static int on_table(Task *task) {
    TRY(spadec_job_open(task->input, task->options, &task->job, &error));
    if (is(task, "fit")) {
        TRY(spadec_job_fit(task->job, &task->fit, &error));
    } else {
        TRY(is(task, "check") ? spadec_job_check(task->job, &error) : spadec_job_extract(task->job, task->model, &error));
    }
    for (size_t index = 0; spadec_job_message(task->job, index); index++) {
        fprintf(task->warnings, "%s\n", spadec_job_message(task->job, index));
    }
    write_results(task);
    return !task->fit || save_model(task);
}

static void write_features(const Task *task) {
    const size_t columns = spadec_model_column_count(task->model);
    FILE *file = open_in(task->out, "table.tsv", "w");
    for (size_t column = 0; column < columns; column++) {
        OK(spadec_model_column(task->model, column, NULL, text, sizeof text, &error));
        fprintf(file, "%s%s", column ? "\t" : "", text);
    }
    for (size_t p = 0; p < PATIENTS; p++) {
        for (size_t column = 0; column < columns; column++) {
            int32_t kind;
            double number;
            OK(spadec_features_cell(task->features[p], task->model, column, &kind, &number, text, sizeof text, &error));
            if (kind != SPADEC_CELL_TEXT) {
                snprintf(text, sizeof text, "%.17g", number);
            }
            fprintf(file, "%c%s", column ? '\t' : '\n', text);
        }
        for (size_t index = 0; index < spadec_features_caution_count(task->features[p]); index++) {
            OK(spadec_features_caution(task->features[p], index, NULL, text, sizeof text, &error));
            fprintf(task->warnings, "%s\n", text);
        }
    }
    CHECK(fclose(file) == 0);
}

static int fit_arrays(Task *task) {
    TRY(spadec_cohort_new_for(task->options, &task->cohort, &error));
    for (size_t p = 0; p < PATIENTS; p++) {
        point_at(task->patient, &scans[p]);
        TRY(spadec_cohort_add(task->cohort, task->patient, &error));
    }
    TRY(spadec_fit_new(task->cohort, task->options, &task->fit, &error));
    for (size_t index = 0; index < spadec_fit_warning_count(task->fit); index++) {
        int32_t code;
        OK(spadec_fit_warning(task->fit, index, &code, text, sizeof text, &error));
        /* Each patient's own cautions follow, in its place. */
        if (code != SPADEC_WARNING_DOUBTFUL_PATIENTS) {
            fprintf(task->warnings, "%s\n", text);
        }
    }
    return save_model(task);
}

static int on_arrays(Task *task) {
    static double predicted[MOST_VOXELS];
    read_scans(task->input);
    TRY(spadec_patient_new(&task->patient, &error));
    if (is(task, "predict")) {
        point_at(task->patient, &scans[0]);
        TRY(spadec_model_predict_volume(task->model, task->patient, predicted, NULL, MOST_VOXELS, &error));
        write_file(task->out, "predicted.f64", predicted, scans[0].voxels * sizeof(double));
        return 1;
    }
    if (is(task, "fit") && !fit_arrays(task)) {
        return 0;
    }
    for (size_t p = 0; p < PATIENTS; p++) {
        point_at(task->patient, &scans[p]);
        TRY(spadec_patient_set_options(task->patient, task->options, &error));
        TRY(task->fit ? spadec_fit_features(task->fit, p, &task->features[p], &error)
                      : spadec_model_extract(task->model, task->patient, &task->features[p], &error));
    }
    write_features(task);
    return 1;
}

static char *next_field(void) {
    return strtok(NULL, "\t\n");
}

static int perform(Task *task) {
    const char *model = next_field();
    if (strcmp(model, "-") != 0) {
        TRY(spadec_model_read_file(model, &task->model, &error));
    }
    TRY(spadec_options_new(&task->options, &error));
    for (char *name = next_field(); name; name = next_field()) {
        char *value = strchr(name, '=');
        *value++ = 0;
        TRY(spadec_options_set_text(task->options, name, value, &error));
    }
    const char *dot = strrchr(task->input, '.');
    return dot && strcmp(dot, ".csv") == 0 ? on_table(task) : on_arrays(task);
}

static void run(char *line) {
    Task task = {.verb = strtok(line, "\t")};
    task.out = next_field();
    task.input = next_field();
    task.warnings = open_in(task.out, "warnings.txt", "w");
    if (!perform(&task)) {
        write_file(task.out, "error.txt", error.message, strlen(error.message));
    }
    CHECK(fclose(task.warnings) == 0);
    for (size_t p = 0; p < PATIENTS; p++) {
        spadec_features_free(task.features[p]);
    }
    spadec_fit_free(task.fit);
    spadec_cohort_free(task.cohort);
    spadec_patient_free(task.patient);
    spadec_job_free(task.job);
    spadec_model_free(task.model);
    spadec_options_free(task.options);
}

int main(int argc, char **argv) {
    if (argc == 2 && strcmp(argv[1], "settings") == 0) {
        for (size_t index = 0; index < spadec_setting_count(); index++) {
            OK(spadec_setting_describe(index, SPADEC_SETTING_NAME, text, sizeof text, &error));
            puts(text);
        }
        return 0;
    }
    CHECK(argc == 3 && strcmp(argv[1], "run") == 0);
    static char line[16384];
    FILE *tasks = fopen(argv[2], "r");
    CHECK(tasks);
    while (fgets(line, sizeof line, tasks)) {
        run(line);
    }
    return fclose(tasks);
}
