//! Arrays in and out.

use numpy::ndarray::Array2;
use numpy::{
    Element, IntoPyArray, PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray2,
};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyList};

pub type VectorIn<'py, T = f64> = PyReadonlyArray1<'py, T>;
pub type MatrixIn<'py, T = f64> = PyReadonlyArray2<'py, T>;
pub type Vector<'py, T = f64> = Bound<'py, PyArray1<T>>;
pub type Matrix<'py, T = f64> = Bound<'py, PyArray2<T>>;

pub fn values<T: Element + Copy>(vector: &VectorIn<'_, T>) -> Vec<T> {
    vector.as_array().to_vec()
}

/// The values of a list of numbers or of a contiguous array of floats, which need no conversion.
pub fn plain_values(object: &Bound<'_, PyAny>) -> Option<Vec<f64>> {
    match object.cast_exact::<PyList>() {
        Ok(list) => {
            let is_number = |it: &Bound<'_, PyAny>| {
                it.is_instance_of::<PyFloat>() || it.is_instance_of::<PyInt>()
            };
            let number = |it: Bound<'_, PyAny>| is_number(&it).then(|| it.extract().ok())?;
            list.iter().map(number).collect()
        }
        Err(_) => object.cast::<PyArray1<f64>>().ok()?.to_vec().ok(),
    }
}

pub fn rows<T: Element + Copy>(matrix: &MatrixIn<'_, T>) -> Vec<Vec<T>> {
    let matrix = matrix.as_array();
    matrix.outer_iter().map(|row| row.to_vec()).collect()
}

/// The rows of a matrix that must have `N` columns.
pub fn fixed_rows<T: Element + Copy, const N: usize>(
    matrix: &MatrixIn<'_, T>,
) -> gls::Result<Vec<[T; N]>> {
    let matrix = matrix.as_array();
    crate::error::ensure!(matrix.ncols() == N, "an array must have {N} columns");
    let rows = matrix.outer_iter();
    Ok(rows.map(|row| std::array::from_fn(|at| row[at])).collect())
}

/// Rows that each have `width` values.
pub fn matrix<T: Element + Copy>(
    py: Python<'_>,
    width: usize,
    rows: impl ExactSizeIterator<Item = impl AsRef<[T]>>,
) -> Matrix<'_, T> {
    let (height, mut flat) = (rows.len(), Vec::with_capacity(rows.len() * width));
    rows.for_each(|row| flat.extend_from_slice(row.as_ref()));
    let matrix = Array2::from_shape_vec((height, width), flat);
    matrix.expect("the rows have one width").into_pyarray(py)
}
