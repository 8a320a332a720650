/* A small fixed-function OpenGL program, from which the recordings in this folder are made.
 *
 *     cc sampler.c -o sampler -lGL -lX11 -lm                 with GLX
 *     cc sampler.c -o sampler -DUSE_EGL -lEGL -lGL -lX11 -lm with EGL
 *
 * `sampler rings` draws lit rings over a mirror, and `sampler chart` a tile for each of twelve features.
 */
#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <X11/Xlib.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { WIDTH = 320, HEIGHT = 240, FRAMES = 3, TILE = 80 };
enum { CHECKER = 1, GLOW, CUBE, COPY };
enum { RING = 1 };

static Display *display;

static void require(int condition, const char *what) {
    if (!condition) {
        fprintf(stderr, "sampler: %s\n", what);
        exit(1);
    }
}

static Window open_window(Visual *visual, int depth) {
    Window root = DefaultRootWindow(display);
    XSetWindowAttributes settings = {.colormap = XCreateColormap(display, root, visual, AllocNone)};
    Window window = XCreateWindow(display, root, 0, 0, WIDTH, HEIGHT, 0, depth, InputOutput, visual,
                                  CWColormap | CWBorderPixel, &settings);
    XMapWindow(display, window);
    return window;
}

#ifdef USE_EGL
#include <EGL/egl.h>

static void open_context(void) {
    EGLint wanted[] = {EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_DEPTH_SIZE, 24, EGL_STENCIL_SIZE, 8, EGL_NONE}, count = 0;
    EGLConfig config;
    EGLDisplay egl = eglGetDisplay(display);
    require(eglInitialize(egl, NULL, NULL) && eglBindAPI(EGL_OPENGL_API), "no EGL");
    require(eglChooseConfig(egl, wanted, &config, 1, &count) && count, "no fitting configuration");
    Window window = open_window(DefaultVisual(display, 0), DefaultDepth(display, 0));
    EGLSurface surface = eglCreateWindowSurface(egl, config, window, NULL);
    require(eglMakeCurrent(egl, surface, surface, eglCreateContext(egl, config, NULL, NULL)), "no context");
}

static void swap(void) { eglSwapBuffers(eglGetCurrentDisplay(), eglGetCurrentSurface(EGL_DRAW)); }
#else
#include <GL/glx.h>

static void open_context(void) {
    int wanted[] = {GLX_RGBA, GLX_DOUBLEBUFFER, GLX_RED_SIZE, 8, GLX_DEPTH_SIZE, 24, GLX_STENCIL_SIZE, 8, None};
    XVisualInfo *info = glXChooseVisual(display, DefaultScreen(display), wanted);
    require(info != NULL, "no fitting visual");
    Window window = open_window(info->visual, info->depth);
    require(glXMakeCurrent(display, window, glXCreateContext(display, info, NULL, True)), "no context");
}

static void swap(void) { glXSwapBuffers(display, glXGetCurrentDrawable()); }
#endif

static void make_textures(void) {
    GLubyte checker[32][32][3], glow[32][32];
    for (int y = 0; y < 32; y++) {
        for (int x = 0; x < 32; x++) {
            memcpy(checker[y][x], (x ^ y) & 16 ? "\xe0\xd8\xc0" : "\x30\x50\x90", 3);
            glow[y][x] = 255 * fmax(0, 1 - hypot(x - 15.5, y - 15.5) / 16);
        }
    }
    glBindTexture(GL_TEXTURE_2D, GLOW);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_INTENSITY, 32, 32, 0, GL_LUMINANCE, GL_UNSIGNED_BYTE, glow);
    glBindTexture(GL_TEXTURE_2D, CHECKER);
    glTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, GL_TRUE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 32, 32, 0, GL_RGB, GL_UNSIGNED_BYTE, checker);
    glBindTexture(GL_TEXTURE_CUBE_MAP, CUBE);
    glTexParameteri(GL_TEXTURE_CUBE_MAP, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    for (int face = 0; face < 6; face++) {
        GLushort color = ((face + 1) & 1) * 0xf800 | ((face + 1) & 2) * 0x03f0 | ((face + 1) >> 2) * 0x001f;
        glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, GL_RGB, 1, 1, 0, GL_RGB, GL_UNSIGNED_SHORT_5_6_5, &color);
    }
}

static void make_ring(void) {
    glNewList(RING, GL_COMPILE);
    for (int around = 0; around < 24; around++) {
        glBegin(GL_QUAD_STRIP);
        for (int step = 0; step < 26; step++) {
            double u = (around + step % 2) * M_PI / 12, v = step / 2 * M_PI / 6;
            glNormal3f(cos(u) * cos(v), sin(u) * cos(v), sin(v));
            glVertex3f(cos(u) * (0.65 + 0.25 * cos(v)), sin(u) * (0.65 + 0.25 * cos(v)), 0.25 * sin(v));
        }
        glEnd();
    }
    glEndList();
}

