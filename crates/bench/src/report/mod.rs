//! Reports: the figures of a campaign, as text and as plots.

mod grid;
mod plot;
mod summary;

pub(crate) use grid::Grid;
pub(crate) use plot::plot;
pub(crate) use summary::Summary;
