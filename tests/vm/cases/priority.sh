# shellcheck shell=bash
# Real-time priority, by the system unit's limit and through RealtimeKit.

# Those of audio, MIDI and control, from the highest down.
priorities_are() {
  [[ $(ps -L -o rtprio= -C polebank | tr -d - | sort -rn | xargs) == "$*" ]]
}

case_priority_of_the_system_unit() {
  plug_keyboard
  systemctl start polebank
  soon priorities_are 70 2 1
}

case_priority_from_realtimekit() {
  # A desktop's user has a seat, which the guest's lacks.
  echo 'polkit.addRule(function(action) {
    if (action.id.indexOf("org.freedesktop.RealtimeKit1.") == 0) return polkit.Result.YES; });' \
    >/etc/polkit-1/rules.d/realtimekit.rules
  systemctl restart polkit rtkit-daemon
  plug_keyboard
  launch as_player polebank serve --audio alsa
  soon priorities_are 20 2 1
  play_sine 440
  hear hda sine 440

  # More than the processor can play, which has the kernel kill a thread that does not give way.
  for name in {1..60}; do echo "/new /main/s$name saw method additive freq 20"; done | polectl shell
  sleep 2
  polectl send /clear
  soon priorities_are 20 2 1
  never_logged 'without real-time priority'
}
