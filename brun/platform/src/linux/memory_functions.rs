//! The functions on memory that compiled Rust expects of a C library.

#![allow(unsafe_code)]

use core::arch::global_asm;

// Short copies load everything before they store, so they serve `memmove` as they are. The loops are aligned, since one
// that lies across two cache lines takes half as long again. `memset` stores the pieces that `memmove` loads, for a
// load that spans two recent stores must wait for both.
global_asm!(
    r#"
    .section .text.memmove,"ax",@progbits
    .globl memcpy, memmove
memcpy:
memmove:
    mov rax, rdi
    cmp rdx, 16
    jae 4f
    cmp edx, 8
    jae 3f
    cmp edx, 4
    jae 2f
    test edx, edx
    jz 9f
    movzx ecx, byte ptr [rsi]
    movzx r8d, byte ptr [rsi + rdx - 1]
    mov r9d, edx
    shr r9d, 1
    movzx esi, byte ptr [rsi + r9]
    mov [rdi], cl
    mov [rdi + r9], sil
    mov [rdi + rdx - 1], r8b
9:  ret
2:  mov ecx, [rsi]
    mov esi, [rsi + rdx - 4]
    mov [rdi], ecx
    mov [rdi + rdx - 4], esi
    ret
3:  mov rcx, [rsi]
    mov rsi, [rsi + rdx - 8]
    mov [rdi], rcx
    mov [rdi + rdx - 8], rsi
    ret
4:  movups xmm0, [rsi]
    movups xmm1, [rsi + rdx - 16]
    cmp rdx, 32
    jbe 7f
    mov rcx, rdi
    sub rcx, rsi
    cmp rcx, rdx
    jb 6f
    cmp rdx, 512
    ja 8f
    mov ecx, 32
    .p2align 5
5:  movups xmm2, [rsi + rcx - 16]
    movups [rdi + rcx - 16], xmm2
    add rcx, 16
    cmp rcx, rdx
    jb 5b
    jmp 7f
6:  lea rcx, [rdx - 16]
    .p2align 5
2:  movups xmm2, [rsi + rcx - 16]
    movups [rdi + rcx - 16], xmm2
    sub rcx, 16
    cmp rcx, 16
    ja 2b
7:  movups [rdi], xmm0
    movups [rdi + rdx - 16], xmm1
    ret
8:  mov rcx, rdx
    rep movsb
    ret

    .section .text.memset,"ax",@progbits
    .globl memset
memset:
    mov r8, rdi
    cmp rdx, 16
    jb 3f
    cmp rdx, 1024
    ja 5f
    movd xmm0, esi
    punpcklbw xmm0, xmm0
    pshuflw xmm0, xmm0, 0
    pshufd xmm0, xmm0, 0
    lea rcx, [rdi + rdx - 16]
    .p2align 4
2:  movups [rdi], xmm0
    add rdi, 16
    cmp rdi, rcx
    jb 2b
    movups [rcx], xmm0
    jmp 6f
3:  cmp edx, 4
    jb 4f
    movzx esi, sil
    imul esi, esi, 0x01010101
    mov ecx, edx
    and ecx, 8
    shr ecx, 1
    sub edx, 4
    mov [rdi], esi
    mov [rdi + rcx], esi
    mov [rdi + rdx], esi
    sub edx, ecx
    mov [rdi + rdx], esi
    jmp 6f
4:  test edx, edx
    jz 6f
    mov [rdi], sil
    mov [rdi + rdx - 1], sil
    shr edx, 1
    mov [rdi + rdx], sil
    jmp 6f
5:  mov eax, esi
    mov rcx, rdx
    rep stosb
6:  mov rax, r8
    ret

    .section .text.memcmp,"ax",@progbits
    .globl memcmp, bcmp
memcmp:
bcmp:
    xor eax, eax
    xor ecx, ecx
2:  cmp rcx, rdx
    je 3f
    movzx eax, byte ptr [rdi + rcx]
    movzx r8d, byte ptr [rsi + rcx]
    inc rcx
    sub eax, r8d
    jz 2b
3:  ret

    .section .text.strlen,"ax",@progbits
    .globl strlen
strlen:
    mov rax, -1
2:  inc rax
    cmp byte ptr [rdi + rax], 0
    jne 2b
    ret
"#
);
