# shellcheck shell=bash
# Cards that belong to the user's PipeWire.

log_in_with_both_cards() {
  plug_usb_card
  log_in
  soon has_sink USB
  soon has_sink Built-in
  as_player pactl set-default-sink "$(sink_named pci)"
}

sink_named() { as_player pactl list short sinks | awk -v part="$1" '$2 ~ part { print $2 }'; }

# survives_replug COMMAND...
survives_replug() {
  log_in_with_both_cards
  launch as_player "$@" --device usb --midi none
  play_sine 440
  hear usb sine 440

  local from
  from=$(stat --format %s /host/hda.wav)
  unplug_usb_card
  soon stat_is waiting 1
  sleep 1
  stat_is waiting 1
  heard_since "$from" hda silence

  plug_usb_card
  soon stat_is waiting 0
  sleep 1
  hear usb sine 440
  hear hda silence
}

case_pulse_keeps_to_a_named_card() { survives_replug polebank serve --audio pulse; }
case_jack_finds_a_replugged_card() { survives_replug pw-jack polebank serve --audio jack; }

case_pulse_takes_an_address() {
  log_in_with_both_cards
  ulimit -r 95
  launch as_player polebank serve --device hw:1,0
  play_sine 440
  hear usb sine 440
  logged 'audio pulse .*USB'
  [[ $(ps -L -o rtprio=,comm= -p "$(pgrep --exact polebank)") == *'70 threaded-ml'* ]]
  sleep 2
  stat_is xruns 0
  stall 0.1
  stat_is xruns 1
}

status_names() { as_player systemctl --user status polebank | grep "Status:.*$1"; }

case_status_follows_the_default() {
  log_in_with_both_cards
  as_player systemctl --user start polebank
  play_sine 440
  status_names Built-in
  as_player pactl set-default-sink "$(sink_named usb)"
  soon status_names USB
  hear usb sine 440
  unplug_usb_card
  soon status_names Built-in
  hear hda sine 440
}

case_login_leaves_the_card_to_pipewire() {
  log_in
  as_player systemctl --user enable polebank
  for _ in 1 2 3 4 5; do
    log_out
    log_in
    soon answers
    soon stat_is waiting 0
    status_names 'pulse.*Built-in'
  done
  never_logged 'on alsa|audio alsa \('
  play_sine 440
  hear hda sine 440
}
