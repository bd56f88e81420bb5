//! Readers of other programs' results, for comparing. Each gives an [`Array`](array::Array), whatever its numbers mean.

pub mod array;
pub mod binvox;
pub mod load;
pub mod npy;
pub mod nrrd;
pub mod pfm;
pub mod vox;
