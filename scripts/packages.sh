# shellcheck shell=bash disable=SC2034  # the lists are for others to use
# What each job needs from Debian, and the ways of getting it. For scripts to source.

readonly BUILD_PACKAGES=(
  g++ cmake ninja-build pkg-config libhwy-dev libfmt-dev libspdlog-dev libcli11-dev liblo-dev
  librtaudio-dev librtmidi-dev libjack-jackd2-dev libsndfile1-dev libedit-dev libpugixml-dev zlib1g-dev
  libeigen3-dev libsystemd-dev libasound2-dev libpulse-dev libavahi-client-dev libwebsockets-dev
  libjansson-dev libqrencode-dev libboost-dev
)
readonly PLOT_PACKAGES=(libcairo2-dev fonts-dejavu-core)
readonly DEB_PACKAGES=(dpkg-dev file)
readonly TEST_PACKAGES=(
  libgtest-dev libgmock-dev libfftw3-dev liblo-tools bsdutils util-linux mount iproute2 procps
  supercollider-language python3-pip python3-setuptools python3-wheel python3-mido python3-numpy
  chromium chromium-driver python3-selenium python3-websocket zbar-tools
  systemd man-db make lintian "${DEB_PACKAGES[@]}"
)
# These are only ever unpacked: installing a sound server, or a plug-in that brings settings for
# ALSA, would change where the user's sound goes.
readonly SOUND_SERVER_PACKAGES=(
  jackd2 libjack-jackd2-0 pulseaudio pulseaudio-utils libasound2-plugins
  pipewire pipewire-bin pipewire-pulse pipewire-jack libpipewire-0.3-modules libspa-0.2-modules
  wireplumber
)
readonly SANITIZE_PACKAGES=(clang-22 libclang-rt-22-dev llvm-22)
readonly BENCH_PACKAGES=(supercollider-language csound faust python3-numpy)
readonly ARM_PACKAGES=(cmake ninja-build pkg-config g++-aarch64-linux-gnu qemu-user)
readonly LINT_PACKAGES=(
  git clang-format-22 clang-tidy-22 flake8 mypy python3-numpy python3-selenium shellcheck
  node-typescript eslint
)
readonly VM_PACKAGES=(mmdebstrap e2fsprogs xz-utils qemu-system-x86 python3-numpy)

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

is_installed() {
  [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
}

# The names of all that `apt-get install ARGUMENT...` would install or upgrade.
plan_install() {
  LC_ALL=C apt-get install --simulate --no-install-recommends "$@" | awk '$1 == "Inst" { print $2 }'
}

# install_missing PACKAGE... It removes nothing, and leaves the user's sound servers as they are.
install_missing() {
  if ! command -v apt-get >/dev/null; then
    echo "This is not Debian, so install the equivalents of these yourself: $*" >&2
    return
  fi
  local missing=() package plan servers
  for package in "$@"; do
    # JACK 2's library would replace JACK 1's.
    if [[ $package == libjack-jackd2-dev ]] && is_installed libjack0; then package=libjack-dev; fi
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0

  echo "These packages are missing: ${missing[*]}"
  as_root apt-get update -qq
  plan=$(plan_install --no-remove "${missing[@]}") || {
    echo "Nothing was installed, since apt cannot add them to the packages that you have." >&2
    return 1
  }
  if servers=$(grep -xE 'pulseaudio|pipewire(-.*)?|wireplumber|jackd[12]?' <<<"$plan"); then
    echo "Nothing was installed, since they would install or upgrade ${servers//$'\n'/, }." \
      "Bring the machine up to date first, or install them yourself." >&2
    return 1
  fi
  echo "Installing or upgrading, with all that they need: ${plan//$'\n'/ }"
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-remove --no-install-recommends "${missing[@]}" >/dev/null
}

# unpack_privately FOLDER PACKAGE...
# Puts their files in FOLDER, with those of whatever they need and the machine lacks. None of their
# scripts runs, and the package system learns nothing of it.
unpack_privately() {
  local folder=$1 plan package
  [[ $(cat "$folder/asked-for" 2>/dev/null) != "${*:2}" ]] || return 0
  plan=$(plan_install --reinstall "${@:2}" 2>/dev/null) || plan=
  rm -rf "$folder"
  mkdir -p "$folder/debs"
  if ! download "$folder/debs" "$plan" 2>/dev/null; then  # the lists are old, or there are none
    as_root apt-get update -qq
    plan=$(plan_install --reinstall "${@:2}")
    download "$folder/debs" "$plan"
  fi
  echo "Unpacking into $folder, without installing them: ${plan//$'\n'/ }"
  for package in "$folder"/debs/*.deb; do dpkg-deb --extract "$package" "$folder"; done
  rm -r "$folder/debs"
  echo "${*:2}" >"$folder/asked-for"
}

# download FOLDER LINES_OF_NAMES
download() {
  [[ -n $2 ]] && (cd "$1" && xargs apt-get download -qq -o APT::Sandbox::User=root <<<"$2")
}
