//! Point tables from a caller's arrays.

use spadec::ErrorKind;

use super::{Points, Source, Table};
use crate::Failure;

impl Table {
    /// Adds a patient to a point table, or to an empty table, which then is one. `coordinates`
    /// holds one point after another, and a value that is NaN is missing.
    pub fn push_points(
        &mut self,
        id: &str,
        dimension: usize,
        coordinates: Vec<f64>,
        values: Vec<f64>,
    ) -> Result<(), Failure> {
        if !self.is_empty() && self.point_dimension != Some(dimension) {
            let others = (self.point_dimension).map_or("images".into(), |it| format!("{it}-D"));
            let message =
                format!("patient {id}: its points are {dimension}-D, but the others are {others}");
            return Err(Failure::new(ErrorKind::InvalidData, message).of_patient(Some(self.len())));
        }
        self.point_dimension = Some(dimension);
        let points = Points {
            coordinates,
            values,
        };
        self.push(id.into(), Source::Points(points));
        Ok(())
    }
}
