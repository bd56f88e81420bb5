//! The choice between the CPU and the GPU, for work that both can do.

use crate::base::choice::choice;

choice! {
    pub enum Device {
        Auto = "auto",
        Gpu = "gpu",
        Cpu = "cpu",
    }
}
