/* Uses every function that touches no file, rightly and wrongly. It is silent unless one fails. */
#include "study.h"

#include <stdio.h>
#include <string.h>

int main(void) {
    char version[32];
    snprintf(version, sizeof version, "%d.%d.%d", SPADEC_VERSION_MAJOR, SPADEC_VERSION_MINOR, SPADEC_VERSION_PATCH);
    CHECK(strcmp(spadec_version(), version) == 0 && spadec_version_number() == SPADEC_VERSION_NUMBER);

    Study *study = open_study();
    check_results(study);
    check_layouts(study);
    check_fitting(study);
    check_control(study);
    check_misuse(study);
    check_settings(study);
    check_columns(study);
    check_lesion(study);
    close_study(study);
    return 0;
}
