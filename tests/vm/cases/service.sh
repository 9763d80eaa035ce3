# shellcheck shell=bash
# The packaged service, played from a keyboard, on the right card.

expect_keyboard_on_usb_card() {
  soon stat_is waiting 0
  soon logged VirMIDI
  press 90 45 7f
  hear usb pitch 440
  hear hda silence
  press 80 45 00
  soon stat_is voices 0
  hear usb silence
}

case_system_unit() {
  install_pipewire_alsa
  plug_usb_card
  plug_keyboard
  configure 'device = usb'
  systemctl start polebank
  expect_keyboard_on_usb_card
  systemctl status polebank | grep 'Status:.*USB'
  never_logged 'priority|waiting'
}

case_user_unit() {
  install_pipewire_alsa
  plug_usb_card
  plug_keyboard
  configure 'device = usb'
  log_in
  as_player systemctl --user start polebank
  expect_keyboard_on_usb_card
  as_player systemctl --user status polebank | grep 'Status:.*pulse.*USB'
}
