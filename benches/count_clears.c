// Stands in for libGL.so.1, and adds a byte to the file $CLEARS whenever a colour buffer is cleared. With it,
// window.py counts the frames of any release without changing that.
#include <dlfcn.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define GL_COLOR 0x1800

static void (*real_clear)(unsigned buffer, int index, const float *value);
static int file;

static void counted_clear(unsigned buffer, int index, const float *value) {
    if (buffer == GL_COLOR && write(file, ".", 1) != 1) {
        abort();
    }
    real_clear(buffer, index, value);
}

void *glXGetProcAddress(const char *name) {
    void *(*real_address)(const char *) = dlsym(dlopen("libGLX.so.0", RTLD_NOW), "glXGetProcAddress");
    if (strcmp(name, "glClearBufferfv") != 0) {
        return real_address(name);
    }
    real_clear = real_address(name);
    file = open(getenv("CLEARS"), O_WRONLY | O_APPEND);
    return counted_clear;
}
