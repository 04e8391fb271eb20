/* Work on a table of files or points: its messages and its results. */
#include "shim.h"

#include <R_ext/Memory.h>
#include <stdlib.h>
#include <string.h>

/* Failed work still has messages and results, so its status is kept for R to look at. */
struct finished_job {
    spadec_job *job;
    spadec_fit *fit;
    spadec_status status;
    spadec_error error;
};

void free_job(finished_job *done) {
    if (!done) return;
    spadec_fit_free(done->fit);
    spadec_job_free(done->job);
    free(done);
}

typedef struct {
    const char *path, **names, **cells;
    size_t name_count, cell_count;
    int fits;
    const spadec_model *model;
} job_input;

/* A job copies the progress callback when it is opened, and that lasts for one long call. So each
 * job is opened for one piece of work. */
static spadec_status work_on_table(const void *data, const spadec_options *options, void **result,
                                   spadec_error *error) {
    const job_input *input = data;
    finished_job *done = *result = calloc(1, sizeof *done);
    if (!done) {
        error->patient = -1;
        strcpy(error->message, "out of memory");
        return SPADEC_ERROR_OUT_OF_MEMORY;
    }
    spadec_status status = input->path
                               ? spadec_job_open(input->path, options, &done->job, error)
                               : spadec_job_new(input->names, input->name_count, input->cells,
                                                input->cell_count, options, &done->job, error);
    if (status != SPADEC_OK) return status;
    if (input->model) {
        done->status = spadec_job_extract(done->job, input->model, &done->error);
    } else if (input->fits) {
        done->status = spadec_job_fit(done->job, &done->fit, &done->error);
    } else {
        done->status = spadec_job_check(done->job, &done->error);
    }
    return SPADEC_OK;
}

static const char **texts_of(SEXP strings) {
    const char **texts = (const char **)(void *)R_alloc(length_of(strings), sizeof *texts);
    for (R_xlen_t i = 0; i < Rf_xlength(strings); i++) texts[i] = CHAR(STRING_ELT(strings, i));
    return texts;
}

/* `table` has a path, or names and cells in UTF-8. `task` is a model to extract with, TRUE to fit
 * or FALSE to check. */
SEXP run_job(SEXP table, SEXP task, SEXP options, SEXP watcher) {
    SEXP path = entry(table, "path"), names = entry(table, "names"), cells = entry(table, "cells");
    job_input input = {
        .path = path == R_NilValue ? NULL : path_of(path),
        .names = texts_of(names),
        .cells = texts_of(cells),
        .name_count = length_of(names),
        .cell_count = length_of(cells),
        .fits = Rf_isLogical(task) && Rf_asLogical(task),
        .model = Rf_isLogical(task) ? NULL : held(task, MODEL),
    };
    return run_interruptibly(work_on_table, &input, options, watcher, JOB);
}

static SEXP messages_of(const spadec_job *job) {
    size_t count = 0;
    while (spadec_job_message(job, count)) count++;
    SEXP record = begin_record();
    SEXP texts = put_column(record, "text", STRSXP, count);
    SEXP codes = put_column(record, "code", STRSXP, count);
    SEXP patients = put_column(record, "patient", STRSXP, count);
    int *is_problem = LOGICAL(put_column(record, "is_problem", LGLSXP, count));
    for (size_t i = 0; i < count; i++) {
        int64_t patient = spadec_job_message_patient(job, i);
        set_text(texts, i, spadec_job_message(job, i));
        set_text(codes, i, spadec_job_message_code(job, i));
        set_text(patients, i, patient < 0 ? NULL : spadec_job_patient_id(job, (size_t)patient));
        is_problem[i] = spadec_job_message_is_problem(job, i);
    }
    return finish_record(record);
}

static SEXP column_of(const spadec_job *job, size_t column) {
    spadec_error error;
    size_t rows = spadec_job_row_count(job);
    int32_t kind = spadec_job_column_kind(job, column);
    SEXP record = begin_record();
    put_text(record, "name", spadec_job_column_name(job, column));
    put_text(record, "role", role_name(spadec_job_column_role(job, column)));
    put_text(record, "kind", kind_name(kind));
    if (kind == SPADEC_CELL_TEXT) {
        SEXP texts = put_column(record, "cells", STRSXP, rows);
        for (size_t row = 0; row < rows; row++) {
            set_text(texts, row, spadec_job_text(job, column, row));
        }
    } else {
        double *numbers = put_vector(record, "cells", rows);
        check(spadec_job_numbers(job, column, numbers, rows, &error), &error);
    }
    return finish_record(record);
}

SEXP job_describe(SEXP handle) {
    const finished_job *done = held(handle, JOB);
    const spadec_job *job = done->job;
    size_t row_count = spadec_job_row_count(job), column_count = 0;
    while (spadec_job_column_name(job, column_count)) column_count++;

    SEXP record = begin_record();
    put_text(record, "status", spadec_status_name(done->status));
    put_text(record, "reason", done->error.message);
    put_count(record, "patients", spadec_job_patient_count(job));
    put_count(record, "failed", spadec_job_failed_count(job));
    put(record, "messages", messages_of(job));
    double *rows = put_vector(record, "rows", row_count);
    for (size_t row = 0; row < row_count; row++) {
        rows[row] = (double)spadec_job_row_patient(job, row) + 1;
    }
    SEXP columns = put_column(record, "columns", VECSXP, column_count);
    for (size_t column = 0; column < column_count; column++) {
        SET_VECTOR_ELT(columns, (R_xlen_t)column, column_of(job, column));
    }
    return finish_record(record);
}

SEXP job_take_fit(SEXP job) {
    finished_job *done = held(job, JOB);
    SEXP handle = new_handle(FIT);
    hold(handle, done->fit);
    done->fit = NULL;
    return handle;
}

static const spadec_job *job_in(SEXP handle) { return ((finished_job *)held(handle, JOB))->job; }

SEXP job_features(SEXP job, SEXP position) {
    spadec_error error;
    spadec_features *features = NULL;
    SEXP handle = PROTECT(new_handle(FEATURES));
    check(spadec_job_features(job_in(job), as_index(position), &features, &error), &error);
    hold(handle, features);
    UNPROTECT(1);
    return handle;
}

SEXP job_patient(SEXP job, SEXP position, SEXP dimension) {
    spadec_error error;
    spadec_patient *patient = NULL;
    SEXP handle = PROTECT(new_handle(PATIENT));
    check(spadec_job_patient(job_in(job), as_index(position), &patient, &error), &error);
    hold(handle, patient);
    SEXP copy = PROTECT(spadec_patient_voxel_count(patient) > 0
                            ? copy_scan(patient)
                            : copy_points(patient, as_count(Rf_asReal(dimension))));
    release(handle);
    UNPROTECT(2);
    return copy;
}
