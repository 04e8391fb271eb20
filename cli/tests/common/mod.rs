//! Runs the program, and makes and reads its files.
#![allow(dead_code)] // Each test file uses a part.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// A scratch folder in which the program runs.
pub struct Desk(tempfile::TempDir);

pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        Self {
            code: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Run {
    #[track_caller]
    pub fn ok(self) -> Self {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn failed(self) -> Self {
        assert_eq!(self.code, Some(1), "{}", self.stderr);
        self
    }

    /// Asserts that one line of standard error holds all of `parts`.
    #[track_caller]
    pub fn says(&self, parts: &[&str]) -> &Self {
        let holds_all = |line: &str| parts.iter().all(|part| line.contains(part));
        let found = self.stderr.lines().any(holds_all);
        assert!(found, "{parts:?} is not in\n{}", self.stderr);
        self
    }
}

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// The program with the words of `line` as arguments. SPADEC_TEST_PROGRAM can name another
    /// build, such as one under an emulator.
    pub fn command(&self, line: &str) -> Command {
        let other = std::env::var_os("SPADEC_TEST_PROGRAM");
        let mut command = Command::new(other.unwrap_or(env!("CARGO_BIN_EXE_spadec").into()));
        command.args(line.split_whitespace());
        command.current_dir(self.0.path());
        command
    }

    pub fn run(&self, line: &str) -> Run {
        self.command(line).output().unwrap().into()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn sheet(&self, name: &str) -> Sheet {
        Sheet::parse(&self.text(name))
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.text(name)).unwrap()
    }

    /// The names and bytes of what a folder holds, hidden entries too.
    pub fn contents(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        let entries = fs::read_dir(self.path(folder)).unwrap().map(Result::unwrap);
        let named = |entry: fs::DirEntry| {
            let name = entry.file_name().into_string().unwrap();
            (name, fs::read(entry.path()).unwrap_or_default())
        };
        entries.map(named).collect()
    }

    /// Writes `points.csv`: 12 noisy curves, each on its own part of 40 sites.
    pub fn with_curves(self) -> Self {
        let mut random = fastrand::Rng::with_seed(3);
        let mut text = String::from("patient,x,value\n");
        for patient in 0..12 {
            let (level, wave) = (5.0 + random.f64(), 6.0 * random.f64() - 3.0);
            for x in random.i32(0..8)..random.i32(32..=40) {
                let value = level + wave * (f64::from(x) / 6.0).sin() + 0.4 * random.f64();
                text += &format!("{patient:03},{x},{value}\n");
            }
        }
        self.write("points.csv", text);
        self
    }

    /// Writes `cohort.csv` and the files of its 8 patients, `p0` to `p7`.
    pub fn with_scans(self) -> Self {
        let mut text = String::from("patient,Image,Mask,age\n");
        for patient in 0..8 {
            self.write_scan(&format!("p{patient}"), &Ball::new(patient));
            text += &format!("p{patient},p{patient}.nii.gz,p{patient}_mask.nii.gz,6{patient}\n");
        }
        self.write("cohort.csv", text);
        self
    }

    /// Writes `NAME.nii.gz` and `NAME_mask.nii.gz`.
    pub fn write_scan(&self, name: &str, ball: &Ball) {
        let image = spadec_io::encode_nifti(Ball::SHAPE, Ball::TO_WORLD, &ball.image);
        let mask = spadec_io::encode_nifti(Ball::SHAPE, Ball::TO_WORLD, &ball.mask);
        self.write(&format!("{name}.nii.gz"), image.unwrap());
        self.write(&format!("{name}_mask.nii.gz"), mask.unwrap());
    }
}

/// A round ROI whose intensity has a slope, a dip in the middle, and noise.
pub struct Ball {
    pub image: Vec<f32>,
    pub noise_free: Vec<f32>,
    pub mask: Vec<u8>,
}

impl Ball {
    pub const SHAPE: [usize; 3] = [15, 14, 13];
    pub const TO_WORLD: [[f64; 4]; 3] = [
        [0.0, -2.0, 0.0, 30.0],
        [2.0, 0.0, 0.0, -7.0],
        [0.0, 0.0, 2.0, 100.0],
    ];
    pub const CENTRE: usize = 7 + 15 * (6 + 14 * 6);

    pub fn new(seed: u64) -> Self {
        Self::of_radius(seed, 3.6 + 0.3 * (seed % 4) as f32)
    }

    pub fn of_radius(seed: u64, radius: f32) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let (slope, dip) = (2.0 * random.f32() - 1.0, 5.0 * random.f32());
        let voxel = |voxel: usize| {
            let [x, y, z] = [voxel % 15, voxel / 15 % 14, voxel / 210].map(|it| it as f32);
            let squared = (x - 7.0).powi(2) + (y - 6.0).powi(2) + (z - 6.0).powi(2);
            let value = 10.0 + slope * (x - 7.0) - dip * (-squared / 12.0).exp();
            (value, u8::from(squared <= radius * radius))
        };
        let (noise_free, mask): (Vec<f32>, _) = (0..15 * 14 * 13).map(voxel).unzip();
        let noisy = noise_free.iter().map(|it| it + random.f32() - 0.5);
        Self {
            image: noisy.collect(),
            noise_free,
            mask,
        }
    }
}

/// A CSV file, read by a library that the program does not use.
pub struct Sheet {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Sheet {
    pub fn parse(text: &str) -> Self {
        let mut reader = csv::Reader::from_reader(text.as_bytes());
        let cells = |record: &csv::StringRecord| record.iter().map(Into::into).collect();
        Self {
            header: cells(reader.headers().unwrap()),
            rows: reader.records().map(|it| cells(&it.unwrap())).collect(),
        }
    }

    #[track_caller]
    pub fn texts(&self, name: &str) -> Vec<&str> {
        let column = self.header.iter().position(|it| it == name).expect(name);
        self.rows.iter().map(|row| row[column].as_str()).collect()
    }

    #[track_caller]
    pub fn numbers(&self, name: &str) -> Vec<f64> {
        let texts = self.texts(name);
        texts.iter().map(|cell| cell.parse().unwrap()).collect()
    }
}

/// The folder of data that is not part of the project.
pub fn test_data(name: &str) -> PathBuf {
    let folder = std::env::var_os("SPADEC_TEST_DATA").expect("SPADEC_TEST_DATA is not set");
    Path::new(&folder).join(name).canonicalize().expect(name)
}
