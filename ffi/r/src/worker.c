/* Long calls run on a second thread, which never touches R. R's own thread waits here with no Rust
 * frame on its stack, so an interrupt, a time limit or an error in the watcher may jump out. On the
 * way out the work is cancelled and the thread joined. */
#define _POSIX_C_SOURCE 200809L

#include "shim.h"

#include <R_ext/Utils.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>
#include <time.h>

enum { POLL_NANOSECONDS = 50000000, SECOND = 1000000000, STACK_BYTES = 8 << 20, NOT_STARTED = -1 };

typedef struct {
    int32_t stage;
    double fraction;
    int finished;
} job_state;

typedef struct {
    long_call call;
    const void *input;
    spadec_options *options;
    SEXP watcher, handle;
    pthread_t thread;

    /* Read only after the join. */
    spadec_status status;
    spadec_error error;
    void *result;

    /* Guarded by the mutex. */
    pthread_mutex_t mutex;
    pthread_cond_t wake;
    job_state state;
    int cancelled;
} job;

static int32_t note_progress(int32_t stage, double fraction, void *data) {
    job *work = data;
    pthread_mutex_lock(&work->mutex);
    if (stage != work->state.stage) pthread_cond_signal(&work->wake);
    work->state.stage = stage;
    work->state.fraction = fraction;
    int cancelled = work->cancelled;
    pthread_mutex_unlock(&work->mutex);
    return cancelled;
}

static void *work_alone(void *data) {
    job *work = data;
    work->status = work->call(work->input, work->options, &work->result, &work->error);
    pthread_mutex_lock(&work->mutex);
    work->state.finished = 1;
    pthread_cond_signal(&work->wake);
    pthread_mutex_unlock(&work->mutex);
    return NULL;
}

/* The thread and those that it starts block all signals, which R expects on its own thread. */
static int start(job *work) {
    pthread_attr_t attributes;
    int failure = pthread_attr_init(&attributes);
    if (failure) return failure;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
#ifndef _WIN32
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
#endif
    failure = pthread_create(&work->thread, &attributes, work_alone, work);
#ifndef _WIN32
    pthread_sigmask(SIG_SETMASK, &before, NULL);
#endif
    pthread_attr_destroy(&attributes);
    return failure;
}

static job_state wait_briefly(job *work) {
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_nsec += POLL_NANOSECONDS;
    until.tv_sec += until.tv_nsec / SECOND;
    until.tv_nsec %= SECOND;
    pthread_mutex_lock(&work->mutex);
    if (!work->state.finished) pthread_cond_timedwait(&work->wake, &work->mutex, &until);
    job_state state = work->state;
    pthread_mutex_unlock(&work->mutex);
    return state;
}

static void tell(SEXP watcher, job_state state) {
    SEXP stage = PROTECT(Rf_mkString(spadec_stage_name(state.stage)));
    SEXP fraction = PROTECT(Rf_ScalarReal(state.fraction));
    SEXP call = PROTECT(Rf_lang3(watcher, stage, fraction));
    Rf_eval(call, R_GlobalEnv);
    UNPROTECT(3);
}

static SEXP attend(void *data) {
    job *work = data;
    job_state state;
    do {
        state = wait_briefly(work);
        R_CheckUserInterrupt();
        if (work->watcher != R_NilValue && state.stage != NOT_STARTED) tell(work->watcher, state);
    } while (!state.finished);
    return R_NilValue;
}

static void tidy(job *work) {
    spadec_options_set_progress(work->options, NULL, NULL, NULL);
    pthread_cond_destroy(&work->wake);
    pthread_mutex_destroy(&work->mutex);
}

static void finish(void *data) {
    job *work = data;
    pthread_mutex_lock(&work->mutex);
    work->cancelled = 1;
    pthread_mutex_unlock(&work->mutex);
    pthread_join(work->thread, NULL);
    hold(work->handle, work->result);
    tidy(work);
}

SEXP run_interruptibly(long_call call, const void *input, SEXP options, SEXP watcher,
                       handle_kind kind) {
    SEXP handle = PROTECT(new_handle(kind));
    job work = {
        .call = call,
        .input = input,
        .options = held(options, OPTIONS),
        .watcher = watcher,
        .handle = handle,
        .mutex = PTHREAD_MUTEX_INITIALIZER,
        .wake = PTHREAD_COND_INITIALIZER,
        .state = {.stage = NOT_STARTED},
    };
    check(spadec_options_set_progress(work.options, note_progress, &work, &work.error),
          &work.error);
    int failure = start(&work);
    if (failure) {
        tidy(&work);
        Rf_error("cannot start a thread: %s", strerror(failure));
    }
    R_ExecWithCleanup(attend, &work, finish, &work);
    check(work.status, &work.error);
    UNPROTECT(1);
    return handle;
}
