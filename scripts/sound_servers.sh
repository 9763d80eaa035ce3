# shellcheck shell=bash
# JACK, PulseAudio, PipeWire, scsynth and Avahi for tests and benchmarks, apart from the user's own.
# For scripts that have sourced packages.sh and run at the top of the checkout.

readonly SOUND=$PWD/build-sound

# launcher NAME [WORD]... Makes build-sound/bin/NAME, which runs `env WORD...` and its arguments.
launcher() {
  mkdir -p "$SOUND/bin"
  printf '#!/usr/bin/env bash\nexec env%s "$@"\n' "$(printf ' %q' "${@:2}")" >"$SOUND/bin/.$1.$$"
  chmod +x "$SOUND/bin/.$1.$$"
  mv "$SOUND/bin/.$1.$$" "$SOUND/bin/$1"  # in one step, since a test may be running it
}

unpack_sound_servers() {
  command -v apt-get >/dev/null || return 0  # the tests then take them from the PATH
  local root=$SOUND/root lib libraries pulse_modules modules program pipewire
  local packages=("${SOUND_SERVER_PACKAGES[@]}")
  # Debian 13 has jack_lsp and its kin apart from jackd.
  [[ -z $(apt-cache show jack-example-tools 2>/dev/null) ]] || packages+=(jack-example-tools)
  unpack_privately "$root" "${packages[@]}"
  lib=$(echo "$root"/usr/lib/*-linux-gnu*)
  pulse_modules=$(dirname "$(find "$root" -name module-null-sink.so)")
  libraries=$lib:$lib/pulseaudio:$pulse_modules
  # Without these drivers, PipeWire cannot open the machine's cards or cameras.
  rm -rf "$lib"/spa-0.2/{alsa,avb,v4l2}
  ln -sfn "$lib/alsa-lib" "$SOUND/alsa-lib"

  for program in "$root"/usr/bin/{jackd,jack_*,pactl,parec}; do
    launcher "${program##*/}" "LD_LIBRARY_PATH=$libraries" "JACK_DRIVER_DIR=$lib/jack" "$program"
  done
  launcher pulseaudio "LD_LIBRARY_PATH=$libraries" "$root/usr/bin/pulseaudio" -p "$pulse_modules"

  pipewire=(
    "SPA_PLUGIN_DIR=$lib/spa-0.2" "PIPEWIRE_MODULE_DIR=$lib/pipewire-0.3"
    "WIREPLUMBER_CONFIG_DIR=$root/usr/share/wireplumber"
    "WIREPLUMBER_DATA_DIR=$root/usr/share/wireplumber"
  )
  for modules in "$lib"/wireplumber-*; do  # there are none if the machine has its library
    [[ ! -d $modules ]] || pipewire+=("WIREPLUMBER_MODULE_DIR=$modules")
  done
  launcher wireplumber "LD_LIBRARY_PATH=$libraries" "${pipewire[@]}" "$root/usr/bin/wireplumber"
  pipewire+=("PIPEWIRE_CONFIG_DIR=$root/usr/share/pipewire")
  for program in pipewire pipewire-pulse pw-cli; do
    launcher "$program" "LD_LIBRARY_PATH=$libraries" "${pipewire[@]}" "$root/usr/bin/$program"
  done
  launcher pw-jack "LD_LIBRARY_PATH=$lib/pipewire-0.3/jack:$libraries" "${pipewire[@]}"
}

# Debian's package of it would install JACK.
unpack_scsynth() {
  command -v apt-get >/dev/null || return 0
  local root=$SOUND/scsynth
  unpack_privately "$root" supercollider-server
  launcher scsynth "LD_LIBRARY_PATH=$root/usr/lib:$(echo "$root"/usr/lib/*-linux-gnu*)" \
    "$root/usr/bin/scsynth" -U "$(dirname "$(find "$root" -name OscUGens.so)")"
}

# Installed, it would start at once and announce this machine.
unpack_avahi() {
  command -v apt-get >/dev/null || return 0
  local root=$SOUND/avahi program
  unpack_privately "$root" avahi-daemon avahi-utils dbus-daemon
  for program in "$root"/usr/{sbin/avahi-daemon,bin/avahi-browse,bin/dbus-daemon}; do
    launcher "${program##*/}" \
      "LD_LIBRARY_PATH=$(find "$root" -name '*-linux-gnu*' -type d -printf '%p:')$root" "$program"
  done
}

# From here on, no program finds the user's sound server, session bus or screen.
leave_session() {
  mkdir -p "$SOUND"
  install -d -m 700 "$SOUND/run"
  export PATH=$SOUND/bin:$PATH XDG_RUNTIME_DIR=$SOUND/run PIPEWIRE_RUNTIME_DIR=$SOUND/run
  export PULSE_SERVER=unix:$SOUND/run/absent DBUS_SESSION_BUS_ADDRESS=disabled:
  export JACK_DEFAULT_SERVER=polebank-test JACK_NO_START_SERVER=1 JACK_NO_AUDIO_RESERVATION=1
  unset PIPEWIRE_REMOTE DISPLAY WAYLAND_DISPLAY
}
