// The exports of opengl32.dll that the trace has no use for, or cannot hold.

#include "interceptor/shim/fact.h"
#include "interceptor/shim/thread.h"
#include "interceptor/shim/windows/system_library.h"

using namespace glreel::shim;

// NOLINTBEGIN(bugprone-macro-parentheses): `arguments` comes with its own.
// The system's library may call back in while it works, as from wglCreateContext through gdi32.
#define GLREEL_FORWARD(Result, name, parameters, arguments) \
  extern "C" Result WINAPI name parameters {                \
    const BusyScope busy;                                   \
    return GLREEL_REAL(name) arguments;                     \
  }

#define GLREEL_UNCAPTURED(name, reason, parameters, arguments) \
  extern "C" BOOL WINAPI name parameters {                     \
    const BusyScope busy;                                      \
    if (!busy.is_nested()) record_uncaptured(#name, reason);   \
    return GLREEL_REAL(name) arguments;                        \
  }
// NOLINTEND(bugprone-macro-parentheses)

// clang-format off
GLREEL_FORWARD(HGLRC, wglGetCurrentContext, (), ())
GLREEL_FORWARD(HDC, wglGetCurrentDC, (), ())
GLREEL_FORWARD(PROC, wglGetDefaultProcAddress, (LPCSTR a), (a))
GLREEL_FORWARD(int, wglChoosePixelFormat, (HDC a, const PIXELFORMATDESCRIPTOR* b), (a, b))
GLREEL_FORWARD(int, wglDescribePixelFormat, (HDC a, int b, UINT c, PIXELFORMATDESCRIPTOR* d),
               (a, b, c, d))
GLREEL_FORWARD(int, wglGetPixelFormat, (HDC a), (a))
GLREEL_FORWARD(BOOL, wglSetPixelFormat, (HDC a, int b, const PIXELFORMATDESCRIPTOR* c), (a, b, c))
GLREEL_FORWARD(BOOL, wglDescribeLayerPlane, (HDC a, int b, int c, UINT d, LAYERPLANEDESCRIPTOR* e),
               (a, b, c, d, e))
GLREEL_FORWARD(int, wglGetLayerPaletteEntries, (HDC a, int b, int c, int d, COLORREF* e),
               (a, b, c, d, e))
GLREEL_FORWARD(int, wglSetLayerPaletteEntries, (HDC a, int b, int c, int d, const COLORREF* e),
               (a, b, c, d, e))
GLREEL_FORWARD(BOOL, wglRealizeLayerPalette, (HDC a, int b, BOOL c), (a, b, c))

// For gdi32's metafiles, and for Microsoft's own debugging.
GLREEL_FORWARD(BOOL, GlmfBeginGlsBlock, (HDC a), (a))
GLREEL_FORWARD(BOOL, GlmfCloseMetaFile, (HDC a), (a))
GLREEL_FORWARD(BOOL, GlmfEndGlsBlock, (HDC a), (a))
GLREEL_FORWARD(BOOL, GlmfEndPlayback, (HDC a), (a))
GLREEL_FORWARD(BOOL, GlmfInitPlayback, (HDC a, void* b, void* c), (a, b, c))
GLREEL_FORWARD(BOOL, GlmfPlayGlsRecord, (HDC a, DWORD b, void* c, void* d), (a, b, c, d))
GLREEL_FORWARD(int, glDebugEntry, (int a, int b), (a, b))

GLREEL_UNCAPTURED(wglCopyContext, "the state that it copied will be missing",
                  (HGLRC a, HGLRC b, UINT c), (a, b, c))
GLREEL_UNCAPTURED(wglUseFontOutlinesA, "the display lists that it made will be missing",
                  (HDC a, DWORD b, DWORD c, DWORD d, FLOAT e, FLOAT f, int g, GLYPHMETRICSFLOAT* h),
                  (a, b, c, d, e, f, g, h))
GLREEL_UNCAPTURED(wglUseFontOutlinesW, "the display lists that it made will be missing",
                  (HDC a, DWORD b, DWORD c, DWORD d, FLOAT e, FLOAT f, int g, GLYPHMETRICSFLOAT* h),
                  (a, b, c, d, e, f, g, h))
// clang-format on
