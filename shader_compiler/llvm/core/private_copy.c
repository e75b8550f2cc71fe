/* The root of Tuff's own copy of LLVM, a library that library.c opens. The system's copy would
 * destroy its statics at exit. A generated linker script pulls in the functions of the table, and
 * this pulls in the host's target. */
#include <llvm-c/Target.h>

__attribute__((visibility("default"))) void LLVMTuffKeepHostTarget(void);

void LLVMTuffKeepHostTarget(void)
{
    LLVMInitializeNativeTarget();
    LLVMInitializeNativeAsmPrinter();
}
