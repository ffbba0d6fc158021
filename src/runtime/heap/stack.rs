//! Finds the words that running code holds on the stack and in registers.

use std::arch::asm;
use std::hint::black_box;

/// A scan looks for Ctrl-C after this many bytes.
const PIECE: usize = 1 << 20;

/// Where a scan ends: at the top of the program's frames, or once it has been told to stop.
#[derive(Clone, Copy)]
pub struct Stack<'a> {
    pub top: usize,
    pub is_stopped: &'a dyn Fn() -> bool,
}

/// An address in the caller's frame, or just below it.
#[inline(always)]
pub fn stack_pointer() -> usize {
    let marker = 0usize;
    black_box(&raw const marker) as usize
}

/// Visits the registers that calls preserve, and the stack from here up to `top`. Tells whether it got there
/// before the program was told to stop.
///
/// # Safety
/// `top` must lie in a caller's frame.
#[inline(never)]
pub unsafe fn scan(Stack { top, is_stopped }: Stack, mut visit: impl FnMut(usize)) -> bool {
    let mut registers = [0usize; 12];
    save_registers(&mut registers);
    // A register that this function has already reused was pushed above `registers`.
    let bottom = black_box(&raw const registers) as usize;
    tell_valgrind_it_is_defined(bottom, top.saturating_sub(bottom));
    for start in (bottom..top).step_by(PIECE) {
        if start > bottom && is_stopped() {
            return false;
        }
        for address in (start..top.min(start + PIECE)).step_by(8) {
            // SAFETY: the range lies in the frames of this thread's callers, and is aligned. Padding
            // is read too, which is why the read is volatile.
            visit(unsafe { (address as *const usize).read_volatile() });
        }
    }
    true
}

/// The scan reads padding on purpose, which Valgrind would report everywhere that a mark then goes.
#[cfg(all(target_arch = "x86_64", target_os = "linux"))]
fn tell_valgrind_it_is_defined(start: usize, length: usize) {
    const MAKE_MEM_DEFINED: usize = 0x4D43_0002;
    let request = [MAKE_MEM_DEFINED, start, length, 0, 0, 0];
    // SAFETY: the rotations add up to two whole turns, so on a real processor nothing changes.
    unsafe {
        asm!(
            "rol rdi, 3", "rol rdi, 13", "rol rdi, 61", "rol rdi, 51", "xchg rbx, rbx",
            in("rax") request.as_ptr(), inout("rdx") 0_usize => _,
            options(nostack),
        );
    }
}

#[cfg(not(all(target_arch = "x86_64", target_os = "linux")))]
fn tell_valgrind_it_is_defined(_: usize, _: usize) {}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn save_registers(into: &mut [usize; 12]) {
    // SAFETY: it writes eight words of `into`, and nothing else. Windows also preserves rsi and rdi.
    unsafe {
        asm!(
            "mov [rax], rbx", "mov [rax + 8], rbp", "mov [rax + 16], rsi", "mov [rax + 24], rdi",
            "mov [rax + 32], r12", "mov [rax + 40], r13", "mov [rax + 48], r14", "mov [rax + 56], r15",
            in("rax") into.as_mut_ptr(),
            options(nostack, preserves_flags),
        );
    }
}

#[cfg(target_arch = "aarch64")]
#[inline(always)]
fn save_registers(into: &mut [usize; 12]) {
    // SAFETY: it writes the twelve words of `into`, and nothing else.
    unsafe {
        asm!(
            "stp x19, x20, [x0]", "stp x21, x22, [x0, 16]", "stp x23, x24, [x0, 32]",
            "stp x25, x26, [x0, 48]", "stp x27, x28, [x0, 64]", "stp x29, x30, [x0, 80]",
            in("x0") into.as_mut_ptr(),
            options(nostack, preserves_flags),
        );
    }
}
