/* The library's settings, by name. */
#include "shim.h"

#include <R_ext/Memory.h>

/* Each entry of the named list is one string in UTF-8, or doubles. */
SEXP new_options(SEXP settings) {
    spadec_error error;
    spadec_options *options = NULL;
    SEXP handle = PROTECT(new_handle(OPTIONS));
    SEXP names = PROTECT(Rf_getAttrib(settings, R_NamesSymbol));
    check(spadec_options_new(&options, &error), &error);
    hold(handle, options);
    for (R_xlen_t i = 0; i < Rf_xlength(settings); i++) {
        const char *name = CHAR(STRING_ELT(names, i));
        SEXP value = VECTOR_ELT(settings, i);
        check(Rf_isString(value)
                  ? spadec_options_set_text(options, name, CHAR(Rf_asChar(value)), &error)
                  : spadec_options_set_numbers(options, name, numbers_of(value), length_of(value),
                                               &error),
              &error);
    }
    check(spadec_options_check(options, &error), &error);
    UNPROTECT(2);
    return handle;
}

SEXP option_numbers(SEXP handle, SEXP setting) {
    spadec_error error;
    const spadec_options *options = held(handle, OPTIONS);
    const char *name = CHAR(Rf_asChar(setting));
    size_t count = 0;
    check(spadec_options_get_numbers(options, name, NULL, 0, &count, &error), &error);
    SEXP numbers = PROTECT(Rf_allocVector(REALSXP, (R_xlen_t)count));
    check(spadec_options_get_numbers(options, name, REAL(numbers), count, &count, &error), &error);
    UNPROTECT(1);
    return numbers;
}

SEXP option_text(SEXP handle, SEXP setting) {
    spadec_error error;
    spadec_status status = SPADEC_ERROR_BUFFER_TOO_SMALL;
    char *text = NULL;
    for (size_t room = SPADEC_TEXT_CAPACITY; status == SPADEC_ERROR_BUFFER_TOO_SMALL; room *= 2) {
        text = R_alloc(room, 1);
        status = spadec_options_get_text(held(handle, OPTIONS), CHAR(Rf_asChar(setting)), text,
                                         room, &error);
    }
    check(status, &error);
    return Rf_ScalarString(utf8(text));
}

/* The setting's row in settings_describe(). */
SEXP setting_find(SEXP name) {
    spadec_error error;
    size_t index = 0;
    check(spadec_setting_find(CHAR(Rf_asChar(name)), &index, &error), &error);
    return Rf_ScalarReal((double)index + 1);
}

static void put_fact(SEXP record, const char *name, int32_t fact) {
    spadec_error error;
    size_t count = spadec_setting_count();
    SEXP texts = put_column(record, name, STRSXP, count);
    for (size_t i = 0; i < count; i++) {
        char text[SPADEC_TEXT_CAPACITY];
        check(spadec_setting_describe(i, fact, text, sizeof text, &error), &error);
        set_text(texts, i, text);
    }
}

SEXP settings_describe(void) {
    size_t count = spadec_setting_count();
    SEXP record = begin_record();
    put_fact(record, "name", SPADEC_SETTING_NAME);
    put_fact(record, "group", SPADEC_SETTING_GROUP);
    put_fact(record, "kind", SPADEC_SETTING_KIND);
    put_fact(record, "default", SPADEC_SETTING_DEFAULT);
    put_fact(record, "choices", SPADEC_SETTING_CHOICES);
    int *fixed = LOGICAL(put_column(record, "fixed_by_model", LGLSXP, count));
    for (size_t i = 0; i < count; i++) fixed[i] = spadec_setting_is_fixed_by_model(i);
    put_fact(record, "help", SPADEC_SETTING_HELP);
    return finish_record(record);
}
