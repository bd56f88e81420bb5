//! Keyword arguments, which have the names and the values of the command line's flags.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rastrum::glam::DVec3;
use rastrum::{Bounds, Color, Repair, Up, Viewpoint, outline, raster, tessellate, voxel};

use crate::errors::exception;

pub struct Keywords<'py> {
    unread: Bound<'py, PyDict>,
    known: Vec<&'static str>,
}

impl<'py> Keywords<'py> {
    pub fn new(given: &Bound<'py, PyDict>) -> PyResult<Self> {
        Ok(Self {
            unread: given.copy()?,
            known: Vec::new(),
        })
    }

    /// A keyword that is missing, or is `None`, leaves the field as it is.
    pub fn read<T: Value>(&mut self, name: &'static str, field: &mut T) -> PyResult<()> {
        self.known.push(name);
        let Some(value) = self.unread.get_item(name)? else {
            return Ok(());
        };
        self.unread.del_item(name)?;
        if !value.is_none() {
            let explained = |cause: PyErr| {
                PyValueError::new_err(format!("{name}={value:?}: {}", cause.value(value.py())))
            };
            *field = T::from_python(&value).map_err(explained)?;
        }
        Ok(())
    }

    /// Fails if any is left.
    pub fn finish(self) -> PyResult<()> {
        match self.unread.keys().iter().next() {
            None => Ok(()),
            Some(name) => Err(PyTypeError::new_err(format!(
                "there is no keyword {name:?}; there are {}",
                self.known.join(", ")
            ))),
        }
    }
}

pub trait Value: Sized {
    fn from_python(value: &Bound<PyAny>) -> PyResult<Self>;
}

impl<T: Value> Value for Option<T> {
    fn from_python(value: &Bound<PyAny>) -> PyResult<Self> {
        T::from_python(value).map(Some)
    }
}

macro_rules! as_in_python {
    ($($kind:ty),+) => {$(
        impl Value for $kind {
            fn from_python(value: &Bound<PyAny>) -> PyResult<Self> {
                value.extract()
            }
        }
    )+};
}
as_in_python!(u32, f32, f64, [f64; 2]);

macro_rules! by_name {
    ($($kind:ty),+) => {$(
        impl Value for $kind {
            fn from_python(value: &Bound<PyAny>) -> PyResult<Self> {
                value.extract::<String>()?.parse().map_err(exception)
            }
        }
    )+};
}
by_name!(Color, Up, Viewpoint);
by_name!(
    raster::Algorithm,
    raster::Cull,
    raster::Form,
    raster::Shading
);
by_name!(outline::HiddenStyle, outline::WidthUnit);
by_name!(tessellate::Spacing, tessellate::Surface);
by_name!(voxel::Anchor, voxel::Fill);

impl Value for bool {
    fn from_python(value: &Bound<PyAny>) -> PyResult<Self> {
        match value.extract::<String>().as_deref() {
            Ok("on") => Ok(true),
            Ok("off") => Ok(false),
            _ => value
                .extract()
                .map_err(|_| PyValueError::new_err("it has to be True, False, 'on' or 'off'")),
        }
    }
}

impl Value for Repair {
    fn from_python(value: &Bound<PyAny>) -> PyResult<Self> {
        Ok(if bool::from_python(value)? {
            Self::On
        } else {
            Self::Off
        })
    }
}

impl Value for DVec3 {
    fn from_python(value: &Bound<PyAny>) -> PyResult<Self> {
        value.extract().map(Self::from_array)
    }
}

/// Its low and its high corner.
impl Value for Bounds {
    fn from_python(value: &Bound<PyAny>) -> PyResult<Self> {
        let [low, high] = value.extract::<[[f64; 3]; 2]>()?.map(DVec3::from);
        Ok(Self { low, high })
    }
}
