# shellcheck shell=bash
# Makes bare systems, and runs scripts in them. It takes --keep FOLDER from the caller's arguments.
checkout=$(dirname "$(readlink -f "$0")")/../..

if ((EUID != 0)); then
  echo "debootstrap and chroot need root: try sudo $0 $*" >&2
  exit 2
fi
if [[ ${1:-} == --keep ]]; then
  work=$(realpath -m "$2")
  shift 2
  mkdir -p "$work"
else
  work=$(mktemp -d /var/tmp/chyle-bare.XXXXXX)
  trap 'rm -rf --one-file-system "$work"' EXIT
fi
if ! command -v debootstrap >/dev/null || ! command -v git >/dev/null; then
  "$checkout/tools/install-packages" test
fi
# shellcheck disable=SC2016 # apt's own variable
archive=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)

# apart COMMAND... Its mounts and its processes are private, so they end with it.
apart() { unshare --mount --pid --fork --kill-child "$@"; }

# inside ROOT USER SCRIPT
inside() {
  # shellcheck disable=SC2016 # the inner shell's arguments
  apart bash -ec '
    mount --bind "$1" "$1"
    for folder in dev sys; do mount --rbind "/$folder" "$1/$folder"; done
    mount -t proc proc "$1/proc"
    cp /etc/hosts /etc/resolv.conf "$1/etc/"
    chroot --userspec="$2" "$1" env -i HOME=/tmp LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin bash -ec "$3"
    exit
  ' inside "$@"
}

pump() {
  echo "cd \$(mktemp -d); '$1/bin/chyle' run '$1/share/chyle/configs/lymphangion/fast.toml' |
        grep 'pump.cmfr = 111\.[01]'"
}

# make_bare SUITE, in $work/SUITE
make_bare() {
  local bare=$work/$1
  [[ ! -d $bare ]] || return 0
  echo "== A bare $1"
  apart debootstrap --variant=minbase "$1" "$bare.part" "$archive" >"$bare.log"
  # No daemon that a package brings may start on the host's network.
  printf '#!/bin/sh\nexit 101\n' >"$bare.part/usr/sbin/policy-rc.d"
  chmod +x "$bare.part/usr/sbin/policy-rc.d"
  mv "$bare.part" "$bare"
}

# check_out FOLDER puts the checkout's last commit there.
check_out() {
  local git=(git -c "safe.directory=$1" -C "$1")
  [[ -d $1 ]] || git init --quiet "$1"
  "${git[@]}" fetch --quiet "$checkout" HEAD
  "${git[@]}" checkout --quiet --force FETCH_HEAD
}