static void light(void) {
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    glEnable(GL_COLOR_MATERIAL);
    glEnable(GL_DEPTH_TEST);
    glLightfv(GL_LIGHT0, GL_POSITION, (GLfloat[]){2, 3, 4, 1});
    glMaterialfv(GL_FRONT, GL_SPECULAR, (GLfloat[]){1, 1, 1, 1});
    glMateriali(GL_FRONT, GL_SHININESS, 30);
}

static void ring(float x, float degrees) {
    glPushMatrix();
    glTranslatef(x, 0, 0);
    glRotatef(degrees, 1, 1, 0);
    glCallList(RING);
    glPopMatrix();
}

/* A square from the program's own arrays, whose texture repeats `repeats` times. */
static void square(short repeats) {
    static const GLfloat corners[] = {-1, -1, 1, -1, 1, 1, -1, 1};
    GLshort coordinates[] = {0, 0, repeats, 0, repeats, repeats, 0, repeats};
    glPushClientAttrib(GL_CLIENT_VERTEX_ARRAY_BIT);
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(GL_TEXTURE_COORD_ARRAY);
    glVertexPointer(2, GL_FLOAT, 0, corners);
    glTexCoordPointer(2, GL_SHORT, 0, coordinates);
    glDrawElements(GL_TRIANGLES, 6, GL_UNSIGNED_BYTE, (GLubyte[]){0, 1, 2, 0, 2, 3});
    glPopClientAttrib();
}

static void rings(int frame) {
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    glFrustum(-0.4, 0.4, -0.3, 0.3, 0.8, 40);
    glMatrixMode(GL_MODELVIEW);
    glLoadIdentity();
    glTranslatef(0, -0.3, -5.5);
    glRotatef(15, 1, 0, 0);
    for (int side = -1; side <= 1; side += 2) {
        glPushAttrib(GL_ENABLE_BIT);
        glPushMatrix();
        glScalef(1, side, 1);
        light();
        glTranslatef(0, 0.9, 0);
        for (int index = 0; index < 3; index++) {
            glColor3f(index != 1 ? 0.9 : 0.2, index != 0 ? 0.7 : 0.2, 0.2);
            ring(1.5 * (index - 1), 50 * index + 10 * frame - 50);
        }
        glPopMatrix();
        glPopAttrib();
    }
    glPushAttrib(GL_ENABLE_BIT);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_TEXTURE_2D);
    glEnable(GL_BLEND);
    glEnable(GL_FOG);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    glFogi(GL_FOG_MODE, GL_EXP2);
    glFogf(GL_FOG_DENSITY, 0.1);
    glFogfv(GL_FOG_COLOR, (GLfloat[]){0.1, 0.1, 0.2, 1});
    glColor4f(1, 1, 1, 0.7);
    glRotatef(-90, 1, 0, 0);
    glTranslatef(0, 12, 0);
    glScalef(16, 16, 1);
    square(16);
    glPopAttrib();
}

static void generate(GLenum mode, int coordinates) {
    for (int index = 0; index < coordinates; index++) {
        glTexGeni(GL_S + index, GL_TEXTURE_GEN_MODE, mode);
        glEnable(GL_TEXTURE_GEN_S + index);
    }
}

