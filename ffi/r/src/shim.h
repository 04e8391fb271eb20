/* The shim between R and spadec's C interface.
 *
 * Any R call may longjmp. So none is made beneath a call into the library, and all that the library
 * allocates is owned by an R handle before the next R call. */
#ifndef SPADEC_SHIM_H
#define SPADEC_SHIM_H

#define R_NO_REMAP
#define STRICT_R_HEADERS
#include <Rinternals.h>
#include <spadec.h>

/* handles.c */

typedef enum { OPTIONS, COHORT, FIT, MODEL, PATIENT, FEATURES, BASIS, JOB, KIND_COUNT } handle_kind;

/* An empty handle. Make and protect it first, then give it its object with hold(). */
SEXP new_handle(handle_kind kind);
void hold(SEXP handle, void *object);
void *held(SEXP handle, handle_kind kind);
SEXP release(SEXP handle);
SEXP is_live(SEXP handle);
SEXP new_reference(SEXP value);
SEXP follow_reference(SEXP reference);

/* values.c */

/* Signals an R error unless the status is SPADEC_OK. */
void check(spadec_status status, const spadec_error *error);
/* The entry of a list with this name, or NULL. */
SEXP entry(SEXP list, const char *name);
size_t length_of(SEXP vector);
const double *numbers_of(SEXP vector);
size_t as_count(double number);
/* R counts from 1. */
size_t as_index(SEXP position);
int as_int(size_t count);
/* NULL becomes NA. */
SEXP utf8(const char *text);
void set_text(SEXP texts, size_t index, const char *text);
/* A matrix with a column for each point that is a column of `points`. */
SEXP per_point(size_t rows, SEXP points);

/* A growing named list. It and all that is put in it are protected until it is finished. */
SEXP begin_record(void);
SEXP put(SEXP record, const char *name, SEXP value);
void put_number(SEXP record, const char *name, double number);
void put_count(SEXP record, const char *name, size_t count);
void put_hash(SEXP record, const char *name, uint64_t hash);
void put_text(SEXP record, const char *name, const char *text);
SEXP put_column(SEXP record, const char *name, SEXPTYPE type, size_t length);
double *put_vector(SEXP record, const char *name, size_t length);
double *put_matrix(SEXP record, const char *name, size_t rows, size_t columns);
SEXP finish_record(SEXP record);

/* worker.c */

typedef spadec_status (*long_call)(const void *input, const spadec_options *options, void **result,
                                   spadec_error *error);

/* Makes the call on a thread of its own while R waits, hears interrupts and calls `watcher`, an R
 * function or NULL. Returns a handle on the result. */
SEXP run_interruptibly(long_call call, const void *input, SEXP options, SEXP watcher,
                       handle_kind kind);

/* patient.c */

/* Refers to the arrays in a list from R, whose `options`, if it has any, choose among a scan's
 * voxels. It lasts until the .Call returns and needs no freeing. */
const spadec_patient *borrow_patient(SEXP patient);

/* model.c */

SEXP saved_form(const spadec_model *model);

/* columns.c */

const char *role_name(int32_t role);
const char *kind_name(int32_t kind);

/* files.c */

/* A path as the library takes it on this system. */
const char *path_of(SEXP path);
/* A patient from files, or from a point table, as the list that borrow_patient() reads. */
SEXP copy_scan(const spadec_patient *patient);
SEXP copy_points(const spadec_patient *patient, size_t dimension);

/* job.c */

typedef struct finished_job finished_job;
void free_job(finished_job *done);

/* The routines that R calls, beside those of handles.c. */

SEXP settings_describe(void);
SEXP setting_find(SEXP name);
SEXP new_options(SEXP settings);
SEXP option_numbers(SEXP options, SEXP setting);
SEXP option_text(SEXP options, SEXP setting);
SEXP read_scan(SEXP image, SEXP mask, SEXP options);
SEXP read_model(SEXP path);
SEXP write_model(SEXP model, SEXP path);
SEXP run_job(SEXP table, SEXP task, SEXP options, SEXP watcher);
SEXP job_describe(SEXP job);
SEXP job_take_fit(SEXP job);
SEXP job_features(SEXP job, SEXP position);
SEXP job_patient(SEXP job, SEXP position, SEXP dimension);
SEXP new_cohort(SEXP options);
SEXP cohort_add(SEXP cohort, SEXP patient);
SEXP cohort_join(SEXP cohort, SEXP first, SEXP second);
SEXP new_fit(SEXP cohort, SEXP options, SEXP basis, SEXP watcher);
SEXP fit_describe(SEXP fit);
SEXP fit_features(SEXP fit, SEXP position);
SEXP new_model(SEXP bytes);
SEXP model_describe(SEXP model);
SEXP model_options(SEXP model);
SEXP model_columns(SEXP model);
SEXP model_components(SEXP model, SEXP points);
SEXP model_covariance(SEXP model, SEXP first, SEXP second);
SEXP model_extract(SEXP model, SEXP patient);
SEXP model_locate(SEXP model, SEXP patient);
SEXP model_predict(SEXP model, SEXP features, SEXP points);
SEXP features_describe(SEXP features, SEXP model);
SEXP features_row(SEXP features, SEXP model);
SEXP new_basis(SEXP points, SEXP size, SEXP options, SEXP watcher);
SEXP basis_describe(SEXP basis);
SEXP basis_evaluate(SEXP basis, SEXP points);

#endif
