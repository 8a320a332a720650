//! The native half of the Python package. Figures cross as JSON and pixels as bytes; `fillrate/*.py` gives them types.

mod replay;
mod stages;
mod worker;

use std::path::PathBuf;

use pyo3::exceptions::PyException;
use pyo3::prelude::*;

use worker::Worker;

pyo3::create_exception!(fillrate, Error, PyException, "Bad input or a fault, with the message that the command gives.");

fn raise(error: impl ToString) -> PyErr {
    Error::new_err(error.to_string())
}

#[pyclass(frozen)]
struct Chip(fillrate::Chip);

#[pymethods]
impl Chip {
    #[new]
    fn new(name: PathBuf, settings: Vec<(String, String)>) -> PyResult<Self> {
        let mut chip = fillrate::Chip::load(name).map_err(raise)?;
        settings.iter().try_for_each(|(key, value)| chip.set(key, value)).map_err(raise)?;
        Ok(Self(chip))
    }
}

#[pyclass(frozen)]
struct Trace(fillrate::Trace);

#[pymethods]
impl Trace {
    #[staticmethod]
    fn open(path: PathBuf) -> PyResult<Self> {
        fillrate::Trace::open(path).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn from_bytes(bytes: &[u8]) -> Self {
        Self(fillrate::Trace::from_bytes(bytes))
    }

    fn frames(&self, list: &str) -> PyResult<Self> {
        self.0.clone().frames(list).map(Self).map_err(raise)
    }

    fn firmware(&self, folder: PathBuf) -> PyResult<Self> {
        self.0.clone().firmware(folder).map(Self).map_err(raise)
    }
}

/// The text of `sweep.csv`.
#[pyfunction]
fn sweep(
    py: Python,
    traces: Vec<PyRef<Trace>>,
    chip: &Chip,
    vary: Vec<(String, String)>,
    jobs: usize,
) -> PyResult<String> {
    let traces: Vec<_> = traces.iter().map(|trace| trace.0.clone()).collect();
    let chip = chip.0.clone();
    let worker = Worker::start(move |cancel| {
        let sweep = fillrate::Sweep::new(traces.into_iter().map(|trace| trace.cancelled_by(cancel.clone())));
        vary.iter().try_fold(sweep.jobs(jobs), |sweep, (key, values)| sweep.vary(key, values))
    });
    worker.call(py, move |sweep| Ok(sweep.run(&chip)?.csv))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("Error", module.py().get_type::<Error>())?;
    module.add("TIMING_MODEL", fillrate::TIMING_MODEL)?;
    module.add_class::<Chip>()?;
    module.add_class::<Trace>()?;
    module.add_class::<replay::Replay>()?;
    module.add_class::<replay::Frame>()?;
    module.add_class::<stages::Datapaths>()?;
    module.add_class::<stages::Shape>()?;
    module.add_class::<stages::Primitive>()?;
    module.add_function(wrap_pyfunction!(sweep, module)?)
}
