//! SUVbw, against the formulas worked by hand: 70 kg, 350 MBq, and a half-life of an hour.

use crate::support::*;
use spadec_io::{Error, Loaded, Reader};

const SERIES_TIME: u32 = 0x0008_0031;
const ACQUISITION_TIME: u32 = 0x0008_0032;
const SEX: u32 = 0x0010_0040;
const WEIGHT: u32 = 0x0010_1030;
const INJECTION_TIME: u32 = 0x0018_1072;
const DOSE: u32 = 0x0018_1074;
const HALF_LIFE: u32 = 0x0018_1075;
const INJECTION: u32 = 0x0018_1078;
const DRUG: u32 = 0x0054_0016;
const UNITS: u32 = 0x0054_1001;
const SUV_TYPE: u32 = 0x0054_1006;
const DECAY: u32 = 0x0054_1102;
/// The factor with no decay.
const FRESH: f64 = 70_000.0 / 350e6;

fn drug() -> Set {
    set()
        .text(INJECTION_TIME, "TM", "100000")
        .text(DOSE, "DS", "3.5E8")
        .text(HALF_LIFE, "DS", 3600)
}

/// Slice `k` has the slope `k + 1`, and starts `k` times ten minutes after 11:00.
pub fn pet(set: Set, k: usize) -> Set {
    set.text(MODALITY, "CS", "PT")
        .text(0x0008_0021, "DA", "20240301")
        .text(0x0008_0022, "DA", "20240301")
        .text(SERIES_TIME, "TM", "110000.00")
        .text(ACQUISITION_TIME, "TM", format!("11:{k}0:00"))
        .text(0x0010_1020, "DS", 1.75)
        .text(WEIGHT, "DS", 70)
        .text(0x0018_1242, "IS", 600_000)
        .text(SLOPE, "DS", k + 1)
        .items(DRUG, [drug()])
        .text(UNITS, "CS", "BQML")
        .text(DECAY, "CS", "START")
}

fn load(reader: Reader, edit: impl Fn(Set, usize) -> Set) -> Result<Loaded, Error> {
    let folder = Folder::new();
    let series = folder.series("pet", |set, k| edit(pet(set, k), k));
    reader.read(
        &series,
        &folder.put("rs", squares(&["GTV"]).file(EXPLICIT)),
        &label(""),
    )
}

#[track_caller]
fn assert_factors(
    edit: impl Fn(Set, usize) -> Set,
    factor: impl Fn(f64) -> f64,
    warnings: &[&str],
) {
    let case = load(Reader::default(), edit).unwrap().case;
    for (place, (found, stored)) in values(&case.image)
        .into_iter()
        .zip(all_stored())
        .enumerate()
    {
        let k = (place / 35) as f64;
        let wanted = stored * (k + 1.0) * factor(k);
        assert!(
            (found - wanted).abs() <= 1e-6 * wanted.abs(),
            "{found}, not {wanted}"
        );
    }
    assert_says(&case.warnings, warnings);
}

#[test]
fn activity_becomes_suv_and_the_figures_are_reported() {
    assert_factors(|set, _| set, |_| 2.0 * FRESH, &[]);
    let pet = load(Reader::default(), |set, _| set).unwrap().pet.unwrap();
    assert_eq!(
        (pet.units.as_deref(), pet.weight_kg),
        (Some("BQML"), Some(70.0))
    );
    assert_eq!((pet.dose_bq, pet.decay_time_s), (Some(350e6), Some(3600.0)));
    assert!((pet.factor.unwrap() / FRESH - 2.0).abs() < 1e-12);

    let kept = load(Reader::default().keeping_stored_values(true), |set, _| {
        set.without(WEIGHT)
    })
    .unwrap();
    assert_eq!(values(&kept.case.image)[139], 4.0 * 284.0);
    assert_eq!(
        kept.pet.map(|pet| (pet.units, pet.factor)),
        Some((Some("BQML".into()), None))
    );
    assert_eq!(
        load(Reader::default(), |set, _| set.text(MODALITY, "CS", "CT"))
            .unwrap()
            .pet,
        None
    );
}

#[test]
fn each_kind_of_decay_correction_has_its_reference_time() {
    assert_factors(|set, _| set.text(DECAY, "CS", "ADMIN"), |_| FRESH, &[]);
    // The mean of the activity over a frame, by the midpoint rule.
    let mean = (0..1000)
        .map(|step| 0.5_f64.powf((f64::from(step) + 0.5) / 6000.0))
        .sum::<f64>()
        / 1000.0;
    assert_factors(
        |set, _| set.text(DECAY, "CS", "NONE"),
        |k| 2_f64.powf(1.0 + k / 6.0) * FRESH / mean,
        &[],
    );

    let late = |set: Set| set.text(SERIES_TIME, "TM", "1430");
    let private = |set, _| late(set).text(0x0009_100d, "UN", "20240301103000.00");
    assert_factors(private, |_| 2_f64.sqrt() * FRESH, &["(0009,100D)"]);
    let offset = |set, seconds: f64| late(set).text(0x0054_1300, "DS", 1000.0 * seconds);
    let within = -3600.0 * mean.log2();
    assert_factors(
        |set, k| offset(set, 600.0 * k as f64 + within),
        |_| 2.0 * FRESH,
        &["FrameReferenceTime"],
    );
    let by_ge =
        |set, k| offset(set, 600.0 * k as f64).text(0x0008_0070, "LO", "GE MEDICAL SYSTEMS");
    assert_factors(by_ge, |_| 2.0 * FRESH, &["FrameReferenceTime"]);
}

