//! The OpenGL 4.5 functions that glow lacks, subroutines among them.

use std::ffi::{CStr, c_char, c_void};

use crate::Result;

macro_rules! functions {
    ($($field:ident = $symbol:literal ($($argument:ty),*) $(-> $result:ty)?;)+) => {
        pub struct Functions {
            $(pub $field: unsafe extern "system" fn($($argument),*) $(-> $result)?,)+
        }

        impl Functions {
            pub fn load(address_of: impl Fn(&CStr) -> *const c_void) -> Result<Self> {
                Ok(Self {
                    $($field: match address_of($symbol) {
                        address if address.is_null() => {
                            return Err(super::context::needs_opengl(format!("the driver lacks {:?}", $symbol)));
                        }
                        // SAFETY: the signature is the one that the specification gives this name.
                        address => unsafe {
                            std::mem::transmute::<*const c_void, unsafe extern "system" fn($($argument),*) $(-> $result)?>(address)
                        },
                    },)+
                })
            }
        }
    };
}

functions! {
    clip_control = c"glClipControl"(u32, u32);
    get_graphics_reset_status = c"glGetGraphicsResetStatus"() -> u32;
    clear_named_buffer_data = c"glClearNamedBufferData"(u32, u32, u32, u32, *const c_void);
    get_named_buffer_sub_data = c"glGetNamedBufferSubData"(u32, isize, isize, *mut c_void);
    copy_named_buffer_sub_data = c"glCopyNamedBufferSubData"(u32, u32, isize, isize, isize);
    named_buffer_storage = c"glNamedBufferStorage"(u32, isize, *const c_void, u32);
    texture_buffer = c"glTextureBuffer"(u32, u32, u32);
    get_texture_image = c"glGetTextureImage"(u32, i32, u32, u32, i32, *mut c_void);
    texture_storage_2d_multisample = c"glTextureStorage2DMultisample"(u32, i32, u32, i32, i32, u8);
    named_framebuffer_parameter = c"glNamedFramebufferParameteri"(u32, u32, i32);
    vertex_array_binding_divisor = c"glVertexArrayBindingDivisor"(u32, u32, u32);
    transform_feedback_varyings = c"glTransformFeedbackVaryings"(u32, i32, *const *const c_char, u32);
    get_program_stage = c"glGetProgramStageiv"(u32, u32, u32, *mut i32);
    get_program_interface = c"glGetProgramInterfaceiv"(u32, u32, u32, *mut i32);
    get_program_resource = c"glGetProgramResourceiv"(u32, u32, u32, i32, *const u32, i32, *mut i32, *mut i32);
    get_program_resource_name = c"glGetProgramResourceName"(u32, u32, u32, i32, *mut i32, *mut c_char);
    patch_parameters = c"glPatchParameterfv"(u32, *const f32);
    uniform_subroutines = c"glUniformSubroutinesuiv"(u32, i32, *const u32);
}
