// Code of the program's that has symbols named like GL functions, as home-made loaders do.

extern "C" {

void* glXGetProcAddress(const char* name);

// A variable that holds the real function.
void (*glColor3f)(float red, float green, float blue) = nullptr;

// A function that has nothing to do with GL's.
int glFinish(int number) { return number + 1; }

bool use_own_symbols() {
  glColor3f = reinterpret_cast<decltype(glColor3f)>(glXGetProcAddress("glColor3f"));
  glColor3f(1, 0.5F, 0);
  return glFinish(41) == 42;
}
}
