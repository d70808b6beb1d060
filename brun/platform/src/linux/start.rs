//! What a C library would provide: the entry point of a stand-alone program.

#![allow(unsafe_code)]

use core::arch::naked_asm;

use linux_raw_sys::general::{__NR_exit_group, __NR_write};

use super::kernel::exit;

unsafe extern "C" {
    /// The runtime's own start.
    fn brun_start(stack: *const usize) -> !;
}

#[unsafe(no_mangle)]
#[unsafe(naked)]
extern "C" fn _start() -> ! {
    naked_asm!("call {}", "mov rdi, rsp", "and rsp, -16", "call {}", sym check_processor, sym brun_start)
}

/// Ends the process if the processor is below x86-64-v2. Every entry point begins with it, and it is in assembly because
/// any compiled code may already hold the newer instructions. It keeps no register but the stack pointer.
#[unsafe(naked)]
pub unsafe extern "C" fn check_processor() {
    const SSE3: u32 = 1 << 0;
    const SSSE3: u32 = 1 << 9;
    const CMPXCHG16B: u32 = 1 << 13;
    const SSE4_1: u32 = 1 << 19;
    const SSE4_2: u32 = 1 << 20;
    const POPCNT: u32 = 1 << 23;
    // The level also has LAHF. No processor with SSE4.2 lacks that, and a second CPUID is slow in a virtual machine.
    naked_asm!(
        r#"
        mov eax, 1
        cpuid
        not ecx
        test ecx, {features}
        jnz 2f
        ret
    2:  mov eax, {write}
        mov edi, 2
        lea rsi, [rip + 3f]
        lea rdx, [rip + 4f]
        sub rdx, rsi
        syscall
        mov eax, {exit}
        mov edi, 1
        syscall
    3:  .ascii "This processor is too old: BASIC programs need x86-64-v2 (SSE4.2 and POPCNT)\n"
    4:
        "#,
        features = const SSE3 | SSSE3 | CMPXCHG16B | SSE4_1 | SSE4_2 | POPCNT,
        write = const __NR_write,
        exit = const __NR_exit_group,
    )
}

/// The library `alloc` comes ready made, with code for unwinding that nothing here can start.
#[unsafe(no_mangle)]
extern "C" fn _Unwind_Resume() -> ! {
    exit(1)
}
