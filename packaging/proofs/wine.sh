#!/usr/bin/env bash
# Build the Windows bundle and installer under Wine, and check them there. Needs Debian, and the reference cases.
# What this leaves in dist/ is for checking only: a release is built on Windows, from the official Python.
source "$(dirname "$0")/common.sh"
on_virtual_screen
need_packages wine wine64 nsis gcc-mingw-w64-x86-64-win32 unzip poppler-utils util-linux
source "$project/packaging/proofs/wine-setup.sh"
reference=$(realpath "${TRIALBRIDGE_REFERENCE:-$project/../shared}")
[[ -f $reference/cases/star-partial.toml ]] || fail "set TRIALBRIDGE_REFERENCE to the folder with cases/ and data/"

step "Prepare Wine"
[[ -f $WINEPREFIX/ready ]] || make_prefix
install_packages

step "Build the Windows bundle"
in_wine "$python/python.exe" "Z:$project/packaging/freeze.py"
python3 "$project/packaging/pack.py" win32
name=TrialBridge-$(version)-windows-x64
verify "$name.zip"
verify "$name-setup.exe"

step "Self-test of the portable zip, in a folder with spaces and accents in its name"
place="$scratch/Hôpital St Éloi"
unzip -q "$project/dist/$name.zip" -d "$place"
python3 "$project/packaging/proofs/check_contents.py" "$place/TrialBridge"
cp "$python/ucrtbase.dll" "$place/TrialBridge"
in_wine "$place/TrialBridge/trialbridge-cli.exe" selftest --out "Z:$place/selftest" | tee "$scratch/log"
! grep -q Warning "$scratch/log" || fail "the self-test printed a warning"
expect_record "$place/selftest"

step "A reference case, with its report"
cp -r --no-preserve=mode "$reference"/{cases,data} "$place"
in_wine "$place/TrialBridge/trialbridge-cli.exe" run "Z:$place/cases/star-partial.toml" --out "Z:$place/résultats"
python3 "$project/packaging/proofs/check_case.py" "$place/résultats/results.json" "$place/cases/star-partial.expected.json"
expect_report "$place/résultats"

step "A silent install that cannot be finished fails, and leaves nothing"
registry() { in_wine reg query "HKCU\\Software\\$1" /s; }
keys=('Classes\.trialbridge' 'Classes\TrialBridge.Study' 'Microsoft\Windows\CurrentVersion\Uninstall\TrialBridge')
profile=$WINEPREFIX/drive_c/users/$(id -un)
installed=$profile/AppData/Local/Programs/TrialBridge
shortcut="$profile/AppData/Roaming/Microsoft/Windows/Start Menu/Programs/TrialBridge.lnk"
expect_no_entries() {
  [[ ! -e $shortcut ]] || fail "$1 left the Start-menu entry"
  for key in "${keys[@]}"; do ! registry "$key" >/dev/null || fail "$1 left the registry key $key"; done
}
# Root may write anywhere, unless Wine is started without that right.
((EUID)) || as_user=(setpriv --inh-caps -dac_override --bounding-set -dac_override)
expect_failed_install() {
  local before status=0
  before=$(find "$scratch/places" | sort)
  wineserver -w
  "${as_user[@]}" wine "$project/dist/$name-setup.exe" /S "/D=$1" || status=$?
  wineserver -w
  ((status == 5)) || fail "an install into $1 ended with status $status"
  [[ $(find "$scratch/places" | sort) == "$before" && ! -e $installed ]] || fail "an install into $1 left files"
  expect_no_entries "an install into $1"
}
rm -rf "$installed" "$shortcut"
for key in "${keys[@]}"; do in_wine reg delete "HKCU\\Software\\$key" /f >/dev/null || true; done
# A folder in the place of one of its files stops it half way.
mkdir -p "$scratch/places"/{read-only,blocked/trialbridge-cli.exe}
chmod a-w "$scratch/places/read-only"
for folder in read-only 'read-only\TrialBridge' blocked; do expect_failed_install "Z:${scratch//\//\\}\\places\\$folder"; done
expect_failed_install 'Q:\no-such-drive'

step "Install silently"
in_wine "$project/dist/$name-setup.exe" /S
diff -r --exclude uninstall.exe "$project/dist/windows/TrialBridge" "$installed" || fail "the installed files differ"
[[ -f $shortcut ]] || fail "no Start-menu entry"
for key in "${keys[@]}"; do registry "$key" >/dev/null || fail "no registry key $key"; done
[[ $(registry "${keys[1]}") == *'TrialBridge.exe" "%1"'* ]] || fail "studies are not associated with the program"

step "Self-test of the installed, windowed program, which an upgrade must not disturb"
cp "$python/ucrtbase.dll" "$installed"
in_wine "$installed/TrialBridge.exe" selftest --out "Z:$scratch/selftest" >"$scratch/log" &
until [[ -s $scratch/log ]] || ! kill -0 $! 2>/dev/null; do sleep 0.2; done
! in_wine "$project/dist/$name-setup.exe" /S || fail "the installer replaced a running program"
wait $! || fail "$(cat "$scratch/log")"
expect_record "$scratch/selftest"
rm "$installed/ucrtbase.dll"

step "Upgrade and uninstall silently"
touch "$installed/_internal/from-an-older-version.dll" "$installed/my study.trialbridge"
in_wine "$project/dist/$name-setup.exe" /S
[[ ! -e $installed/_internal/from-an-older-version.dll ]] || fail "an upgrade left an old file"
in_wine "$installed/uninstall.exe" /S
wineserver -w
[[ $(ls -A "$installed") == "my study.trialbridge" ]] || fail "uninstalling must leave the user's files, and no others"
expect_no_entries uninstalling
rm -r "$installed"
wineserver -w

step "The Windows bundle passed under Wine"
