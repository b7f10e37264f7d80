#!/bin/sh
# Installs the Debian packages that are missing for a job: "build", "test", "sanitize" or "deb".
set -eu

packages="g++ cmake ninja-build ccache pkg-config coinor-libcbc-dev coinor-libcgl-dev coinor-libclp-dev
  coinor-libosi-dev libboost-dev libbz2-dev libcctz-dev libcli11-dev liberfa-dev libfmt-dev libgeographiclib-dev
  liblapack-dev libminizip-dev libnlopt-dev libpugixml-dev libtbb-dev libtomlplusplus-dev libuchardet-dev
  libutf8proc-dev nlohmann-json3-dev tzdata zlib1g-dev"
# Node may have come from elsewhere, and then Debian's would conflict with it.
command -v npm >/dev/null || packages="$packages ca-certificates nodejs npm"
[ "$1" != deb ] || packages="$packages dpkg-dev file"
[ "$1" != sanitize ] || packages="$packages clang libclang-rt-dev"
if [ "$1" = test ]; then
  packages="$packages chromium clang-format clang-tidy libbenchmark-dev libgmock-dev libgtest-dev
    librapidcheck-dev python3 python3-dev python3-venv time"
fi

if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
  echo "This is not Debian, so nothing is installed. quesat needs your system's equivalents of:" >&2
  echo "  $packages" >&2
  exit 0
fi

missing=""
for package in $packages; do
  dpkg-query --show --showformat='${Status}\n' "$package" 2>/dev/null | grep -q ' installed$' || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

as_root=""
if [ "$(id -u)" != 0 ]; then
  if ! command -v sudo >/dev/null; then
    echo "Packages are missing, and there is no sudo. As root, run: apt-get install$missing" >&2
    exit 1
  fi
  as_root=sudo
fi
echo "Installing with ${as_root:+sudo }apt-get:$missing"
$as_root apt-get update -qq || echo "The package lists could not be refreshed; trying the ones at hand." >&2
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --yes --no-install-recommends $missing
