//! The two ways to lay patients over each other.

/// The coordinates in which patterns are learnt.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Frame {
    /// Millimetres and the patient's own directions, as in the paper. It suits points, and images
    /// that share a coordinate system.
    #[default]
    World,
    /// Every lesion is scaled to one ball, and no direction is preferred. It suits images of
    /// tumours of any size and place.
    Lesion,
}
