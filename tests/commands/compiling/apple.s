; The least that stands for `retro` on Apple's ARM machines: code, a pointer for the loader to
; set, zeros, and the blank manifest. The file `apple` is made from this by LLVM's tools:
;
;   llvm-mc -triple arm64-apple-macos11 -filetype obj apple.s -o apple.o
;   ld64.lld -arch arm64 -platform_version macos 13.0 13.0 -fixup_chains apple.o -o apple

        .text
        .globl _main
        .p2align 2
_main:  adrp x0, _manifest@PAGE
        ret

        .data
        .p2align 3
        .quad _main
        .zerofill __DATA,__bss,_zeros,64

        .section __RETRO,__cargo
        .p2align 3
_manifest:
        .ascii "RETRO program manifest 2"
        .quad 0, 0, 0
