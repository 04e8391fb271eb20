//! The messages and the table of results of a job's last work.

use crate::buffer::Output;
use crate::columns::{SPADEC_CELL_COUNT, SPADEC_CELL_NUMBER, SPADEC_CELL_TEXT, role_code};
use crate::failure::{Failure, Result};
use crate::files::c_text;
use crate::guard::guard;
use crate::handle;
use crate::job::spadec_job;
use crate::status::{spadec_error, spadec_status};
use core::ffi::c_char;
use spadec::Features;
use spadec_io::{Cells, Job, Message, Sheet};
use std::{ffi::CString, vec::Vec};

#[derive(Default)]
pub(crate) struct Results {
    messages: Vec<Note>,
    failed: usize,
    rows: Vec<usize>,
    columns: Vec<ResultColumn>,
    pub features: Vec<Option<Features>>,
}

struct Note {
    is_problem: bool,
    patient: i64,
    code: CString,
    text: CString,
}

struct ResultColumn {
    name: CString,
    meaning: CString,
    role: i32,
    kind: i32,
    numbers: Vec<f64>,
    texts: Vec<CString>,
}

impl Results {
    pub fn take_messages(&mut self, job: &Job) {
        let note = |is_problem| {
            move |message: Message| Note {
                is_problem,
                patient: message.patients.first().map_or(-1, |&it| it as i64),
                code: c_text(message.code),
                text: c_text(&message.text),
            }
        };
        let warnings = job.warnings().into_iter().map(note(false));
        self.messages = warnings
            .chain(job.problems().into_iter().map(note(true)))
            .collect();
        self.failed = job.failed();
    }

    pub fn set_sheet(&mut self, sheet: Sheet) {
        let columns = sheet.columns.into_iter().map(|column| {
            let (kind, numbers, texts) = match column.cells {
                Cells::Numbers(numbers) => (SPADEC_CELL_NUMBER, numbers, Vec::new()),
                Cells::Counts(counts) => {
                    let numbers = counts.iter().map(|&it| it as f64).collect();
                    (SPADEC_CELL_COUNT, numbers, Vec::new())
                }
                Cells::Texts(texts) => {
                    let texts = texts.iter().map(|it| c_text(it)).collect();
                    (SPADEC_CELL_TEXT, Vec::new(), texts)
                }
            };
            ResultColumn {
                name: c_text(&column.name),
                meaning: c_text(column.meaning),
                role: role_code(column.role),
                kind,
                numbers,
                texts,
            }
        });
        (self.columns, self.rows) = (columns.collect(), sheet.rows);
    }
}

unsafe fn results<'a>(job: *const spadec_job) -> Result<&'a Results> {
    Ok(&handle::get(job)?.results)
}

unsafe fn note<'a>(job: *const spadec_job, index: usize) -> Option<&'a Note> {
    results(job).ok()?.messages.get(index)
}

unsafe fn column_at<'a>(job: *const spadec_job, column: usize) -> Option<&'a ResultColumn> {
    results(job).ok()?.columns.get(column)
}

fn lent(text: Option<&CString>) -> *const c_char {
    text.map_or(core::ptr::null(), |text| text.as_ptr())
}

/// The number of patients that could not be used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_job_failed_count(job: *const spadec_job) -> usize {
    results(job).map_or(0, |it| it.failed)
}

/// A warning or a problem, in the program's words, or NULL past the last. Show them to the user. A
/// cause that many patients share is one message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_job_message(job: *const spadec_job, index: usize) -> *const c_char {
    lent(note(job, index).map(|it| &it.text))
}

/// A fixed name for the kind of a message's cause, such as "outside_domain".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_job_message_code(
    job: *const spadec_job,
    index: usize,
) -> *const c_char {
    lent(note(job, index).map(|it| &it.code))
}

/// 1 if a message says why patients could not be used, and 0 if it is a warning.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_job_message_is_problem(
    job: *const spadec_job,
    index: usize,
) -> i32 {
    note(job, index).map_or(0, |it| it.is_problem.into())
}

/// The index of the first patient that a message is about, or -1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_job_message_patient(job: *const spadec_job, index: usize) -> i64 {
    note(job, index).map_or(-1, |it| it.patient)
}

/// The number of rows in the results.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_job_row_count(job: *const spadec_job) -> usize {
    results(job).map_or(0, |it| it.rows.len())
}

/// The index in the table of the patient in a row of the results, or -1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_job_row_patient(job: *const spadec_job, row: usize) -> i64 {
    let patient = results(job).ok().and_then(|it| it.rows.get(row));
    patient.map_or(-1, |&patient| patient as i64)
}

/// The name of a column of the results, or NULL past the last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_job_column_name(
    job: *const spadec_job,
    column: usize,
) -> *const c_char {
    lent(column_at(job, column).map(|it| &it.name))
}

/// What a column holds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_job_column_meaning(
    job: *const spadec_job,
    column: usize,
) -> *const c_char {
    lent(column_at(job, column).map(|it| &it.meaning))
}

/// A column's SPADEC_ROLE_*, or -1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_job_column_role(job: *const spadec_job, column: usize) -> i32 {
    column_at(job, column).map_or(-1, |it| it.role)
}

/// A column's SPADEC_CELL_*, or -1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_job_column_kind(job: *const spadec_job, column: usize) -> i32 {
    column_at(job, column).map_or(-1, |it| it.kind)
}

/// Writes a column of numbers or counts: spadec_job_row_count of them. NaN is an empty cell, which
/// a feature never is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_job_numbers(
    job: *const spadec_job,
    column: usize,
    values: *mut f64,
    capacity: usize,
    error: *mut spadec_error,
) -> spadec_status {
    guard(error, || {
        let found = results(job)?.columns.get(column);
        let found = (found.filter(|it| it.kind != SPADEC_CELL_TEXT))
            .ok_or(Failure::argument("column", "is no column of numbers"))?;
        Output::new(values, capacity, found.numbers.len(), "values")?
            .fill(found.numbers.iter().copied());
        Ok(())
    })
}

/// A cell in a column of text, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spadec_job_text(
    job: *const spadec_job,
    column: usize,
    row: usize,
) -> *const c_char {
    lent(column_at(job, column).and_then(|it| it.texts.get(row)))
}
