"""Bounds this process's memory, and asks the system to keep no copy of that memory if the process crashes."""

import ctypes
import sys

if sys.platform == "win32":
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

    _PR_SET_DUMPABLE = 4

    def confine(memory: int) -> None:
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        if sys.platform == "linux":
            # A core dump that is piped to a collector ignores the limit above.
            ctypes.CDLL(None).prctl(_PR_SET_DUMPABLE, 0, 0, 0, 0)
            present, hard = resource.getrlimit(resource.RLIMIT_DATA)
            if present == resource.RLIM_INFINITY or present > memory:
                resource.setrlimit(resource.RLIMIT_DATA, (memory, hard))
