# shellcheck shell=bash
# What the cases are written in. Each begins with the built-in card (hda) as card 0, no USB card,
# no pipewire-alsa, nobody logged in and no server running.

# A line for judge.py.
report() {
  (IFS=$'\t' && echo "$*") >>/host/results.txt
}

# note TEXT: a figure to show with the results.
note() { report note "$*"; }

# soon COMMAND...: waits until it succeeds, for ten seconds at most.
soon() {
  local deadline=$((SECONDS + 10))
  until "$@"; do
    ((SECONDS < deadline)) || { report failed "this never came true: $*" && exit 1; }
    sleep 0.2
  done
}

# The machine.

plug_usb_card() {
  modprobe snd-usb-audio  # first, since the clock runs on while the guest waits for a slow disk
  echo device_add usb-audio,id=card,audiodev=usb,buffer=12288 >/dev/ttyS1
  soon grep -qs USB-Audio /proc/asound/cards
  udevadm settle
}

has_no_usb_card() { ! grep -qs USB-Audio /proc/asound/cards; }

unplug_usb_card() {
  echo device_del card >/dev/ttyS1
  soon has_no_usb_card
}

# A card of the kernel's own whose MIDI ports pass for hardware.
plug_keyboard() {
  modprobe snd-virmidi index=5 midi_devs=1
  udevadm settle
}

# press HEX...: plays those bytes on it, as `press 90 45 7f`.
press() { amidi --port hw:5,0 --send-hex "$*"; }

install_pipewire_alsa() { cp -a /run/alsa-conf.d/. /etc/alsa/conf.d; }

# The user "player", whose PipeWire runs while logged in.
log_in() {
  systemctl reset-failed  # or systemd would refuse a sixth start within ten seconds
  systemctl start user@1000
}

log_out() { systemctl stop user@1000; }

as_player() {
  setpriv --reuid player --regid player --init-groups \
    env -C /home/player HOME=/home/player USER=player XDG_RUNTIME_DIR=/run/user/1000 "$@"
}

has_sink() { as_player pactl list sinks | grep -q "Description: .*$1"; }

reset_machine() {
  systemctl stop polebank user@1000
  for program in polebank arecord aplay aplaymidi; do pkill --exact --signal KILL "$program"; done
  has_no_usb_card || unplug_usb_card
  modprobe --remove --quiet snd-virmidi snd-aloop
  [[ -d /proc/asound/card0 ]] || { modprobe --remove snd-hda-intel && modprobe snd-hda-intel; }
  udevadm settle
  rm -rf /etc/xdg/polebank /var/lib/private/polebank/* /home/player/.{config,local} \
    /etc/alsa/conf.d/* /etc/asound.conf /run/serve.log
  : >/run/serve.log
  echo "@$EPOCHREALTIME" >/run/began
}

# The server.

# configure LINE...: the config file of both units.
configure() {
  mkdir -p /etc/xdg/polebank
  printf '%s\n' "$@" >/etc/xdg/polebank/polebank.conf
}

answers() { polectl status >/dev/null 2>&1; }

# serve [OPTION]...: starts it by hand, as root. `launch COMMAND...` is for any other way.
serve() { launch polebank serve "$@"; }

launch() {
  "$@" 2>>/run/serve.log &
  soon answers
}

is_stopped() { ! pgrep --exact polebank >/dev/null; }

quit() {
  polectl send /quit
  soon is_stopped
}

# stall SECONDS: holds it up, as a machine that is too busy would.
stall() {
  local server
  server=$(pgrep --exact polebank)
  kill -STOP "$server"
  sleep "$1"
  kill -CONT "$server"
  sleep 0.5
}

stat_of() { polectl status --json | sed -E "s/.*\"$1\": ?([^,}]*).*/\1/"; }
stat_is() { [[ $(stat_of "$1") == "$2" ]]; }

# All that it has logged in this case, by hand or under either unit.
server_log() {
  cat /run/serve.log
  journalctl --quiet --output cat --since "$(</run/began)" --identifier polebank
}

logged() { server_log | grep -E -e "$1"; }
never_logged() { ! logged "$1"; }

check_log_is_ours() {
  local raw
  raw=$(
    grep -vE '^[0-9:.]{12} (info|warning|error): |^polebank: ' /run/serve.log
    logged 'RtAudio|RtApi|RtMidi|MidiIn|ALSA lib|^\[[EW]\]|[Jj]ack server|Cannot connect'
  )
  [[ -z $raw ]] || report failed "a library wrote to the log: ${raw%%$'\n'*}"
}

# A sine at a quarter of full scale, on both sides.
play_sine() {
  polectl send /new /main/osc sine freq "$1"
  polectl send /connect /main/osc /main/out/left 0.25
  polectl send /connect /main/osc /main/out/right 0.25
}

# The sound. EXPECTATION is `silence`, `sound`, `onset SECONDS`, `pitch HERTZ`, or
# `sine HERTZ [PEAK]`, which must also be pure and unbroken. The host judges it, so a miss fails the
# case but does not end it.

# hear hda|usb EXPECTATION: listens to that card for the next half second.
hear() {
  local from
  sleep 0.4  # for what is on its way, which in a guest PipeWire holds for a quarter of a second
  from=$(stat --format %s "/host/$1.wav")
  sleep 0.5
  heard_since "$from" "$@"
}

# heard_since BYTES hda|usb EXPECTATION: for all since /host/CARD.wav had that size. QEMU writes
# nothing while a card is closed, and starts the file afresh when it is plugged in.
heard_since() {
  local clip=clips/$2-$EPOCHREALTIME.raw from=$(($1 > 44 ? $1 / 4 * 4 : 44))
  tail --bytes "+$((from + 1))" "/host/$2.wav" >"/host/$clip"
  expect_in "$clip" S16_LE 48000 2 "${@:3}"
}

# expect_in FILE FORMAT RATE CHANNELS EXPECTATION: for raw samples in the shared folder.
expect_in() { report clip "$@"; }