static void tile(int index) {
    GLubyte bytes[128];
    for (int byte = 0; byte < 128; byte++) bytes[byte] = byte & 16 ? 0xf0 : 0x0f;
    switch (index) {
    case 0: /* A clip plane, and both sides lit. */
        light();
        glLightModeli(GL_LIGHT_MODEL_TWO_SIDE, 1);
        glClipPlane(GL_CLIP_PLANE0, (GLdouble[]){-1, -1, 0, 0.4});
        glEnable(GL_CLIP_PLANE0);
        return ring(0, 30);
    case 1: /* A sphere map. */
        glEnable(GL_DEPTH_TEST);
        glEnable(GL_TEXTURE_2D);
        generate(GL_SPHERE_MAP, 2);
        return ring(0, 20);
    case 2: /* A cube map. */
        glEnable(GL_DEPTH_TEST);
        glEnable(GL_TEXTURE_CUBE_MAP);
        generate(GL_NORMAL_MAP, 3);
        return ring(0, 40);
    case 3: /* Two textures and a combiner. */
        glEnable(GL_TEXTURE_2D);
        glActiveTexture(GL_TEXTURE1);
        glBindTexture(GL_TEXTURE_2D, GLOW);
        glEnable(GL_TEXTURE_2D);
        generate(GL_OBJECT_LINEAR, 2);
        glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_COMBINE);
        glTexEnvi(GL_TEXTURE_ENV, GL_COMBINE_RGB, GL_ADD_SIGNED);
        return square(2);
    case 4: /* An evaluated patch, with flat shading. */
        light();
        glShadeModel(GL_FLAT);
        glColor3f(0.3, 0.6, 0.5);
        glMap2f(GL_MAP2_VERTEX_3, 0, 1, 3, 3, 0, 1, 9, 2,
                (GLfloat[]){-.9, -.9, 0, 0, 0, 2, .9, -.9, 0, -.9, .5, 0, 0, 1.2, -1, .9, .5, 0});
        glEnable(GL_MAP2_VERTEX_3);
        glEnable(GL_AUTO_NORMAL);
        glMapGrid2f(6, 0, 1, 4, 0, 1);
        return glEvalMesh2(GL_FILL, 0, 6, 0, 4);
    case 5: /* The stencil, as a mask. */
        glEnable(GL_STENCIL_TEST);
        glStencilFunc(GL_NEVER, 0, 255);
        glStencilOp(GL_INCR, GL_KEEP, GL_KEEP);
        ring(0, 50);
        glStencilFunc(GL_EQUAL, 0, 255);
        glColor3ub(200, 90, 160);
        return glRectf(-0.9, -0.9, 0.9, 0.9);
    case 6: /* Polygon stipple, and a logic operation. */
        glPolygonStipple(bytes);
        glEnable(GL_POLYGON_STIPPLE);
        ring(0, 0);
        glDisable(GL_POLYGON_STIPPLE);
        glEnable(GL_COLOR_LOGIC_OP);
        glLogicOp(GL_XOR);
        glColor3f(1, 0, 1);
        return glRectf(-1, -1, 0, 1);
    case 7: /* A buffer object, written through a mapping. */
        glBindBuffer(GL_ARRAY_BUFFER, 1);
        glBufferData(GL_ARRAY_BUFFER, 72, NULL, GL_STREAM_DRAW);
        memcpy(glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY),
               (GLfloat[]){1, 0, 0, -.9, -.9, 0, 0, 1, 0, .9, -.9, 0, 0, 0, 1, 0, .9, 0}, 72);
        glUnmapBuffer(GL_ARRAY_BUFFER);
        glInterleavedArrays(GL_C3F_V3F, 0, NULL);
        return glDrawArrays(GL_TRIANGLES, 0, 3);
    case 8: /* Wide, stippled lines and large points. */
        glLineWidth(3);
        glLineStipple(2, 0x3f3f);
        glEnable(GL_LINE_STIPPLE);
        glPolygonMode(GL_FRONT, GL_LINE);
        glRectf(-0.79, -0.79, 0.79, 0.79);
        glPointSize(9);
        glPolygonMode(GL_FRONT, GL_POINT);
        return glRectf(-0.39, -0.39, 0.39, 0.39);
    case 9: /* A bitmap, and zoomed pixels. */
        glColor3f(1, 1, 0);
        glRasterPos2f(-0.9, -0.9);
        glBitmap(32, 32, 0, 0, 36, 36, bytes);
        for (int byte = 0; byte < 32; byte++) bytes[byte] = 37 * byte;
        glPixelZoom(4, 8);
        return glDrawPixels(8, 4, GL_RGB, GL_UNSIGNED_BYTE_3_3_2, bytes);
    case 10: /* A copy of the first tile, upside down. */
        glWindowPos2i(2 * TILE, 3 * TILE);
        glPixelZoom(1, -1);
        return glCopyPixels(0, 0, TILE, TILE, GL_COLOR);
    default: /* A copy of the third, as a texture. */
        glBindTexture(GL_TEXTURE_2D, COPY);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
        glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_LUMINANCE, 2 * TILE + 8, 8, 64, 64, 0);
        glEnable(GL_TEXTURE_2D);
        return square(2);
    }
}

static void chart(void) {
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    glOrtho(-1, 1, -1, 1, -2, 2);
    glMatrixMode(GL_MODELVIEW);
    for (int index = 0; index < 12; index++) {
        glPushAttrib(GL_ALL_ATTRIB_BITS);
        glPushClientAttrib(GL_CLIENT_ALL_ATTRIB_BITS);
        glViewport(index % 4 * TILE, index / 4 * TILE, TILE, TILE);
        tile(index);
        glPopClientAttrib();
        glPopAttrib();
    }
}

int main(int count, char **words) {
    require(count == 2, "say `rings` or `chart`");
    display = XOpenDisplay(NULL);
    require(display != NULL, "no display");
    open_context();
    printf("OpenGL %s: %s\n", glGetString(GL_VERSION), glGetString(GL_EXTENSIONS));
    make_textures();
    make_ring();
    glClearColor(0.1, 0.1, 0.2, 1);
    for (int frame = 0; frame < FRAMES; frame++) {
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
        strcmp(words[1], "chart") ? rings(frame) : chart();
        swap();
    }
    return 0;
}
