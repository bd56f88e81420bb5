//! The `rastrum` program.

/// Exported symbols that ask NVIDIA's and AMD's drivers for the discrete GPU on a laptop with two GPUs.
#[cfg(windows)]
#[allow(unsafe_code, non_upper_case_globals)]
mod discrete_gpu {
    #[unsafe(no_mangle)]
    #[used]
    static NvOptimusEnablement: u32 = 1;

    #[unsafe(no_mangle)]
    #[used]
    static AmdPowerXpressRequestHighPerformance: u32 = 1;
}

#[global_allocator]
static ALLOCATOR: rastrum::__Allocator = rastrum::__Allocator;

fn main() -> std::process::ExitCode {
    rastrum::__main()
}
