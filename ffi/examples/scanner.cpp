// A scanner's loop: load a model once, then report on each study as it is reconstructed. A study
// that cannot be used costs a message, not the service.
#include <spadec.hpp>

#include <iostream>
#include <random>

namespace {

constexpr spadec::Shape shape{20, 16, 10};
constexpr std::size_t voxels = shape[0] * shape[1] * shape[2];

// As DICOM stores it: integers with a slope, and a segmentation with several labels.
struct Study {
    std::vector<std::int16_t> pixels = std::vector<std::int16_t>(voxels);
    std::vector<std::uint8_t> labels = std::vector<std::uint8_t>(voxels);
    double slope = 0.01;
};

// Stands in for the reconstruction: a round lesion that is brighter on one side.
Study reconstruct(unsigned number, double radius) {
    std::mt19937 random(number);
    const double tilt = std::normal_distribution<>(0, 30)(random);
    std::normal_distribution<> noise(500, 20);
    Study study;
    std::size_t at = 0;
    for (int z = -5; z < 5; ++z) {
        for (int y = -8; y < 8; ++y) {
            for (int x = -10; x < 10; ++x, ++at) {
                study.pixels[at] = static_cast<std::int16_t>(tilt * x + noise(random));
                study.labels[at] = x * x + y * y + 2 * z * z < radius * radius ? 2 : 1;
            }
        }
    }
    return study;
}

spadec::Patient lesion_of(const Study &study) {
    spadec::Patient patient;
    patient.set_image({study.pixels, shape}, study.slope);
    patient.set_mask({study.labels, shape});
    patient.set_label(2);
    patient.set_voxel_to_world({2, 0, 0, -20, 0, 2, 0, -16, 0, 0, 3, 410});
    return patient;
}

// Done once, before the scanner ships.
std::vector<std::uint8_t> train() {
    spadec::Options options;
    options.set("frame", "lesion").set("threads", 2).set("memory_limit", "256M");
    spadec::Cohort cohort(options);
    for (unsigned number = 0; number < 12; ++number) {
        cohort.add(lesion_of(reconstruct(number, 3.5 + 0.25 * (number % 4))));
    }
    const spadec::Fit fit(cohort, options);
    for (const spadec::Notice &warning : fit.warnings()) {
        std::cout << "warning: " << warning.text << '\n';
    }
    return fit.model().save();
}

void report(const spadec::Model &model, const Study &study) {
    try {
        const spadec::Features features = model.extract(lesion_of(study));
        const std::vector<spadec::Column> columns = model.columns();
        const spadec::Numbers values = model.values(features);
        for (std::size_t at = 0; at < values.size(); ++at) {
            std::cout << (at == 0 ? "" : ", ") << columns[at].name << ' ' << values[at];
        }
        std::cout << '\n';
        for (const spadec::Notice &caution : features.cautions()) {
            std::cout << "  caution: " << caution.text << '\n';
        }
    } catch (const spadec::Error &error) {
        std::cout << "skipped: " << error.what() << '\n';
    }
}

} // namespace

int main() try {
    const std::vector<std::uint8_t> saved = train();
    const auto model = spadec::Model::load(saved.data(), saved.size());
    unsigned number = 100;
    for (const double radius : {4.0, 0.0, 9.0}) {
        report(model, reconstruct(++number, radius));
    }
    return 0;
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
