// What a pass may use without declaring it. Each line is put into a pass that uses its name and does not declare it.

in vec2 uv;
uniform sampler2D color_buffer;
uniform sampler2D depth_buffer;
uniform sampler2D distance_buffer;
uniform sampler2D normal_buffer;
uniform usampler2D id_buffer;
uniform vec2 resolution;
uniform float time;
out vec4 fragColor;

// Shadertoy's inputs.
uniform vec3 iResolution;
uniform float iTime;
uniform float iTimeDelta;
uniform int iFrame;
uniform vec4 iMouse;
uniform vec4 iDate;
uniform sampler2D iChannel0;
uniform sampler2D iChannel1;
uniform sampler2D iChannel2;
uniform sampler2D iChannel3;
uniform vec3 iChannelResolution[4];

// Other names for the output, and the words of GLSL before version 1.30.
#define FragColor fragColor
#define gl_FragColor fragColor
#define texture2D texture
#define varying in
