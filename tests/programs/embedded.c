/* Draws a tile for each feature of OpenGL ES 1.1, for ever, and writes what Mesa made of it to mesa.rgba.
 *
 *     cc embedded.c -o embedded -lEGL -lGLESv1_CM -lX11
 */
#include <EGL/egl.h>
#include <GLES/gl.h>
#include <GLES/glext.h>
#include <X11/Xlib.h>
#include <stdio.h>
#include <stdlib.h>

enum { WIDTH = 256, HEIGHT = 128, TILE = 64, ONE = 1 << 16 };

#define EXTENSION(type, name) ((type)eglGetProcAddress(#name))

static unsigned char noise[4096];

static void bind_texture(GLuint name) {
    glBindTexture(GL_TEXTURE_2D, name);
    glTexParameterx(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameterx(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
}

/* Shows the bound texture, of `side` texels, in a tile of the bottom row. */
static void show(int tile, int side) {
    const GLint crop[] = {0, 0, side, side};
    glTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_CROP_RECT_OES, crop);
    glEnable(GL_TEXTURE_2D);
    EXTENSION(PFNGLDRAWTEXIOESPROC, glDrawTexiOES)(tile * TILE, 0, 0, TILE, TILE);
    glDisable(GL_TEXTURE_2D);
}

static void lit_triangle(void) {
    static const GLfixed corners[] = {4 * ONE, 4 * ONE, 60 * ONE, 10 * ONE, 21 * ONE, 59 * ONE};
    static const GLfixed normals[] = {0, 0, ONE, ONE / 2, 0, ONE / 2, 0, ONE, ONE / 8};
    static const GLfixed orange[] = {ONE * 7 / 8, ONE / 2, 0, ONE};
    glMaterialxv(GL_FRONT_AND_BACK, GL_DIFFUSE, orange);
    glEnable(GL_LIGHTING);
    glEnableClientState(GL_NORMAL_ARRAY);
    glVertexPointer(2, GL_FIXED, 0, corners);
    glNormalPointer(GL_FIXED, 0, normals);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glDisableClientState(GL_NORMAL_ARRAY);
    glDisable(GL_LIGHTING);
}

static void sized_points(void) {
    static const GLshort centres[] = {80, 80, 110, 100, 170, 96};
    static const GLfloat sizes[] = {4, 12, 30};
    glBindBuffer(GL_ARRAY_BUFFER, 1);
    glBufferData(GL_ARRAY_BUFFER, sizeof sizes, sizes, GL_STATIC_DRAW);
    glPointSizePointerOES(GL_FLOAT, 0, NULL);
    glBindBuffer(GL_ARRAY_BUFFER, 0);
    glVertexPointer(2, GL_SHORT, 0, centres);
    glEnableClientState(GL_POINT_SIZE_ARRAY_OES);
    glDrawArrays(GL_POINTS, 0, 3);
    glDisableClientState(GL_POINT_SIZE_ARRAY_OES);
}

static void draw(void) {
    glClearColorx(0, ONE / 8, ONE / 4, ONE);
    glClear(GL_COLOR_BUFFER_BIT);
    bind_texture(1);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_ETC1_RGB8_OES, 32, 32, 0, 512, noise);
    show(0, 32);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_PALETTE4_RGB5_A1_OES, 16, 16, 0, 32 + 128, noise);
    show(1, 16);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_BGRA_EXT, 8, 8, 0, GL_BGRA_EXT, GL_UNSIGNED_BYTE, noise);
    show(2, 8);

    PFNGLBINDFRAMEBUFFEROESPROC bind_framebuffer = EXTENSION(PFNGLBINDFRAMEBUFFEROESPROC, glBindFramebufferOES);
    bind_texture(2);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, TILE, TILE, 0, GL_RGB, GL_UNSIGNED_BYTE, NULL);
    bind_framebuffer(GL_FRAMEBUFFER_OES, 1);
    EXTENSION(PFNGLFRAMEBUFFERTEXTURE2DOESPROC, glFramebufferTexture2DOES)
    (GL_FRAMEBUFFER_OES, GL_COLOR_ATTACHMENT0_OES, GL_TEXTURE_2D, 2, 0);
    glClear(GL_COLOR_BUFFER_BIT);
    lit_triangle();
    bind_framebuffer(GL_FRAMEBUFFER_OES, 0);
    show(3, TILE);

    sized_points();
    glPushMatrix();
    glTranslatex(0, TILE * ONE, 0);
    glScalex(ONE * 3 / 4, ONE, ONE);
    lit_triangle();
    glPopMatrix();
}

int main(void) {
    Display *x11 = XOpenDisplay(NULL);
    EGLDisplay display = eglGetDisplay(x11);
    EGLint wanted[] = {EGL_RENDERABLE_TYPE, EGL_OPENGL_ES_BIT, EGL_RED_SIZE, 8, EGL_NONE}, count = 0;
    EGLConfig config;
    if (!x11 || !eglInitialize(display, NULL, NULL) || !eglChooseConfig(display, wanted, &config, 1, &count)) return 1;
    Window window = XCreateSimpleWindow(x11, DefaultRootWindow(x11), 0, 0, WIDTH, HEIGHT, 0, 0, 0);
    XMapWindow(x11, window);
    EGLSurface surface = eglCreateWindowSurface(display, config, window, NULL);
    if (!eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, NULL, NULL))) return 1;

    GLint planes = 0;
    glGetIntegerv(GL_MAX_CLIP_PLANES, &planes);
    printf("%s with %d clip planes\n", glGetString(GL_VERSION), planes);
    for (size_t at = 0; at < sizeof noise; at++) noise[at] = (unsigned char)(rand() >> 8);
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnable(GL_LIGHT0);
    glMatrixMode(GL_PROJECTION);
    glOrthox(0, WIDTH * ONE, 0, HEIGHT * ONE, -ONE, ONE);
    glMatrixMode(GL_MODELVIEW);

    static unsigned char pixels[4 * WIDTH * HEIGHT];
    draw();
    glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    FILE *file = fopen("mesa.rgba", "wb");
    if (!file || fwrite(pixels, sizeof pixels, 1, file) != 1 || fclose(file) != 0) return 1;
    for (;;) {
        eglSwapBuffers(display, surface);
        draw();
    }
}
