/* exit() destroys C++ statics while the application's earlier handlers, and its other threads, may
 * still call Vulkan. So a library that holds C++ code is linked with --wrap=__cxa_atexit, and with
 * this in that function's place. It is never unloaded, so nothing leaks. */

/* NOLINTBEGIN(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp) */
int __wrap___cxa_atexit(void (*destructor)(void *), void *object, void *library);

int __wrap___cxa_atexit(void (*destructor)(void *), void *object, void *library)
{
    return 0;
}
/* NOLINTEND(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp) */
