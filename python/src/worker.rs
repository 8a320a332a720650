//! Work on a thread of its own, since Python notices Ctrl-C only while its main thread is free.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use fillrate::Result;
use pyo3::prelude::*;

use crate::raise;

const SIGNAL_CHECK: Duration = Duration::from_millis(50);

type Task<T> = Box<dyn FnOnce(&mut Result<T>) + Send>;

/// Owns a `T` that never leaves its thread.
pub struct Worker<T> {
    tasks: Sender<Task<T>>,
    cancel: Arc<AtomicBool>,
}

impl<T: 'static> Worker<T> {
    /// `make` is given the flag that Ctrl-C sets. If it fails, so does every call.
    pub fn start(make: impl FnOnce(Arc<AtomicBool>) -> Result<T> + Send + 'static) -> Self {
        let (tasks, waiting) = mpsc::channel::<Task<T>>();
        let cancel = Arc::<AtomicBool>::default();
        let flag = cancel.clone();
        std::thread::spawn(move || {
            let mut owned = make(flag);
            waiting.into_iter().for_each(|task| task(&mut owned));
        });
        Self { tasks, cancel }
    }

    pub fn call<R: Send + 'static>(
        &self,
        py: Python,
        task: impl FnOnce(&mut T) -> Result<R> + Send + 'static,
    ) -> PyResult<R> {
        if self.cancel.load(Ordering::Relaxed) {
            return Err(raise("this replay was interrupted, and cannot go on"));
        }
        let (answer, answers) = mpsc::channel();
        // A task that cannot be sent is dropped with its sender, which the loop below reports.
        let _ = self.tasks.send(Box::new(move |owned| {
            let _ = answer.send(owned.as_mut().map_err(|error| error.clone()).and_then(task));
        }));
        let cancel = self.cancel.clone();
        py.detach(move || {
            loop {
                match answers.recv_timeout(SIGNAL_CHECK) {
                    Ok(answer) => return answer.map_err(raise),
                    Err(RecvTimeoutError::Disconnected) => {
                        return Err(raise("the emulator has stopped, which is a bug"));
                    }
                    Err(RecvTimeoutError::Timeout) => {
                        Python::attach(|py| py.check_signals())
                            .inspect_err(|_| cancel.store(true, Ordering::Relaxed))?;
                    }
                }
            }
        })
    }
}
