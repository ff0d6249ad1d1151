#!/usr/bin/env bash
# Run the Linux bundle that is in dist/ inside a minimal Debian with no Python, Qt, X11 or fonts. Run as root, on Debian.
source "$(dirname "$0")/common.sh"
on_virtual_screen
need_packages debootstrap xdotool poppler-utils util-linux
archive=TrialBridge-$(version)-linux-x64.tar.gz
verify "$archive"

release=$(source /etc/os-release && echo "$VERSION_CODENAME")
clean=$cache/debian-$release
if [[ ! -f $clean.ready ]]; then
  step "Make a minimal Debian $release"
  rm -rf "$clean"
  mkdir -p "$cache"
  unshare --mount debootstrap --variant=minbase "$release" "$clean" >/dev/null
  touch "$clean.ready"
fi
root=$scratch/root
cp -a "$clean" "$root"
! grep -E '^Package: (python|libpython|libqt|libxcb|libx11|libgl1|libfontconfig|fonts-)' "$root/var/lib/dpkg/status" ||
  fail "this Debian is not minimal"
tar -xzf "$project/dist/$archive" -C "$root/opt"
mkdir "$root/tmp/.X11-unix"
touch "$root/tmp/.X11-unix/X${DISPLAY#:}"

# The mounts exist only in the new namespace, and end with it.
inside() {
  unshare --mount --net bash -ec '
    mount -t proc proc "$0/proc"
    mount --bind "$1" "$0$1"
    exec chroot --userspec=65534:65534 "$0" env -i "${@:2}"' "$root" "/tmp/.X11-unix/X${DISPLAY#:}" "$@"
}

step "Self-test"
inside /opt/TrialBridge/trialbridge selftest --out /tmp/selftest
expect_record "$root/tmp/selftest"

step "The real window"
screen_for_anyone "$root/tmp" /tmp
open_and_quit 'head injury.*TrialBridge$' inside "${screen[@]}" HOME=/tmp/home /opt/TrialBridge/trialbridge \
  /opt/TrialBridge/_internal/trialbridge_resources/examples/head_injury.trialbridge

step "The bundle passed in a minimal Debian $release"
