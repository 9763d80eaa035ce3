# shellcheck shell=bash
# Cards, straight through ALSA.

# Whatever first opens one end of this card fixes its format, rate and channels for the other end.
# offer_only FORMAT RATE CHANNELS
offer_only() {
  modprobe snd-aloop index=3
  udevadm settle
  arecord --quiet -D hw:3,1 -t raw -f "$1" -r "$2" -c "$3" /run/loop.raw &
  recorder=$!
  soon grep -q RUNNING /proc/asound/card3/pcm1c/sub0/status
}

# plays_right_on FORMAT RATE CHANNELS BYTES_A_SAMPLE
plays_right_on() {
  local clip=clips/loop-$1-$2-$3.raw frame=$(($3 * $4)) from
  offer_only "$1" "$2" "$3"
  serve --device hw:3,0 --midi none
  play_sine 440
  stat_is rate "$2"
  sleep 0.5
  from=$(stat --format %s /run/loop.raw)
  sleep 0.8
  tail --bytes "+$((from / frame * frame + 1))" /run/loop.raw >"/host/$clip"
  expect_in "$clip" "$1" "$2" "$3" sine 440 0.25
  quit
  kill "$recorder"
  wait "$recorder" || true
}

case_only_s24_le() { plays_right_on S24_LE 48000 2 4; }
case_only_s24_3le() { plays_right_on S24_3LE 48000 2 3; }
case_only_ten_channels() { plays_right_on S32_LE 48000 10 4; }

case_only_44100() {
  plays_right_on S16_LE 44100 2 2
  logged '44100 Hz'
  offer_only S16_LE 44100 2
  polebank serve --device hw:3,0 --rate 48000 2>&1 | grep 'cannot run at 48000 Hz, only at 44100'
}

case_default_has_the_block_asked_for() {
  serve --block 128
  play_sine 440
  hear hda sine 440
  stat_is block 128
  grep -x 'period_size: 128' /proc/asound/card0/pcm0p/sub0/hw_params
  grep -x 'buffer_size: 384' /proc/asound/card0/pcm0p/sub0/hw_params
  never_logged warning
}

case_default_is_shared_if_it_must_be() {
  aplay --quiet -f dat /dev/zero &
  soon grep -q RUNNING /proc/asound/card0/pcm0p/sub0/status
  serve
  play_sine 440
  hear hda sine 440
  logged 'blocks of 1024, not 256: another program plays on the card'
}

case_own_default_is_kept_to() {
  echo 'pcm.!default { type plug slave.pcm "hw:Audio" }' >/etc/asound.conf
  serve
  stat_is waiting 1
  plug_usb_card
  soon stat_is waiting 0
  play_sine 440
  hear usb sine 440
  logged 'USB Audio .*through default'
}

case_names() {
  plug_usb_card
  polebank devices | grep -F "'QEMU USB Audio [hw:1,0]': 2 channels, 48000 Hz"
  for name in 'qemu usb' hw:1,0 plughw:CARD=Audio,DEV=0; do
    serve --device "$name" --midi none
    play_sine 440
    hear usb sine 440
    quit
  done
}

case_busy_card_is_called_busy_and_waited_for() {
  aplay --quiet -D hw:0,0 -f dat /dev/zero &
  local player=$!
  soon grep -q RUNNING /proc/asound/card0/pcm0p/sub0/status
  polebank devices | grep "hw:0,0.*busy: 'aplay' has it"
  serve
  logged "waiting.*hw:0,0.* is busy: 'aplay' has it"
  play_sine 440
  kill "$player"
  soon stat_is waiting 0
  hear hda sine 440
}

case_stalls_count_as_xruns() {
  serve
  play_sine 440
  sleep 2
  stat_is xruns 0
  for _ in 1 2 3; do stall 0.1; done
  note "three stalls of 100 ms: $(stat_of xruns) xruns"
  stat_is xruns 3
  stat_is lost 0
  hear hda sine 440
}

case_system_unit_beside_pipewire_alsa() {
  install_pipewire_alsa
  plug_usb_card
  systemctl start polebank
  play_sine 440
  hear hda sine 440
  hear usb silence
}

case_system_unit_without_card_0() {
  plug_usb_card
  modprobe --remove snd-hda-intel
  systemctl start polebank
  play_sine 440
  hear usb sine 440
  logged 'alsa .*USB.*hw:1,0'
}

case_system_unit_takes_a_card_that_comes_after_boot() {
  local -a modules
  mapfile -t modules < <(lsmod | awk '/^snd/ { print $1 }')
  modprobe --remove --all --quiet "${modules[@]}" || true
  [[ ! -d /proc/asound ]]
  systemctl start polebank
  stat_is waiting 1
  play_sine 440
  plug_usb_card
  soon stat_is waiting 0
  hear usb sine 440
}

case_replugged_card_is_found_and_the_speakers_stay_silent() {
  # With the USB card as card 0, it is the default.
  modprobe --remove snd-hda-intel
  plug_usb_card
  modprobe snd-hda-intel
  udevadm settle
  systemctl start polebank
  play_sine 440
  hear usb sine 440
  unplug_usb_card
  soon stat_is waiting 1
  hear hda silence
  stat_is waiting 1
  plug_usb_card
  soon stat_is waiting 0
  hear usb sine 440
}

case_latency_is_as_stated() {
  local clip=clips/latency.raw name position stated
  printf '%s\n' '/new /gate instrument' '/connect /gate/note/gate /gate/out/left 0.5' >/run/gate.pole
  plug_keyboard
  offer_only S16_LE 48000 2
  serve --device hw:3,0 /run/gate.pole
  soon logged VirMIDI
  exec 3>/dev/snd/midiC5D0
  sleep 2
  # Only the shell's own commands from here to the key, since a program takes milliseconds to start.
  while read -r name _ position && [[ $name != hw_ptr ]]; do :; done </proc/asound/card3/pcm1c/sub0/status
  printf '\x90\x45\x7f' >&3
  sleep 1
  tail --bytes "+$((position * 4 + 1))" /run/loop.raw >"/host/$clip"
  stated=$(stat_of latency)
  note "the stated latency is $stated s"
  expect_in "$clip" S16_LE 48000 2 onset "$stated"
  logged 'latency from a MIDI key'
}
