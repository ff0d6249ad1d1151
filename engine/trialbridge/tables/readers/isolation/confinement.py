"""Bounds this process's memory, and asks the system to keep no copy of that memory if the process crashes."""

import sys

if sys.platform == "win32":
    import ctypes

    _NO_CRASH_DIALOGS = 0x8003
    _EXTENDED_LIMITS = 9
    _LIMIT_PROCESS_MEMORY, _DIE_ON_UNHANDLED_EXCEPTION = 0x100, 0x400

    class _JobLimits(ctypes.Structure):
        """JOBOBJECT_EXTENDED_LIMIT_INFORMATION, on 64 bits."""

        _fields_ = (
            ("time_limits", ctypes.c_int64 * 2),
            ("flags", ctypes.c_uint32),
            ("other_limits", ctypes.c_uint64 * 5),
            ("counters", ctypes.c_uint64 * 6),
            ("process_memory", ctypes.c_uint64),
            ("other_memory", ctypes.c_uint64 * 3),
        )

    def confine(memory: int) -> None:
        kernel = ctypes.WinDLL("kernel32")
        kernel.SetErrorMode(_NO_CRASH_DIALOGS)
        kernel.CreateJobObjectW.restype = kernel.GetCurrentProcess.restype = ctypes.c_void_p
        job = ctypes.c_void_p(kernel.CreateJobObjectW(None, None))
        limits = _JobLimits(flags=_LIMIT_PROCESS_MEMORY | _DIE_ON_UNHANDLED_EXCEPTION, process_memory=memory)
        kernel.SetInformationJobObject(job, _EXTENDED_LIMITS, ctypes.byref(limits), ctypes.sizeof(limits))
        kernel.AssignProcessToJobObject(job, ctypes.c_void_p(kernel.GetCurrentProcess()))

else:
    import resource

    def confine(memory: int) -> None:
        # Linux pipes a core dump to a collector whatever the limit, unless that is one byte.
        core = 1 if resource.getrlimit(resource.RLIMIT_CORE)[1] else 0
        resource.setrlimit(resource.RLIMIT_CORE, (core, core))
        if sys.platform == "linux":
            present, hard = resource.getrlimit(resource.RLIMIT_DATA)
            if present == resource.RLIM_INFINITY or present > memory:
                resource.setrlimit(resource.RLIMIT_DATA, (memory, hard))
