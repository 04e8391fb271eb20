//! A picture of each patient, and one page with all of them.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::picture;
use crate::input::Input;
use crate::output::{Outputs, file_stems};
use crate::plot::text::Escaped;
use crate::settings::respelled;

const SHEET: &str = "index.html";
const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8"/>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src 'self' file:; style-src 'unsafe-inline'"/>
<title>spadec: outlines</title>
<style>
body { margin: 24px; font: 14px/1.4 Helvetica, Arial, sans-serif; color: #222; background: #fff; }
main { display: flex; flex-wrap: wrap; gap: 16px; align-items: flex-start; }
figure { display: table; margin: 0; break-inside: avoid; }
figcaption { display: table-caption; caption-side: bottom; overflow-wrap: anywhere; }
figcaption p { margin: 4px 0; padding-left: 8px; border-left: 3px solid #d55e00; }
img { display: block; height: 160px; }
</style>
</head>
<body>
<h1>Outlines on their images</h1>
<p>Each mask is drawn in red, as it was given, in the slices where it is largest. A volume is shown
axially, coronally and sagittally, with the patient's right, or front, on the left. Missing voxels
are blue. Patients with a warning come first. This page shows patient ids and images; share it as
you would the data.</p>
<main>
"#;

pub struct Gallery {
    outputs: Outputs,
    names: Vec<String>,
}

impl Gallery {
    pub fn open(folder: &Path, input: &Input) -> Result<Self> {
        ensure!(
            input.table().point_dimension().is_none(),
            "--pictures needs images with masks, and the input is a point table"
        );
        let stems = file_stems(input.table().ids());
        let names: Vec<_> = stems.iter().map(|stem| format!("{stem}.png")).collect();
        let all = names.iter().map(String::as_str).chain([SHEET]);
        let outputs = Outputs::open(folder, all, input.files())?;
        Ok(Self { outputs, names })
    }

    /// Gives the path of the page.
    pub fn draw(mut self, input: &mut Input) -> Result<PathBuf> {
        self.outputs.protect(input.files());
        let range = input.options().cleaning.intensity_range;
        let written = input.each_patient("drawing outlines", |visit| {
            let png = picture::png(visit.case.context("the patient has no image")?, range)?;
            // A file that cannot be written is not the patient's fault, and ends the whole run.
            Ok(self.outputs.write(&self.names[visit.index], &png))
        })?;
        let mut figures = Vec::new();
        for (patient, written) in written.into_iter().enumerate() {
            if written.transpose()?.is_some() {
                let note = |it| format!("<p>{}</p>", Escaped(&respelled(it)));
                let notes: String = input.warnings_of(patient).map(note).collect();
                let (file, name) = (Escaped(&self.names[patient]), input.table().name(patient));
                let figure = format!(
                    "<figure><a href=\"{file}\"><img src=\"{file}\" alt=\"The outline\"/></a>\
                     <figcaption><b>{}</b>{notes}</figcaption></figure>\n",
                    Escaped(&name)
                );
                figures.push((notes.is_empty(), figure));
            }
        }
        figures.sort_by_key(|(is_plain, _)| *is_plain);
        let figures: String = figures.into_iter().map(|(_, figure)| figure).collect();
        let page = format!("{HEAD}{figures}</main>\n</body>\n</html>\n");
        self.outputs.write(SHEET, page.as_bytes())?;
        let path = self.outputs.path(SHEET);
        self.outputs.commit().map(|()| path)
    }
}
