//! Runs the library's work on our own thread pool with the GIL released, so that other Python threads keep running.

use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rastrum::Progress;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::exception;

const SIGNAL_POLL_INTERVAL: Duration = Duration::from_millis(20);

/// This process's thread pool. A forked process inherits its parent's pool but none of its threads, so each process
/// makes its own. Only a thread that holds the GIL takes the lock, so no fork can happen while the lock is held.
fn pool(_: Python) -> PyResult<&'static ThreadPool> {
    static POOL: Mutex<Option<(u32, &ThreadPool)>> = Mutex::new(None);
    let mut known = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((process, pool)) = *known
        && process == std::process::id()
    {
        return Ok(pool);
    }
    let pool = ThreadPoolBuilder::new().build();
    let pool =
        pool.map_err(|cause| PyRuntimeError::new_err(format!("cannot start threads: {cause}")))?;
    let pool = Box::leak(Box::new(pool));
    *known = Some((std::process::id(), pool));
    Ok(pool)
}

type Task = Box<dyn FnOnce() + Send>;

/// The queue of this process's one thread for OpenGL. On Windows only one thread can make a context, and a thread of
/// the pool would take up other jobs on that context while it waits. Its parallel work goes to rayon's global pool,
/// which a fork would break, but a process that was forked after OpenGL started does not come here.
fn opengl_thread(_: Python) -> PyResult<Sender<Task>> {
    static QUEUE: Mutex<Option<Sender<Task>>> = Mutex::new(None);
    let mut known = QUEUE.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(queue) = &*known {
        return Ok(queue.clone());
    }
    let (queue, tasks) = mpsc::channel::<Task>();
    thread::Builder::new()
        .name("OpenGL".into())
        .spawn(move || {
            for task in tasks {
                task();
            }
        })?;
    Ok(known.insert(queue).clone())
}

/// Like [`run`], for a job that uses OpenGL.
pub fn run_with_opengl<T: Send + 'static>(
    py: Python,
    job: impl FnOnce(&Progress) -> rastrum::Result<T> + Send + 'static,
) -> PyResult<T> {
    let queue = opengl_thread(py)?;
    // If the thread were gone, the task would be dropped, which the wait reports.
    run_by(py, |task| drop(queue.send(task)), job)
}

/// Runs `job` on the thread pool, and waits for it with the GIL released. On Ctrl+C it cancels the job and returns at
/// once, and the job's result is dropped.
pub fn run<T: Send + 'static>(
    py: Python,
    job: impl FnOnce(&Progress) -> rastrum::Result<T> + Send + 'static,
) -> PyResult<T> {
    let pool = pool(py)?;
    run_by(py, |task| pool.spawn(task), job)
}

fn run_by<T: Send + 'static>(
    py: Python,
    start: impl FnOnce(Task),
    job: impl FnOnce(&Progress) -> rastrum::Result<T> + Send + 'static,
) -> PyResult<T> {
    let progress = Arc::new(Progress::default());
    let jobs_progress = progress.clone();
    let (sender, mut receiver) = mpsc::channel();
    start(Box::new(move || {
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| job(&jobs_progress)));
        // Sending fails if the job was cancelled, because the receiver is gone.
        let _ = sender.send(outcome);
    }));
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(SIGNAL_POLL_INTERVAL)) {
            Ok(Ok(result)) => return result.map_err(exception),
            Ok(Err(panic)) => panic::resume_unwind(panic),
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| progress.cancel())?
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("the work was lost"));
            }
        }
    }
}
