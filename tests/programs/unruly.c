/* Prints what OpenGL offers it, and then is hard to record in the way that its argument names: it `dies` before it
 * draws, `sleeps` after two frames and ignores SIGTERM, or `spins`.
 *
 *     cc unruly.c -o unruly -lGL -lX11
 */
#include <GL/gl.h>
#include <GL/glx.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

int main(int count, char **words) {
    Display *display = XOpenDisplay(NULL);
    if (!display || count != 2) return 2;
    int wanted[] = {GLX_RGBA, GLX_DOUBLEBUFFER, None};
    XVisualInfo *info = glXChooseVisual(display, 0, wanted);
    Window root = DefaultRootWindow(display);
    XSetWindowAttributes settings = {.colormap = XCreateColormap(display, root, info->visual, AllocNone)};
    Window window = XCreateWindow(display, root, 0, 0, 32, 32, 0, info->depth, InputOutput, info->visual,
                                  CWColormap | CWBorderPixel, &settings);
    glXMakeCurrent(display, window, glXCreateContext(display, info, NULL, True));
    if (strcmp(words[1], "dies") == 0) {
        fprintf(stderr, "cannot find my textures\n");
        return 3;
    }

    static const GLfloat corners[] = {0, 0, 1, 0, 0, 1};
    static const GLubyte indices[] = {0, 1, 2};
    glEnableClientState(GL_VERTEX_ARRAY);
    glVertexPointer(2, GL_FLOAT, 0, corners);
    glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_BYTE, indices);
    GLint planes = 0, sides[2] = {0};
    glGetIntegerv(GL_MAX_CLIP_PLANES, &planes);
    glGetIntegerv(GL_MAX_VIEWPORT_DIMS, sides);
    printf("error %u, %d planes, %dx%d\n", glGetError(), planes, sides[0], sides[1]);
    fflush(stdout);

    signal(SIGTERM, SIG_IGN);
    for (int frame = 0; frame < 2 || strcmp(words[1], "spins") == 0; frame++) glXSwapBuffers(display, window);
    for (;;) pause();
}
