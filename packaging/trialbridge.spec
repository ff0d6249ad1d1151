# PyInstaller's recipe, which freeze.py runs. A folder and no UPX: a single file and UPX both run into
# antivirus programs, and into temporary folders from which nothing may run.
import sys

from PyInstaller.building.api import COLLECT, EXE, PYZ
from PyInstaller.building.build_main import Analysis

import contents
from layout import PACKAGING, bundle_folder, work_folder
from notices import write_notices

analysis = Analysis(
    [str(PACKAGING / "entry.py")],
    hiddenimports=contents.hidden_imports(),
    datas=contents.data_files(),
    excludes=contents.EXCLUDED_MODULES,
    hookspath=[str(PACKAGING / "hooks")],
    hooksconfig={"matplotlib": {"backends": ["agg", "pdf", "svg"]}},
)
binaries = contents.with_system_libraries(contents.without_unused(analysis.binaries))
datas = contents.without_unused(analysis.datas)
modules = PYZ(analysis.pure)


def program(name, **options):
    return EXE(modules, analysis.scripts, name=name, exclude_binaries=True, upx=False, **options)


if sys.platform == "win32":
    from windows_details import icon_file, version_details

    icon = str(icon_file(work_folder(sys.platform)))
    programs = [
        program(name, console=console, icon=icon, version=version_details(name))
        for name, console in (("TrialBridge", False), ("trialbridge-cli", True))
    ]
else:
    programs = [program("trialbridge")]

bundle = bundle_folder(sys.platform)
COLLECT(*programs, binaries, datas, name=bundle.name, upx=False)
contents.strip_symbols(bundle)
write_notices(bundle, [*analysis.scripts, *analysis.pure, *binaries, *datas])
