// spadec.hpp on files and tables. It runs in the folder that write_cohort has filled.
#include <spadec.hpp>

#include "support.h"
#include "throws.hpp"

#include <cstdio>

#include <unistd.h>

namespace {

std::size_t place_of(const std::vector<spadec::Column> &columns, const std::string &name) {
    std::size_t place = 0;
    while (columns.at(place).name != name) {
        ++place;
    }
    return place;
}

void check_extraction(const spadec::Model &model, const spadec::Numbers &third) {
    auto job = spadec::Job::from_rows({"patient", "Image", "Mask"},
                                      {{"lost", "absent.nii", "mask-1.nii"}, {"found", "image-3.nii", "mask-3.nii"}});
    CHECK(throws(SPADEC_ERROR_INVALID_DATA, [&] { job.check(); }));
    CHECK(throws(SPADEC_ERROR_INVALID_DATA, [&] { job.extract(model); }));
    const spadec::Message problem = job.messages().back();
    CHECK(job.failed_count() == 1 && problem.is_problem && problem.patient == 0 && problem.code == "file");
    CHECK(job.row_patients() == std::vector<std::size_t>{1} && job.patient_ids().at(1) == "found");
    const std::size_t mean = place_of(job.columns(), "mean");
    CHECK(job.cells(0) == std::vector<spadec::Cell>{"found"} && job.cells(mean).at(0) == spadec::Cell(third[0]));
    CHECK(job.numbers(mean + 1).at(0) == third[1] && job.columns()[mean].role == SPADEC_ROLE_FEATURE);
    CHECK(model.values(job.features(1)) == third && model.values(model.extract(job.patient(1))) == third);

    const auto patient = spadec::Patient::read_files("image-3.nii", "mask-3.nii");
    CHECK(model.values(model.extract(patient)) == third && patient.file_warnings().empty());
    CHECK(throws(SPADEC_ERROR_INVALID_DATA, [] {
        return spadec::Patient::read_files("image-3.nii", "mask-3.nii", spadec::Options().set("label", 7));
    }));
    CHECK(throws(SPADEC_ERROR_INVALID_ARGUMENT, [&] { return job.cells(999); }));
    CHECK(throws(SPADEC_ERROR_INVALID_ARGUMENT, [] { return spadec::Job::from_rows({"Image", "Mask"}, {{"a"}, {"b"}}); }));
    CHECK(throws(SPADEC_ERROR_INVALID_ARGUMENT, [] { return spadec::Job::open(std::string("cohort.csv\0.gz", 14)); }));
}

void check_progress(const spadec::Options &options, const spadec::Model &model) {
    enum { Cancel, Throw, GoOn } answer = Cancel;
    const auto progress = [&](std::int32_t, double) {
        return answer == Throw ? throw std::domain_error("the host's own") : answer == GoOn;
    };
    auto opened = spadec::Job::open("cohort.csv", options, progress);
    spadec::Job job = std::move(opened);
    answer = Throw;
    try {
        spadec::Job::open("cohort.csv", spadec::Options(), progress).extract(model);
        check_at(0, "the callback's exception was lost", __FILE__, __LINE__);
    } catch (const std::domain_error &) {
        answer = Cancel;
    }
    CHECK(throws(SPADEC_ERROR_CANCELLED, [&] { return job.fit(); }));
    answer = GoOn;
    CHECK(job.fit().model().hash() == model.hash());
    CHECK(spadec::Fit(job.cohort(), options).model().hash() == model.hash());
}

} // namespace

int main() try {
    spadec::Options options;
    options.set("frame", "lesion").set("max_iterations", 5);
    const auto fit = spadec::Fit::table_file("cohort.csv", options);
    const std::string path = std::to_string(getpid()) + ".spadec";
    fit.model().write_file(path);
    const auto model = spadec::Model::read_file(path);
    CHECK(fit.patient_count() == PATIENTS && std::remove(path.c_str()) == 0);
    CHECK(throws(SPADEC_ERROR_FILE, [&] { return spadec::Model::read_file(path); }));
    check_extraction(model, model.values(fit.features(2)));
    check_progress(options, model);
    return 0;
} catch (const std::exception &thrown) {
    std::fprintf(stderr, "%s\n", thrown.what());
    return 1;
}
