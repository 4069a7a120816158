"""What the core asks of the system: the time, how much memory the process holds, and the use of its heaps."""

cdef extern from * nogil:
    """
    #include <chrono>
    #include <cstdio>
    #include <exception>
    #include <unistd.h>
    #ifdef __APPLE__
    #include <mach/mach.h>
    #endif
    #ifdef __GLIBC__
    #include <malloc.h>
    #define qbf_trim_heaps() ((void)malloc_trim(0))
    #define qbf_set_most_heaps(count) ((void)mallopt(M_ARENA_MAX, count))
    #else
    #define qbf_trim_heaps() ((void)0)
    #define qbf_set_most_heaps(count) ((void)0)
    #endif

    static inline void qbf_touch_exception_state() {
        volatile int pending = std::uncaught_exceptions();
        (void)pending;
    }

    static inline double qbf_now() {
        return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
    }

    static inline double qbf_resident_bytes() {
    #ifdef __APPLE__
        mach_task_basic_info info;
        mach_msg_type_number_t count = MACH_TASK_BASIC_INFO_COUNT;
        if (task_info(mach_task_self(), MACH_TASK_BASIC_INFO, (task_info_t)&info, &count)) return 0;
        return (double)info.resident_size;
    #else
        long pages = 0;
        FILE* status = std::fopen("/proc/self/statm", "r");
        if (!status) return 0;
        if (std::fscanf(status, "%*d %ld", &pages) != 1) pages = 0;
        std::fclose(status);
        return (double)pages * sysconf(_SC_PAGESIZE);
    #endif
    }
    """
    double now "qbf_now"()
    double resident_bytes "qbf_resident_bytes"()
    void trim_heaps "qbf_trim_heaps"()
    void set_most_heaps "qbf_set_most_heaps"(int count)
    void touch_exception_state "qbf_touch_exception_state"()
