"""The two things that the core asks of the operating system: the time, and how much memory the process holds."""

cdef extern from * nogil:
    """
    #include <chrono>
    #include <cstdio>
    #include <unistd.h>
    #ifdef __APPLE__
    #include <mach/mach.h>
    #endif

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
