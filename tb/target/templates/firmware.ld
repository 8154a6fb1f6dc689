/* The emulated machine. The first 64 KiB of RAM are the mailbox, and the stack is at its end. */
ENTRY(entry)
SECTIONS {
  .text 0x08000000 : { *(.text*) *(.rodata*) }
  .ARM.exidx : { *(.ARM.exidx*) }
  . = 0x20010000;
  .data : { *(.data*) }
  .bss : { *(.bss*) *(COMMON) }
  end = ALIGN(8); /* where the C library's heap starts */
}
