//! Queries and fences: counting primitives, timing frames, and waiting for the GPU.

use std::time::{Duration, Instant};

use glow::HasContext;

use super::Gpu;
use crate::{Error, Result};

/// An OpenGL query object, which measures from its creation until it is ended.
pub struct Query {
    gpu: Gpu,
    name: glow::Query,
    /// The query's target, such as `TIME_ELAPSED`; `None` once the query has ended.
    kind: Option<u32>,
}

impl Query {
    /// Starts counting the primitives that leave the last stage before the rasterizer.
    pub fn of_primitives(gpu: &Gpu) -> Result<Self> {
        Self::start(gpu, glow::PRIMITIVES_GENERATED)
    }

    pub(super) fn start(gpu: &Gpu, kind: u32) -> Result<Self> {
        let name = unsafe { gpu.gl().create_query() }.map_err(Error::Gpu)?;
        unsafe { gpu.gl().begin_query(kind, name) };
        Ok(Self {
            gpu: gpu.clone(),
            name,
            kind: Some(kind),
        })
    }

    pub fn end(&mut self) {
        if let Some(kind) = self.kind.take() {
            unsafe { self.gpu.gl().end_query(kind) };
        }
    }

    /// Ends the query, and waits for its result.
    pub fn result(mut self) -> u64 {
        self.end();
        let gl = self.gpu.gl();
        unsafe { gl.get_query_parameter_u64(self.name, glow::QUERY_RESULT) }
    }
}

impl Drop for Query {
    fn drop(&mut self) {
        self.end();
        unsafe { self.gpu.gl().delete_query(self.name) }
    }
}

impl Gpu {
    /// Calls `draw`, waits for the GPU to finish, and fails if the driver reported an error. Returns the result of
    /// `draw` and the frame's time in milliseconds: the GPU's time, or the time to issue the commands if that is
    /// longer.
    pub(crate) fn timed_frame<T>(&self, draw: impl FnOnce() -> T) -> Result<(T, f64)> {
        let start = Instant::now();
        let mut timer = Query::start(self, glow::TIME_ELAPSED)?;
        let drawn = draw();
        timer.end();
        let issuing = start.elapsed();
        self.wait()?;
        // A software driver does part of the work inside our calls, where its own timer does not see it.
        let time = if self.is_software() {
            start.elapsed()
        } else {
            Duration::from_nanos(timer.result()).max(issuing)
        };
        self.check_errors()?;
        Ok((drawn, time.as_secs_f64() * 1e3))
    }

    /// Sleeps until this context's commands so far are done. A reset of the GPU ends the wait too.
    pub(super) fn wait(&self) -> Result<()> {
        const A_SECOND: i32 = 1_000_000_000;
        let gl = self.gl();
        unsafe {
            let fence = gl
                .fence_sync(glow::SYNC_GPU_COMMANDS_COMPLETE, 0)
                .map_err(Error::Gpu)?;
            while gl.client_wait_sync(fence, glow::SYNC_FLUSH_COMMANDS_BIT, A_SECOND)
                == glow::TIMEOUT_EXPIRED
            {}
            gl.delete_sync(fence);
        }
        Ok(())
    }
}
