// spadec.hpp passes on what the C interface gives, and turns its failures into exceptions.
#include <spadec.hpp>

#include "support.h"
#include "throws.hpp"

#include <cmath>
#include <cstdio>

namespace {

spadec::Patient patient_of(const Phantom &phantom) {
    const spadec::Shape shape{phantom.shape[0], phantom.shape[1], phantom.shape[2]};
    const auto row = static_cast<std::ptrdiff_t>(shape[0]);
    const spadec::Strides strides{1, row, row * static_cast<std::ptrdiff_t>(shape[1])};
    std::array<double, 12> matrix{};
    std::copy_n(phantom.voxel_to_world, 12, matrix.begin());
    spadec::Patient patient;
    patient.set_image({phantom.image, MOST_VOXELS, shape, strides});
    patient.set_mask({phantom.mask, phantom.voxels, shape});
    patient.set_voxel_to_world(matrix);
    return patient;
}

void check_model(const spadec::Model &model, const spadec::Features &fitted, const Phantom &phantom) {
    spadec::Patient patient;
    point_at(patient.get(), &phantom);
    const spadec::Features features = model.extract(patient);
    const std::size_t count = model.component_count();
    CHECK(count >= 3 && features.theta() == fitted.theta() && features.mean() == fitted.mean());
    CHECK(near(std::pow(features.standard_errors().back(), 2), features.covariance().back()));
    CHECK(features.cautions().empty() && features.diagnostic(SPADEC_DIAGNOSTIC_R_SQUARED) > 0.5);

    const spadec::Numbers point{1, 2, 3}, components = model.components(point);
    double value = features.mean(), variance = 0;
    for (std::size_t h = 0; h < count; ++h) {
        value += components[h] * features.theta()[h];
        variance += components[h] * components[h] * model.eigenvalues()[h];
    }
    CHECK(near(model.predict(features, point).values.at(0), value));
    CHECK(near(model.covariance(point, point).at(0), variance));
    CHECK(model.predict_volume(patient).variances.size() == phantom.voxels);

    const spadec::Numbers sites = model.sites(), flat(sites.size() / 3, 7.0);
    patient.set_points(3, sites, flat);
    CHECK(model.extract(patient).mean() == 7);
}

void check_failures(spadec::Cohort &cohort, spadec::Options &options) {
    CHECK(throws(SPADEC_ERROR_CANCELLED, [&] { return spadec::Fit(cohort, options, [](auto, auto) { return false; }); }));
    CHECK(throws(SPADEC_ERROR_INVALID_ARGUMENT, [&] { options.outside_weight(2); }));
    cohort.join(0, 1);
    CHECK(throws(SPADEC_ERROR_INVALID_ARGUMENT, [&] { cohort.join(0, PATIENTS); }));
    CHECK(throws(SPADEC_ERROR_DAMAGED_MODEL, [] { return spadec::Model::load("no model", 8); }));
    try {
        const spadec::Fit fit(cohort, options, [](std::int32_t stage, double) {
            return stage < SPADEC_STAGE_SELECTION ? true : throw std::domain_error("the host's own");
        });
        check_at(0, "the callback's exception was lost", __FILE__, __LINE__);
    } catch (const std::domain_error &thrown) {
        CHECK(std::string(thrown.what()) == "the host's own");
    }
    try {
        cohort.add(spadec::Patient());
        check_at(0, "a patient without data was added", __FILE__, __LINE__);
    } catch (const spadec::Error &thrown) {
        CHECK(thrown.patient() == PATIENTS && std::string(thrown.what()) == "`patient` has no image");
    }
}

void check_settings() {
    spadec::Options options;
    options.set("basis_size", {20, 40}).set("spacing", 2.5).set("scale_profile", true).set("threads", 0);
    options.set("label", std::string(2000, 'x')).set("solver", "em").reset("solver");
    CHECK(options.numbers("basis_size") == spadec::Numbers({20, 40}) && options.numbers("solver").empty());
    CHECK(options.text("spacing") == "2.5" && options.text("scale_profile") == "true");
    CHECK(options.text("label").size() == 2000 && options.text("solver") == "accelerated");
    CHECK(throws(SPADEC_ERROR_INVALID_ARGUMENT, [&] { options.set("spaceing", 1); }));
    CHECK(throws(SPADEC_ERROR_INVALID_ARGUMENT, [&] { options.set("frame", "lesion").check(); }));
    const std::vector<spadec::Setting> all = spadec::settings();
    const auto frame = std::find_if(all.begin(), all.end(), [](const auto &it) { return it.name == "frame"; });
    CHECK(frame != all.end() && frame->choices == "world,lesion" && frame->default_text == "world");
}

void check_lesion_frame(const std::vector<Phantom> &phantoms) {
    spadec::Options options;
    options.set("frame", "lesion").set("window", "roi").set("max_iterations", 5);
    spadec::Cohort cohort(options);
    for (const Phantom &phantom : phantoms) {
        cohort.add(patient_of(phantom));
    }
    const spadec::Fit fit(cohort, options);
    const spadec::Model model = fit.model();
    CHECK(model.takes_images() && model.options().text("window") == "roi");
    spadec::Patient patient = patient_of(phantoms[3]);
    patient.set_options(model.options());
    const spadec::Features features = model.extract(patient);
    const spadec::Numbers values = model.values(features);
    const std::vector<spadec::Column> columns = model.columns();
    CHECK(values == model.values(fit.features(3)) && values.size() == 13 + model.component_count());
    CHECK(columns.at(1).name == "log_sd" && model.cell(features, 1) == spadec::Cell(values[1]));
    CHECK(columns.at(values.size()).role == SPADEC_ROLE_DIAGNOSTIC);
    const auto hash = std::find_if(columns.begin(), columns.end(), [](const auto &it) { return it.name == "diagnostics_roi_hash"; });
    CHECK(std::get<std::string>(model.cell(features, static_cast<std::size_t>(hash - columns.begin()))).size() == 17);
}

} // namespace

int main() try {
    std::vector<Phantom> phantoms(PATIENTS);
    spadec::Options options;
    options.basis_sizes({8, 16}).spacing(3.5).threads(2);
    spadec::Outlines outlines;
    for (unsigned p = 0; p < PATIENTS; ++p) {
        make_phantom(&phantoms[p], p);
        outlines.add(patient_of(phantoms[p]));
    }
    spadec::Cohort cohort{spadec::Grid(outlines, options)};
    for (const Phantom &phantom : phantoms) {
        cohort.add(patient_of(phantom));
    }
    const spadec::Fit fit(cohort, options);
    CHECK(fit.path(SPADEC_PATH_BASIS_SIZE) == spadec::Numbers({8, 16}));
    CHECK(fit.warnings().at(0).code == SPADEC_WARNING_LARGEST_BASIS_SIZE);
    const std::vector<std::uint8_t> saved = fit.model().save();
    const auto model = spadec::Model::load(saved.data(), saved.size());
    CHECK(model.grid().spacing() == 3.5);
    check_model(model, fit.features(3), phantoms[3]);

    const spadec::Basis basis(3, model.sites(), 16, options);
    CHECK(basis.sites() == model.sites() && basis.evaluate({0, 0, 0}).size() == 16);
    CHECK(spadec::Fit(cohort, options, basis).model().hash() == model.hash());
    check_failures(cohort, options);
    check_settings();
    check_lesion_frame(phantoms);
    return 0;
} catch (const std::exception &thrown) {
    std::fprintf(stderr, "%s\n", thrown.what());
    return 1;
}
