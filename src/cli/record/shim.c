/* Lies between apitrace and the system's OpenGL while `fillrate record` runs a program. It cuts the limits that the
 * program asks for to the chip's, which apitrace cannot do, and it ends the program between two frames.
 *
 * `fillrate record` compiles it with LIMITS, pairs of an enum and its largest value, and with USE_EGL for EGL. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifdef USE_EGL
#define GET_PROC_ADDRESS eglGetProcAddress
#else
#define GET_PROC_ADDRESS glXGetProcAddressARB
#endif
#define QUOTED(word) #word
#define NAME_OF(macro) QUOTED(macro)

enum { MAX_VIEWPORT_DIMS = 0x0d3a };

static const struct {
    unsigned name;
    int most;
} limits[] = {LIMITS};

/* The system's own function. */
static void *find(const char *name) {
    void *function = dlsym(RTLD_NEXT, name);
    if (function) return function;
    void *(*look_up)(const char *) = dlsym(RTLD_NEXT, NAME_OF(GET_PROC_ADDRESS));
    return look_up(name);
}

#define LIMITED(function, type)                                                                                        \
    void function(unsigned name, type *values) {                                                                       \
        static void (*real)(unsigned, type *);                                                                         \
        if (!real) real = find(#function);                                                                             \
        real(name, values);                                                                                            \
        for (size_t at = 0; at < sizeof limits / sizeof *limits; at++) {                                               \
            int count = limits[at].name != name ? 0 : name == MAX_VIEWPORT_DIMS ? 2 : 1;                               \
            for (int index = 0; index < count; index++) {                                                              \
                if (values[index] > limits[at].most) values[index] = limits[at].most;                                  \
            }                                                                                                          \
        }                                                                                                              \
    }

LIMITED(glGetIntegerv, int)
LIMITED(glGetFloatv, float)
LIMITED(glGetDoublev, double)

/* apitrace finds most functions this way. Linking with -Bsymbolic makes these names mean the ones above. */
void *GET_PROC_ADDRESS(const char *name) {
    void *(*real)(const char *) = find(NAME_OF(GET_PROC_ADDRESS));
    if (strcmp(name, "glGetIntegerv") == 0) return glGetIntegerv;
    if (strcmp(name, "glGetFloatv") == 0) return glGetFloatv;
    if (strcmp(name, "glGetDoublev") == 0) return glGetDoublev;
    return real(name);
}

/* The file FILLRATE_STOP says that the recording is long enough. apitrace saves its buffer when a program exits. */
static void before_swap(void) {
    static unsigned long long swaps;
    const char *stop = getenv("FILLRATE_STOP"), *frames = getenv("FILLRATE_FRAMES");
    if (!stop) return;
    if (access(stop, F_OK) == 0) {
        alarm(2); /* in case the program's own way out hangs */
        exit(0);
    }
    if (frames && ++swaps == strtoull(frames, NULL, 10)) close(open(stop, O_WRONLY | O_CREAT, 0600));
}

/* Both are counted, so that a program also ends when apitrace watches the wrong window system. */
unsigned eglSwapBuffers(void *display, void *surface) {
    unsigned (*real)(void *, void *) = find("eglSwapBuffers");
    before_swap();
    return real(display, surface);
}

void glXSwapBuffers(void *display, unsigned long drawable) {
    void (*real)(void *, unsigned long) = find("glXSwapBuffers");
    before_swap();
    real(display, drawable);
}

#ifndef USE_EGL
/* When a program opens libGL itself, apitrace takes its functions from that handle. This library has them all too. */
void *dlopen(const char *file, int flags) {
    void *(*real)(const char *, int) = find("dlopen");
    int is_gl = file && (strcmp(file, "libGL.so.1") == 0 || strcmp(file, "libGL.so") == 0);
    return real(is_gl ? "libfillrate-shim.so" : file, flags);
}
#endif
