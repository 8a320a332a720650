//! A trace running on a chip, and its frames.

use fillrate::{Buffer, Step};
use pyo3::prelude::*;

use crate::worker::Worker;
use crate::{Chip, Trace, raise};

/// Height, width, and the rows from the top.
pub type Pixels = (u32, u32, Vec<u8>);
type StageRow = (&'static str, String, u32, u64, u64);
type FifoRow = (&'static str, u32, u32, u32, u32);

pub fn bytes(buffer: Buffer<u8>) -> Pixels {
    (buffer.height, buffer.width, buffer.values)
}

pub fn words(buffer: Buffer<u32>) -> Pixels {
    (buffer.height, buffer.width, buffer.values.into_iter().flat_map(u32::to_ne_bytes).collect())
}

#[pyclass(frozen)]
pub struct Frame(fillrate::Frame);

#[pymethods]
impl Frame {
    fn index(&self) -> u64 {
        self.0.index
    }

    fn hash(&self) -> String {
        self.0.picture.hash()
    }

    fn summary(&self, chip: &Chip) -> PyResult<String> {
        serde_json::to_string(&self.0.stats.summary(&chip.0)).map_err(raise)
    }

    fn queries(&self) -> Vec<(u32, u64)> {
        self.0.stats.queries().into()
    }

    fn limit(&self) -> Option<&'static str> {
        self.0.stats.limit()
    }

    fn png(&self) -> PyResult<Vec<u8>> {
        self.0.picture.to_png().map_err(raise)
    }

    fn picture(&self) -> Pixels {
        (self.0.picture.height, self.0.picture.width, self.0.picture.rgb.clone())
    }

    fn alpha(&self) -> Pixels {
        bytes(self.0.alpha())
    }

    fn depth(&self) -> Option<Pixels> {
        self.0.depth().map(words)
    }

    fn stencil(&self) -> Option<Pixels> {
        self.0.stencil().map(bytes)
    }
}

#[pyclass(frozen)]
pub struct Replay(Worker<fillrate::Replay>);

#[pymethods]
impl Replay {
    #[new]
    fn new(py: Python, trace: &Trace, chip: &Chip, is_untimed: bool) -> PyResult<Self> {
        let (trace, chip) = (trace.0.clone(), chip.0.clone());
        let worker = Worker::start(move |cancel| {
            trace.cancelled_by(cancel).replay(&chip).map(|replay| if is_untimed { replay.untimed() } else { replay })
        });
        worker.call(py, |_| Ok(())).map(|()| Self(worker))
    }

    fn next_frame(&self, py: Python) -> PyResult<Option<Frame>> {
        self.0.call(py, |replay| replay.next().transpose()).map(|frame| frame.map(Frame))
    }

    /// Whether all the cycles ran, and else the frame whose end stopped them.
    fn step(&self, py: Python, cycles: u64) -> PyResult<(bool, Option<Frame>)> {
        self.0.call(py, move |replay| {
            for _ in 0..cycles {
                match replay.step()? {
                    Step::Cycle => {}
                    Step::Frame(frame) => return Ok((false, Some(Frame(*frame)))),
                    _ => return Ok((false, None)),
                }
            }
            Ok((true, None))
        })
    }

    fn cycles_run(&self, py: Python) -> PyResult<u64> {
        self.0.call(py, |replay| Ok(replay.cycles_run()))
    }

    fn stages(&self, py: Python) -> PyResult<Vec<StageRow>> {
        let row = |it: fillrate::StageView| {
            (it.name, format!("{:?}", it.activity).to_lowercase(), it.job, it.packets_in, it.packets_out)
        };
        self.0.call(py, move |replay| Ok(replay.stages().map(row).collect()))
    }

    fn fifos(&self, py: Python) -> PyResult<Vec<FifoRow>> {
        self.0.call(py, |replay| {
            Ok(replay.fifos().map(|it| (it.name, it.depth, it.level, it.pushed, it.popped)).collect())
        })
    }

    fn tap(&self, py: Python, name: String) -> PyResult<()> {
        self.0.call(py, move |replay| replay.tap(&name))
    }

    fn take_packets(&self, py: Python, name: String) -> PyResult<Vec<String>> {
        self.0.call(py, move |replay| replay.take_packets(&name))
    }

    fn caveats(&self, py: Python) -> PyResult<Vec<String>> {
        self.0.call(py, |replay| {
            let calls =
                replay.caveats().unsupported().map(|(call, count)| format!("{call} was left out, {count} in all"));
            Ok(calls.chain(replay.caveats().warnings().map(String::from)).collect())
        })
    }
}
