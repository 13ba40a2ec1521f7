/* The least that a Cortex-M4F needs before the C library takes over. */
#include <stdint.h>

#define COPROCESSOR_ACCESS (*(volatile uint32_t *)0xE000ED88)
#define STACK_TOP 0x20010000

void _start(void);

static void reset(void)
{
    /* The FPU is off after a reset. */
    COPROCESSOR_ACCESS |= 0xFu << 20;
    __asm__ volatile("dsb; isb");
    _start();
}

__attribute__((section(".vectors"), used))
static void (*const vectors[2])(void) = {(void (*)(void))STACK_TOP, reset};
