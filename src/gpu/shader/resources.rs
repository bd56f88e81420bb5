//! Asking the driver what a linked program has: its uniforms, blocks, inputs and outputs.

use std::ffi::CStr;

use crate::gpu::Gpu;

/// One entry of one of a program's interfaces.
pub struct Resource<'a> {
    gpu: &'a Gpu,
    program: u32,
    interface: u32,
    pub index: u32,
}

/// The active resources of an interface, such as `UNIFORM` or `PROGRAM_INPUT`.
pub fn resources(
    gpu: &Gpu,
    program: glow::Program,
    interface: u32,
) -> impl Iterator<Item = Resource<'_>> {
    let program = program.0.get();
    let mut count = 0;
    // SAFETY: the answer is one number.
    unsafe {
        (gpu.extra().get_program_interface)(
            program,
            interface,
            glow::ACTIVE_RESOURCES,
            &raw mut count,
        );
    };
    (0..count.max(0) as u32).map(move |index| Resource {
        gpu,
        program,
        interface,
        index,
    })
}

impl Resource<'_> {
    /// A property that is one number, such as `TYPE` or `LOCATION`.
    pub fn number(&self, property: u32) -> i32 {
        self.numbers(property, 1)[0]
    }

    pub fn numbers(&self, property: u32, count: usize) -> Vec<i32> {
        let mut numbers = vec![0; count];
        // SAFETY: there is one property, and the driver is told the length of `numbers`.
        unsafe {
            (self.gpu.extra().get_program_resource)(
                self.program,
                self.interface,
                self.index,
                1,
                &raw const property,
                count as i32,
                std::ptr::null_mut(),
                numbers.as_mut_ptr(),
            );
        }
        numbers
    }

    pub fn name(&self) -> String {
        let mut name = vec![0u8; self.number(glow::NAME_LENGTH).max(0) as usize + 1];
        // SAFETY: the driver is told the length of `name`.
        unsafe {
            (self.gpu.extra().get_program_resource_name)(
                self.program,
                self.interface,
                self.index,
                name.len() as i32,
                std::ptr::null_mut(),
                name.as_mut_ptr().cast(),
            );
        }
        let name = CStr::from_bytes_until_nul(&name).unwrap_or_default();
        name.to_string_lossy().into()
    }

    /// The variable's name, or for an array the name of each element. The driver lists an array only once, by its first
    /// element.
    pub fn element_names(&self) -> Vec<String> {
        let name = self.name();
        let Some(array) = name.strip_suffix("[0]") else {
            return vec![name];
        };
        let indices = 0..self.number(glow::ARRAY_SIZE);
        indices.map(|index| format!("{array}[{index}]")).collect()
    }
}