#[test]
fn slips_are_repaired_with_a_warning() {
    let with = |drug: Set| move |set: Set, _| set.items(DRUG, [drug.clone()]);
    assert_factors(
        |set, _| set.text(WEIGHT, "DS", 70_000),
        |_| 2.0 * FRESH,
        &["grams"],
    );
    assert_factors(
        with(drug().text(DOSE, "DS", 350)),
        |_| 2.0 * FRESH,
        &["MBq"],
    );
    assert_factors(
        with(drug().text(INJECTION, "DT", "20240302100000")),
        |_| 2.0 * FRESH,
        &["does not fit"],
    );
    let overnight = drug()
        .text(INJECTION_TIME, "TM", "2300")
        .text(HALF_LIFE, "DS", 3 * 3600);
    assert_factors(with(overnight), |_| 16.0 * FRESH, &["day before"]);
    let days = drug()
        .text(INJECTION, "DT", "20240228110000")
        .text(HALF_LIFE, "DS", 86_400);
    assert_factors(with(days), |_| 4.0 * FRESH, &[]);
    let zoned = with(drug().text(INJECTION, "DT", "20240301080000+0000"));
    assert_factors(
        |set, k| zoned(set, k).text(0x0008_0201, "SH", "+0100"),
        |_| 4.0 * FRESH,
        &[],
    );
}

#[test]
fn other_units_become_suv_by_body_weight() {
    let cases = [
        ("GML", "", "M", 1.0),
        ("GML", "LBMJAMES128", "M", 70.0 / 56.52),
        ("GML", "LBM", "M", 70.0 / 57.8),
        ("GML", "LBM", "F", 70.0 / 51.22),
        ("GML", "LBMJANMA", "F", 70.0 / 45.197015),
        ("GML", "IBW", "M", 70.0 / 72.38),
        ("CM2ML", "BSA", "F", 70_000.0 / 18_481.43),
    ];
    for (units, kind, sex, factor) in cases {
        assert_factors(
            |set, _| {
                set.text(UNITS, "CS", units)
                    .text(SUV_TYPE, "CS", kind)
                    .text(SEX, "CS", sex)
            },
            |_| factor,
            &[],
        );
    }
    let unknown_sex = |set: Set, _| set.text(UNITS, "CS", "GML").text(SUV_TYPE, "CS", "IBW");
    assert_factors(unknown_sex, |_| 140.0 / (72.38 + 66.43), &["PatientSex"]);
    let counts = |to_suv: f64| {
        move |set: Set, _| {
            set.text(UNITS, "CS", "CNTS")
                .text(0x7053_1000, "UN", to_suv)
                .text(0x7053_1009, "DS", 3)
        }
    };
    assert_factors(counts(0.25), |_| 0.25, &[]);
    assert_factors(counts(0.0), |_| 6.0 * FRESH, &[]);
}

#[test]
fn enhanced_pet_has_its_units_in_a_mapping() {
    let mapping = |k: usize| {
        set()
            .items(0x0040_08ea, [set().text(0x0008_0100, "SH", "Bq/ml")])
            .bytes(0x0040_9225, "FD", (k as f64 + 1.0).to_le_bytes())
    };
    let enhanced = |set: Set, k| {
        (set.without(UNITS).without(DECAY).without(SLOPE))
            .text(0x0018_9701, "DT", "20240301120000")
            .text(0x0018_9758, "CS", "YES")
            .items(DRUG, [drug().text(DOSE, "DS", 350)])
            .items(SHARED, [Set::default().items(0x0040_9096, [mapping(k)])])
    };
    assert_factors(enhanced, |_| 4.0 * FRESH, &[]);
}

#[test]
fn a_missing_input_is_named_by_its_tag() {
    let refused = |edit: &dyn Fn(Set) -> Set, cause| {
        assert_refused(
            load(Reader::default(), |set, _| edit(set)),
            &[cause, "`stored_values`"],
        )
    };
    refused(&|set| set.without(WEIGHT), "PatientWeight (0010,1030)");
    refused(&|set| set.text(WEIGHT, "DS", 0), "which is 0");
    refused(&|set| set.without(UNITS), "Units (0054,1001)");
    refused(&|set| set.without(DECAY), "(0054,1102)");
    refused(&|set| set.text(UNITS, "CS", "CNTS"), "(7053,1000)");
    refused(&|set| set.text(UNITS, "CS", "PROPCNTS"), "PROPCNTS");
    refused(&|set| set.text(SERIES_TIME, "TM", "1430"), "(0054,1300)");
    for (tag, shown) in [
        (DOSE, "(0018,1074)"),
        (HALF_LIFE, "(0018,1075)"),
        (INJECTION_TIME, "(0018,1072)"),
    ] {
        refused(&|set| set.items(DRUG, [drug().without(tag)]), shown);
    }
    refused(
        &|set| set.items(DRUG, [drug().text(INJECTION_TIME, "TM", "1105")]),
        "after the scan",
    );
}
