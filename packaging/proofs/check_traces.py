"""From linux.sh's traces: no internet socket was opened, and files were written only where the IT page says."""

import re
import sys
from pathlib import Path

_INTERNET = re.compile(r"socket\((AF_INET6?|AF_PACKET)\b")
_WRITING = re.compile(r"\d+ +(open\w*\(.*O_(WRONLY|RDWR|CREAT)|(creat|mkdir|rename|link|symlink|mknod|truncate)\w*\()")
_PLACES = ("out", "temporary", "home/.local/state/trialbridge", "home/.cache/fontconfig")


def internet_sockets(trace: str) -> list[str]:
    return [line for line in trace.splitlines() if _INTERNET.search(line)]


def written(trace: str) -> set[Path]:
    """The path of each call that could have made or changed a file, unless it is seen to fail."""
    calls = (line for line in trace.splitlines() if _WRITING.match(line) and " = -1 " not in line)
    return {Path(re.findall(r'"(.*?)"', call)[-1]) for call in calls}


def strays(trace: str, scratch: Path) -> list[Path]:
    places = [Path("/dev/null"), *(scratch / place for place in _PLACES)]
    return sorted(
        path for path in written(trace) if not any(path.is_relative_to(each) or path in each.parents for each in places)
    )


def main(scratch: Path) -> None:
    traces = {path.name: path.read_text(errors="replace") for path in (scratch / "traces").iterdir()}
    if "socket(AF_UNIX" not in traces["window"] or scratch / "out/report/report.pdf" not in written(traces["run"]):
        sys.exit("The traces miss calls that must have been made, so they prove nothing.")
    for name, trace in traces.items():
        if faults := [*internet_sockets(trace), *strays(trace, scratch)]:
            sys.exit("\n".join([f"In the trace of “{name}”:", *map(str, faults)]))
        places = [place for place in _PLACES if any(path.is_relative_to(scratch / place) for path in written(trace))]
        print(f"{name}: {trace.count(chr(10))} calls, no internet socket; wrote only in {', '.join(places)}")
    if left := list((scratch / "temporary").iterdir()):
        sys.exit(f"Temporary files were left behind: {left}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
