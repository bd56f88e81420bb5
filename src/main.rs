//! The `rastrum` program.

/// The drivers of laptops with two GPUs look for these, and then use the faster one.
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

fn main() -> std::process::ExitCode {
    rastrum::__main()
}
