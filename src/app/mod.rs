pub struct Launch {
    pub technique: &'static crate::tool::Technique,
    pub flags: crate::tool::Flags,
    pub staging: crate::tool::Staging,
    pub file: Option<std::path::PathBuf>,
    pub reference: Option<std::path::PathBuf>,
    pub shader_folder: Option<std::path::PathBuf>,
    pub tweaks: Vec<crate::gpu::shader::Tweak>,
    pub print: fn(&str),
}
pub enum Failure {
    Error(crate::Error),
    NoWindow(String),
}
pub fn run(_: Launch) -> Result<(), Failure> {
    Err(Failure::NoWindow("none".into()))
}
