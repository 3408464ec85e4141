//! Makes glibc give freed memory back. It would keep up to 64 MiB for each thread, beyond any budget.

/// Call it before threads start.
pub(crate) fn configure() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    for (option, value) in
        [(libc::M_ARENA_MAX, 4), (libc::M_MMAP_THRESHOLD, 16 << 20), (libc::M_TRIM_THRESHOLD, 16 << 20)]
    {
        // SAFETY: `mallopt` takes no pointer, and no other thread is allocating yet.
        unsafe { libc::mallopt(option, value) };
    }
}

/// Gives back the free pages that lie between blocks in use.
pub(super) fn trim() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `malloc_trim` takes no pointer, and locks the allocator itself.
    unsafe {
        libc::malloc_trim(0);
    }
}
