# shellcheck shell=bash
# MIDI on ALSA's sequencer, played on the built-in card.

# write_song HEX...: /run/song.mid, a track of those bytes at 96 ticks to half a second.
write_song() {
  local size
  printf -v size '\\x%02x\\x%02x' $((($# + 4) / 256)) $((($# + 4) % 256))
  {
    printf 'MThd\0\0\0\6\0\0\0\1\0\140MTrk\0\0%b' "$size"
    printf '%b' "${@/#/\\x}" '\x00\xff\x2f\x00'
  } >/run/song.mid
}

# The hex of COUNT changes of one controller, all at once.
controllers() {
  local i
  for ((i = 0; i < $1; i++)); do echo 00 b0 14 01; done
}

signal_server() { pkill --exact --signal "$1" polebank; }

serve_keyboard() {
  plug_keyboard
  serve --audio alsa
  soon logged 'taking MIDI.*VirMIDI'
}

case_sender_that_dies() {
  local sender
  serve_keyboard
  press 90 45 7f
  write_song 00 90 51 7f ff 7f 80 51 00
  aplaymidi --port polebank /run/song.mid &
  sender=$!
  soon stat_is voices 2
  kill "$sender"
  soon stat_is voices 1
  hear hda pitch 440  # the keyboard's own note is left alone
  press 80 45 00
  soon stat_is voices 0
  hear hda silence
}

# shellcheck disable=SC2046  # each byte is a word
case_burst_and_overflow() {
  local count
  serve --audio alsa
  for count in 256 3000; do
    write_song 00 90 45 7f 83 00 b0 14 00 $(controllers "$count") 00 80 45 00 ff 7f b0 14 00
    aplaymidi --port polebank /run/song.mid &
    soon stat_is voices 1
    signal_server STOP  # so that all of the burst has to wait in the kernel's queue
    sleep 2.5
    signal_server CONT
    soon stat_is voices 0
    hear hda silence
    pkill --exact aplaymidi  # only now, since its going would end the note too
    if ((count == 256)); then never_logged 'were lost'; else logged 'were lost'; fi
  done
}

case_quick_replug() {
  local driver=/sys/bus/platform/drivers/snd_virmidi
  serve_keyboard
  press 90 39 7f
  soon stat_is voices 1
  signal_server STOP  # so that no look at the ports can catch it away
  echo snd_virmidi.0 >"$driver/unbind"
  echo snd_virmidi.0 >"$driver/bind"
  udevadm settle
  signal_server CONT
  soon stat_is voices 0
  press 90 45 7f
  hear hda pitch 440
}

case_several_messages_in_one_event() {
  serve --audio alsa
  # An escape holds a bend range of 12, a bend to the bottom and a key. Then General MIDI's reset.
  write_song 00 f7 0d b0 65 00 64 00 06 0c e0 00 00 90 45 7f \
    86 00 f0 05 7e 7f 09 01 f7 00 90 45 7f ff 7f 80 45 00
  aplaymidi --port polebank /run/song.mid &
  soon stat_is voices 1
  hear hda pitch 220
  sleep 4
  hear hda pitch 440
}

case_keyboard_under_pipewires_jack() {
  plug_keyboard
  log_in
  soon has_sink Built-in
  launch as_player pw-jack polebank serve --audio jack
  soon logged 'open on JACK'
  soon stat_is waiting 0
  press 90 45 7f
  hear hda pitch 440
  stat_is voices 1  # not once more through PipeWire's bridge
  quit

  launch as_player pw-jack polebank serve --audio jack --midi 'Midi-Bridge:Virtual'
  soon logged "taking MIDI from 'Midi-Bridge:Virtual"
  soon stat_is waiting 0
  press 90 39 7f
  hear hda pitch 220
}
